//! The Draco and Basis decoders, as a wasm module that the page fetches only when a file needs them.
//!
//! It includes their source, since linking the library would bring along everything that the page exports.

#[cfg(target_arch = "wasm32")]
#[path = "../scene/codecs/mod.rs"]
mod codecs;
#[cfg(target_arch = "wasm32")]
#[path = "../scene/pixel_limit.rs"]
mod pixel_limit;

#[cfg(target_arch = "wasm32")]
mod exports {
    use js_sys::{Uint8Array, Uint8ClampedArray};
    use wasm_bindgen::prelude::*;

    use super::codecs;

    #[wasm_bindgen]
    pub fn draco(bytes: &[u8], attributes: &[u32], most_bytes: u32) -> Result<Vec<Uint8Array>, String> {
        let streams = codecs::draco::decode(bytes, attributes, most_bytes)?;
        Ok(streams.iter().map(|stream| stream.as_slice().into()).collect())
    }

    /// Gives the arguments of `new ImageData`.
    #[wasm_bindgen]
    pub fn basis(bytes: &[u8], max_side: u32) -> Result<Vec<JsValue>, String> {
        let (width, height, pixels) = codecs::basis::decode(bytes, max_side)?;
        Ok(vec![Uint8ClampedArray::from(pixels.as_slice()).into(), width.into(), height.into()])
    }
}

fn main() {}
