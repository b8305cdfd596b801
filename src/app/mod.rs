//! The page's side of the GPU: its input, its camera and its views. `web/page` holds the controls, and
//! decides when to draw. Structured values cross between the two as JSON.

mod benchmark;
mod blend;
mod canvases;
mod gestures;
mod json;
mod labels;
mod links;
mod outlines;
mod panes;
mod records;
mod replay;
mod request;
mod settings;
mod steering;
mod viewer;
mod views;

use js_sys::{Array, Reflect};
use wasm_bindgen::prelude::*;

use crate::error::{Error, ErrorKind};

/// Runs when the module is instantiated, which the loader's worker does too.
pub fn main() {
    console_error_panic_hook::set_once();
}

/// `Fault` in `web/page/engine.js` describes what the page gets.
impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        let (kind, settings, line): (_, &[_], _) = match error.kind {
            ErrorKind::Other => ("other", &[], None),
            ErrorKind::Settings(names) => ("settings", names, None),
            ErrorKind::Shader(line) => ("shader", &["shader"], line),
            ErrorKind::OutOfMemory => ("out_of_memory", &["atlas", "size"], None),
        };
        let thrown = JsValue::from(JsError::from(error));
        let settings = Array::from_iter(settings.iter().map(|name| JsValue::from(*name)));
        for (key, value) in [("kind", kind.into()), ("settings", settings.into()), ("line", line.into())] {
            // An ordinary object takes any property.
            let _ = Reflect::set(&thrown, &key.into(), &value);
        }
        thrown
    }
}
