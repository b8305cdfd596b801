//! The page's side of the GPU: its input, its camera and its views. `web/page` holds the controls, and
//! decides when to draw. Structured values cross between the two as JSON.

mod benchmark;
mod blend;
mod canvases;
mod gestures;
mod json;
mod labels;
mod links;
mod lone_triangle;
mod outlines;
mod panes;
mod records;
mod replay;
mod request;
mod steering;
mod viewer;
mod views;

use std::collections::BTreeMap;

use wasm_bindgen::prelude::*;

use crate::error::{Error, Result};
use crate::settings::{SceneFacts, Settings};
use json::{parse_settings, to_json};

/// Runs when the module is instantiated, which the loader's worker does too.
pub fn main() {
    console_error_panic_hook::set_once();
}

/// Every setting that has a default, with that default.
#[wasm_bindgen(js_name = defaultSettings)]
pub fn default_settings() -> String {
    to_json(&Settings::default().values().collect::<BTreeMap<_, _>>())
}

/// The value as the settings spell it, if it has one. Throws what is wrong with it.
#[wasm_bindgen(js_name = spellSetting)]
pub fn spell_setting(name: &str, value: &str) -> Result<Option<String>> {
    let mut settings = Settings::default();
    settings.set(name, value)?;
    Ok(settings.values().find(|(other, _)| *other == name).map(|(_, value)| value))
}

/// The settings that a frame with these ignores in any scene, each with the sentence that says why.
#[wasm_bindgen(js_name = ignoredSettings)]
pub fn ignored_settings(settings: &str) -> Result<String> {
    let effective = parse_settings(settings)?.effective(&SceneFacts::default());
    Ok(to_json(&effective.ignored().collect::<BTreeMap<_, _>>()))
}

impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        JsError::from(error).into()
    }
}
