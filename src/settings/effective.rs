//! The settings that a frame really runs with. Only the rules, or a named function here, can make them.

use std::ops::Deref;

use glam::{DVec3, UVec2};

use super::rules::{self, Rule, SceneFacts};
use super::{Auto, Cached, CameraChoice, Holds, Lighting, Method, OPTIONS, Settings};
use crate::warnings::Warnings;

/// What the rules have made of the settings that were asked for. Its fields read as those of [`Settings`].
#[derive(Clone)]
pub(crate) struct Effective {
    pub asked: Settings,
    /// Whether the frame gathers a bake's light.
    pub is_for_bake: bool,
    settings: Settings,
    applied: Vec<(&'static str, &'static Rule)>,
}

impl Deref for Effective {
    type Target = Settings;

    fn deref(&self) -> &Settings {
        &self.settings
    }
}

impl Effective {
    pub fn new(asked: &Settings, scene: &SceneFacts) -> Self {
        let mut settings = asked.clone();
        let applied = rules::apply(&mut settings, scene);
        Self { asked: asked.clone(), is_for_bake: false, settings, applied }
    }

    /// Whether what was made with `earlier` still holds.
    pub fn keeps(&self, cached: Cached, earlier: &Self) -> bool {
        !OPTIONS.iter().any(|option| option.invalidates.contains(&cached) && (option.differs)(self, earlier))
    }

    /// Each setting that is ignored whatever its value, with the sentence that says so.
    #[cfg(target_arch = "wasm32")]
    pub fn ignored(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.applied
            .iter()
            .filter(|(_, rule)| rule.ignores())
            .map(|(name, rule)| (*name, rule.warning(name).1))
    }

    #[cfg(all(test, not(target_arch = "wasm32")))]
    pub fn ignores(&self, name: &str) -> bool {
        self.applied.iter().any(|(other, rule)| *other == name && rule.ignores())
    }

    /// A setting that is at its default needs no warning.
    pub fn warn(&self, warnings: &mut Warnings) {
        let defaults = Settings::default();
        for (name, rule) in
            self.applied.iter().filter(|(name, _)| self.asked.value(name) != defaults.value(name))
        {
            let (kind, sentence) = rule.warning(name);
            warnings.push_kind(kind, sentence);
        }
    }

    /// For the atlas that a frozen frame, a headbox or a row of views is drawn from. The frame's view `starts_from` a camera.
    pub fn for_shared_atlas(&self, starts_from: CameraChoice) -> Self {
        // A frozen eye or target that is left out is the frame's own.
        self.with(Settings {
            camera: self.camera.or(Some(starts_from).filter(|start| *start == CameraChoice::Inside)),
            eye: self.frozen_eye.or(self.eye),
            target: self.frozen_target.or(self.target),
            frozen_eye: None,
            frozen_target: None,
            samples: if self.has_key_views() { 1 } else { self.samples },
            ..self.settings.clone()
        })
    }

    /// For a plain frame, which stands in while a headbox does not pay.
    pub fn without_headbox(&self) -> Self {
        self.with(Settings { headbox: Auto::Given(0.0), headbox_turn: 0.0, ..self.settings.clone() })
    }

    /// For an atlas that is made ahead of the camera. The points are in the file's coordinates.
    pub fn aimed(&self, [eye, target]: [DVec3; 2]) -> Self {
        self.with(Settings { eye: Some(eye), target: Some(target), ..self.settings.clone() })
    }

    pub fn at_time(&self, time: f32) -> Self {
        self.with(Settings { time, ..self.settings.clone() })
    }

    /// For adding paths to an atlas that was made with these settings, at the pace of a `later` frame.
    pub fn continued_by(&self, later: &Self) -> Self {
        self.with(Settings { path_budget: later.path_budget, ..self.settings.clone() })
    }

    /// For a k-buffer, whose `rate` is in texels for each of its own pixels.
    pub fn for_key_views(&self, rate: f32) -> Self {
        self.with(Settings { rate, samples: 1, ..self.settings.clone() })
    }

    /// For the atlas in which a bake gathers traced light.
    pub fn for_baked_light(&self, rate: f32) -> Self {
        Self {
            is_for_bake: true,
            ..self.with(Settings { holds: Holds::Light, rate, ..self.settings.clone() })
        }
    }

    /// For a face of a bake's sky.
    pub fn for_picture_of(&self, size: UVec2) -> Self {
        self.with(Settings { size: Some(size), ..self.settings.clone() })
    }

    /// For the atlas of traced light behind glass.
    pub fn for_backdrop(method: Method, atlas: u32, rate: f32) -> Self {
        let (holds, lighting) = (Holds::Light, Lighting::Traced);
        Self::new(
            &Settings { method, holds, lighting, atlas, rate, ..Settings::default() },
            &SceneFacts::default(),
        )
    }

    /// For a caller's mesh, whose vertices have no numbers to weld them by.
    pub fn for_library(asked: &Settings) -> Self {
        Self::new(&Settings { weld: false, ..asked.clone() }, &SceneFacts::default())
    }

    fn with(&self, settings: Settings) -> Self {
        Self { asked: self.asked.clone(), settings, applied: self.applied.clone(), ..*self }
    }
}
