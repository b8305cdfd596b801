//! What the page asks of the settings' table and of their rules.

use std::collections::BTreeMap;

use serde_json::json;
use wasm_bindgen::prelude::*;

use super::json::{parse_settings, to_json};
use super::viewer::Viewer;
use crate::error::Result;
use crate::settings::{Cached, Effective, OPTIONS, SceneFacts, Settings};

/// The settings' `names`, their `defaults`, and those that `rebuild` pipelines when they change.
#[wasm_bindgen(js_name = settingsTable)]
pub fn settings_table() -> String {
    let rebuilding = OPTIONS.iter().filter(|option| option.invalidates.contains(&Cached::Pipelines));
    to_json(&json!({
        "names": OPTIONS.iter().map(|option| option.name).collect::<Vec<_>>(),
        "defaults": Settings::default().values().collect::<BTreeMap<_, _>>(),
        "rebuild": rebuilding.map(|option| option.name).collect::<Vec<_>>(),
    }))
}

/// The value as the setting `like` spells it, if it has one. Throws what is wrong with it, under `name`.
#[wasm_bindgen(js_name = spellSetting)]
pub fn spell_setting(name: &str, like: &str, value: &str) -> Result<Option<String>> {
    let mut settings = Settings::default();
    settings.set_as(like, name, value)?;
    Ok(settings.value(like))
}

/// As `Viewer.effectiveSettings`, before there is a scene.
#[wasm_bindgen(js_name = effectiveSettings)]
pub fn effective_settings(settings: &str) -> Result<String> {
    Ok(describe(&Effective::new(&parse_settings(settings)?, &SceneFacts::default())))
}

#[wasm_bindgen]
impl Viewer {
    /// The values that the rules have `changed` in this scene, and the settings that are `ignored`, each with its warning.
    #[wasm_bindgen(js_name = effectiveSettings)]
    pub fn effective_settings(&self, settings: &str) -> Result<String> {
        Ok(describe(&self.effective(settings)?))
    }
}

fn describe(settings: &Effective) -> String {
    let changed = OPTIONS.iter().filter(|option| (option.differs)(settings, &settings.asked));
    let changed = changed.map(|option| (option.name, settings.value(option.name).unwrap_or_default()));
    to_json(&json!({
        "changed": changed.collect::<BTreeMap<_, _>>(),
        "ignored": settings.ignored().collect::<BTreeMap<_, _>>(),
    }))
}
