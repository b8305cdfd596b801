//! The browser's own image decoders, which run off the main thread.

use js_sys::{Array, Object, Reflect, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, ImageBitmap};

use super::message;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(catch, js_name = createImageBitmap)]
    async fn create_image_bitmap(source: &JsValue, options: &Object) -> Result<JsValue, JsValue>;
}

pub(in crate::scene) async fn decode(bytes: &[u8]) -> Result<ImageBitmap, String> {
    let blob = Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(bytes))).map_err(message)?;
    create(&blob, &[]).await
}

pub(in crate::scene) async fn resize(
    bitmap: ImageBitmap,
    width: u32,
    height: u32,
) -> Result<ImageBitmap, String> {
    let size =
        [("resizeWidth", width.into()), ("resizeHeight", height.into()), ("resizeQuality", "medium".into())];
    let resized = create(&bitmap, &size).await;
    bitmap.close();
    resized
}

async fn create(source: &JsValue, extra: &[(&str, JsValue)]) -> Result<ImageBitmap, String> {
    let options = Object::new();
    let untouched = [("premultiplyAlpha", "none".into()), ("colorSpaceConversion", "none".into())];
    for (key, value) in untouched.iter().chain(extra) {
        Reflect::set(&options, &(*key).into(), value).map_err(message)?;
    }
    let bitmap = create_image_bitmap(source, &options).await;
    bitmap.map(JsCast::unchecked_into).map_err(|_| "it is damaged, too large or not an image".into())
}
