//! Colours: the atlas and the frame drawn from it, and forward rendering to compare them with.

pub(crate) mod forward;
pub(crate) mod resolve;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
pub(crate) mod texels;

use glam::UVec2;

use crate::gpu::{Image, Recorder};

/// Frames and atlases hold tone-mapped sRGB, ready to show, save or encode as video.
pub(crate) fn color_image(size: UVec2) -> Image {
    Image::new(size, wgpu::TextureFormat::Rgba8Unorm)
}

/// Binds the picture of the colours that pixels have from elsewhere, to be written as `given_out`.
pub(crate) fn given_color(recorder: &mut Recorder, size: UVec2) {
    recorder.texture("given_color", color_image(size));
    recorder.alias("given_out", "given_color");
}
