//! The writer of baked files with its image encoders, as a wasm module that the page fetches only for a bake.
//!
//! It includes the writer's source, since linking the library would bring along everything that the page exports.

#[cfg(target_arch = "wasm32")]
#[path = "../bake/baked.rs"]
mod baked;
#[cfg(target_arch = "wasm32")]
#[path = "../bake/glb.rs"]
mod glb;

#[cfg(target_arch = "wasm32")]
mod exports {
    use wasm_bindgen::prelude::*;

    /// Takes what `Viewer.bake` gives, and returns the file.
    #[wasm_bindgen]
    pub fn write(packed: &[u8]) -> Result<Vec<u8>, JsError> {
        let unwritten =
            || JsError::new("The bake could not be written. Reload the page, and use a smaller atlas.");
        super::glb::write(&postcard::from_bytes(packed).map_err(|_| unwritten())?).map_err(|_| unwritten())
    }
}

fn main() {}
