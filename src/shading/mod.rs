//! Colours: the atlas and the frame drawn from it, and forward rendering to compare them with.

pub(crate) mod forward;
pub(crate) mod resolve;
pub(crate) mod texels;

use glam::UVec2;

use crate::gpu::Image;

/// Frames and atlases hold tone-mapped sRGB, ready to show, save or encode as video.
pub(crate) fn color_image(size: UVec2) -> Image {
    Image::new(size, wgpu::TextureFormat::Rgba8Unorm)
}
