//! Both ends of a stream. The atlas goes out through a canvas, and comes back as a bitmap; the codec
//! between them is in `web/page/stream.js`.

use glam::UVec2;
use wasm_bindgen::prelude::*;
use web_sys::{ImageBitmap, OffscreenCanvas};

use super::Viewer;
use crate::app::canvases::sheet_shader;
use crate::app::panes::CanvasSurface;
use crate::app::parse_settings;
use crate::error::Result;
use crate::gpu::{Recorder, Resources, Target};
use crate::render::Renderer;
use crate::shading::color_image;

pub(super) struct Stream {
    /// Holds the layout of the atlas that is on its way, while the last one is still being drawn from.
    sender: Renderer,
    surface: CanvasSurface,
    received: Resources,
}

#[wasm_bindgen]
impl Viewer {
    /// Shades the next atlas of the stream, and draws it on `canvas`, which must always be the same one.
    pub fn send(&mut self, settings: &str, canvas: OffscreenCanvas) -> Result<()> {
        let stream = self.stream.get_or_insert_with(|| Stream {
            sender: self.renderer.sibling(),
            surface: CanvasSurface::default(),
            received: Resources::default(),
        });
        stream.sender.render(&parse_settings(settings)?)?;
        let size = UVec2::splat(stream.sender.plan()?.atlas);
        let gpu = &self.renderer.stage.gpu;
        let target = stream.surface.target(gpu, wgpu::SurfaceTarget::OffscreenCanvas(canvas), size)?;
        let mut recorder = stream.sender.recorder();
        recorder.render("outgoing atlas", Target::cleared(target), None);
        recorder.fill(&sheet_shader(), "copy_atlas");
        recorder.submit();
        Ok(())
    }

    /// Makes the atlas that was last sent, as it was decoded, the one that `roam` draws from.
    pub fn receive(&mut self, decoded: ImageBitmap) -> Result<()> {
        let Some(stream) = &mut self.stream else { return Ok(()) };
        std::mem::swap(&mut self.renderer, &mut stream.sender);
        let gpu = &self.renderer.stage.gpu;
        let image = color_image(UVec2::splat(self.renderer.plan()?.atlas));
        let view = Recorder::new(gpu, &mut stream.received).texture("decoded", image);
        let source = wgpu::CopyExternalImageSourceInfo {
            source: wgpu::ExternalImageSource::ImageBitmap(decoded),
            origin: wgpu::Origin2d::ZERO,
            flip_y: false,
        };
        let destination = view.texture().as_image_copy().to_tagged(wgpu::PredefinedColorSpace::Srgb, false);
        gpu.queue.copy_external_image_to_texture(&source, destination, view.texture().size());
        self.views.follow(&self.renderer)?;
        self.views.resources.bind("shown_atlas", stream.received.get("decoded"));
        Ok(())
    }
}
