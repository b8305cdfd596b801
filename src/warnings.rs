//! Sentences that warn the user, with what a program needs to know of them.

use std::collections::BTreeMap;
use std::ops::Deref;

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "gltf", derive(serde::Serialize))]
#[cfg_attr(feature = "gltf", serde(tag = "kind", content = "setting", rename_all = "snake_case"))]
pub(crate) enum WarningKind {
    /// These three name a setting that a rule has applied to.
    Ignored(&'static str),
    Limited(&'static str),
    Weakened(&'static str),
    OverTextureBudget,
    /// The boxes were not packed as asked.
    Misfit,
    LoweredScale,
    UnlistedTriangles,
    UnlistedSamples,
}

/// As a slice, it is the sentences.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "gltf", derive(serde::Serialize))]
pub(crate) struct Warnings {
    warnings: Vec<String>,
    /// By the sentence. One that only a person can act on has none.
    warning_kinds: BTreeMap<String, WarningKind>,
}

impl Warnings {
    pub fn push(&mut self, sentence: impl Into<String>) {
        self.warnings.push(sentence.into());
    }

    pub fn push_kind(&mut self, kind: WarningKind, sentence: String) {
        self.warning_kinds.insert(sentence.clone(), kind);
        self.push(sentence);
    }

    pub fn extend(&mut self, sentences: impl IntoIterator<Item = impl Into<String>>) {
        sentences.into_iter().for_each(|sentence| self.push(sentence));
    }
}

impl Deref for Warnings {
    type Target = [String];

    fn deref(&self) -> &[String] {
        &self.warnings
    }
}
