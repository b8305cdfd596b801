//! The writer of baked files with its simplifier and image encoders, as a wasm module that the page fetches only for a bake.
//!
//! It includes the writer's source, since linking the library would bring along everything that the page exports.

#[cfg(target_arch = "wasm32")]
#[path = "../bake/baked.rs"]
mod baked;
#[cfg(target_arch = "wasm32")]
#[path = "../bake/file/mod.rs"]
mod file;

#[cfg(target_arch = "wasm32")]
mod exports {
    use wasm_bindgen::prelude::*;

    fn unwritten() -> JsError {
        JsError::new("The bake could not be written. Reload the page, and use a smaller atlas.")
    }

    /// Takes what `Viewer.bake` gives, and returns the file. `credit` serves a model that names none itself.
    #[wasm_bindgen]
    pub fn write(packed: &[u8], credit: Option<String>) -> Result<Vec<u8>, JsError> {
        let mut baked: super::baked::Baked = postcard::from_bytes(packed).map_err(|_| unwritten())?;
        baked.copyright = baked.copyright.or(credit);
        super::file::write(&mut baked).map_err(|_| unwritten())
    }

    #[wasm_bindgen(js_name = webPage)]
    pub fn web_page(glb: &[u8], title: &str) -> Result<Vec<u8>, JsError> {
        super::file::web_page(glb, title).map(String::into_bytes).ok_or_else(unwritten)
    }
}

fn main() {}
