//! The page's side of the GPU: its input, its camera and its views. `web/page` holds the controls, and
//! decides when to draw. Structured values cross between the two as JSON.

mod benchmark;
mod canvases;
mod gestures;
mod look;
mod panes;
mod replay;
mod roam;
mod steering;
mod survey;
mod viewer;
mod views;

use std::collections::BTreeMap;

use js_sys::Promise;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use crate::error::{Error, Result};
use crate::settings::Settings;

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

impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        JsError::from(error).into()
    }
}

fn parse_settings(json: &str) -> Result<Settings> {
    let mut settings = Settings::default();
    for (name, value) in from_json::<BTreeMap<String, String>>(json)? {
        settings.set(&name, &value)?;
    }
    Ok(settings)
}

fn from_json<T: DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|error| Error::new(error.to_string()))
}

fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

fn promise<T: Into<JsValue>>(future: impl Future<Output = Result<T>> + 'static) -> Promise {
    wasm_bindgen_futures::future_to_promise(async { Ok(future.await?.into()) })
}

fn json_promise<T: Serialize>(future: impl Future<Output = Result<T>> + 'static) -> Promise {
    promise(async { Ok(to_json(&future.await?)) })
}
