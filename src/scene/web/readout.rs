//! A bitmap's bytes. On SwiftShader, writing them to a texture takes a tenth of the time of copying the bitmap.
//! In Firefox the copy also loses the colour of transparent texels.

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
    let upright = frame.rotation().zip(frame.flip()).map(|(rotation, flip)| rotation == 0.0 && !flip);
    if upright == Some(false) {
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
    let texels: &mut [[u8; 4]] = bytes.as_chunks_mut().0;
    // WebCodecs does not say whether colours come multiplied by alpha, but one above its alpha cannot be. A photo
    // has no alpha, so such an image is upright even where the browser does not say so.
    let straight = texels.iter().any(|[color @ .., alpha]| color.iter().any(|channel| channel > alpha));
    if !straight && (upright.is_none() || texels.iter().any(|texel| texel[3] != u8::MAX)) {
        return None;
    }
    texels.iter_mut().filter(|_| blue_first).for_each(|texel| texel.swap(0, 2));
    Some(bytes)
}
