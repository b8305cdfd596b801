//! A bitmap's bytes. On SwiftShader, writing them to a texture takes a tenth of the time of copying the bitmap.

use js_sys::{Object, Reflect, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::ImageBitmap;

/// The bytes pass through wasm's memory, which never shrinks.
const MOST_PIXELS: u32 = 4096 * 4096;

#[wasm_bindgen]
extern "C" {
    /// Unlike a canvas, it gives the bytes as they were decoded.
    type VideoFrame;

    #[wasm_bindgen(constructor, catch)]
    fn new(bitmap: &ImageBitmap, options: &Object) -> Result<VideoFrame, JsValue>;

    #[wasm_bindgen(method, getter)]
    fn format(this: &VideoFrame) -> Option<String>;

    #[wasm_bindgen(method, getter)]
    fn rotation(this: &VideoFrame) -> Option<f64>;

    #[wasm_bindgen(method, getter)]
    fn flip(this: &VideoFrame) -> Option<bool>;

    #[wasm_bindgen(method, catch, js_name = copyTo)]
    async fn copy_to(this: &VideoFrame, destination: &Uint8Array) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(method)]
    fn close(this: &VideoFrame);
}

/// `None` unless the browser is sure to give the very pixels that the bitmap shows.
pub(in crate::scene) async fn rgba(bitmap: &ImageBitmap) -> Option<Vec<u8>> {
    let pixels = bitmap.width().checked_mul(bitmap.height()).filter(|&pixels| pixels <= MOST_PIXELS)?;
    let options = Object::new();
    Reflect::set(&options, &"timestamp".into(), &0.into()).ok()?;
    let frame = VideoFrame::new(bitmap, &options).ok()?;
    let bytes = read(&frame, pixels).await;
    frame.close();
    bytes
}

async fn read(frame: &VideoFrame, pixels: u32) -> Option<Vec<u8>> {
    // The bytes of a photo with an Exif orientation are not yet turned.
    if frame.rotation()? != 0.0 || frame.flip()? {
        return None;
    }
    let blue_first = match &*frame.format()? {
        "RGBA" | "RGBX" => false,
        "BGRA" | "BGRX" => true,
        _ => return None,
    };
    let copy = Uint8Array::new_with_length(4 * pixels);
    frame.copy_to(&copy).await.ok()?;
    let mut bytes = copy.to_vec();
    for [first, _, third, alpha] in bytes.as_chunks_mut().0 {
        // WebCodecs does not say whether colours come multiplied by alpha.
        if *alpha != u8::MAX {
            return None;
        }
        if blue_first {
            std::mem::swap(first, third);
        }
    }
    Some(bytes)
}
