//! Loading in the browser. A worker runs a second instance of this module and sends back a packed scene, so
//! the page stays responsive, a load can be cancelled at any point, and the loader's memory is returned.

pub(super) mod bitmaps;
pub(super) mod decoders;
pub(super) mod packing;
pub(super) mod readout;

use js_sys::{JsString, Uint8Array};
use wasm_bindgen::prelude::*;

use super::Scene;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(thread_local_v2, js_namespace = ["import", "meta"], js_name = url)]
    static BINDINGS_URL: JsString;
}

/// What `loadScene` in `web/loader/index.js` resolves to.
#[wasm_bindgen]
pub struct LoadedScene(Scene);

#[wasm_bindgen]
impl LoadedScene {
    /// Takes what the worker sent.
    pub fn unpack(packed: &Uint8Array) -> Result<LoadedScene, JsError> {
        // Running out of memory would stop the renderer too, so make sure of the room first.
        let (mut bytes, mut room) = (Vec::new(), Vec::<u8>::new());
        let length = packed.length() as usize;
        bytes
            .try_reserve_exact(length)
            .and_then(|()| room.try_reserve_exact(length))
            .map_err(|_| JsError::new("The model does not fit in this tab's memory. Simplify it."))?;
        drop(std::hint::black_box(room));
        bytes.resize(length, 0);
        packed.copy_to(&mut bytes);
        Ok(Self(postcard::from_bytes(&bytes)?))
    }
}

impl LoadedScene {
    pub(crate) fn into_scene(self) -> Scene {
        self.0
    }
}

/// The URL of the bindings and the compiled module, from which the worker makes its instance.
#[wasm_bindgen(js_name = loaderProgram)]
pub fn loader_program() -> Vec<JsValue> {
    vec![BINDINGS_URL.with(|url| url.into()), wasm_bindgen::module()]
}

pub(super) fn message(error: JsValue) -> String {
    let message = error.dyn_ref::<js_sys::Error>().map(|error| error.message().into());
    message.or_else(|| error.as_string()).unwrap_or_else(|| "an unknown error".into())
}
