//! The limit on one image. The decoders' own wasm module includes this file too.

pub const IMAGE_PIXELS: u32 = 16384 * 16384;

pub fn check_size(width: u32, height: u32) -> Result<(), String> {
    if u64::from(width) * u64::from(height) > IMAGE_PIXELS.into() {
        return Err(format!("{width}x{height} is past the limit of {IMAGE_PIXELS} pixels"));
    }
    Ok(())
}
