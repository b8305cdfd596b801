//! How values cross between the page's two halves.

use std::collections::BTreeMap;

use js_sys::Promise;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use crate::error::{Error, Result};
use crate::settings::Settings;

pub(super) fn parse_settings(json: &str) -> Result<Settings> {
    let mut settings = Settings::default();
    for (name, value) in from_json::<BTreeMap<String, String>>(json)? {
        settings.set(&name, &value)?;
    }
    Ok(settings)
}

pub(super) fn from_json<T: DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|error| Error::new(error.to_string()))
}

pub(super) fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

pub(super) fn promise<T: Into<JsValue>>(future: impl Future<Output = Result<T>> + 'static) -> Promise {
    wasm_bindgen_futures::future_to_promise(async { Ok(future.await?.into()) })
}

pub(super) fn json_promise<T: Serialize>(future: impl Future<Output = Result<T>> + 'static) -> Promise {
    promise(async { Ok(to_json(&future.await?)) })
}
