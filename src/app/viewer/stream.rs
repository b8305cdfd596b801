//! Both ends of a stream. The atlas goes out through a canvas, and comes back as a bitmap; the codec
//! between them is in `web/page/frames/stream.js`.

use glam::UVec2;
use wasm_bindgen::prelude::*;
use web_sys::{ImageBitmap, OffscreenCanvas};

use super::Viewer;
use crate::app::panes::CanvasSurface;
use crate::error::Result;
use crate::gpu::{Pool, Raster, Target, TextureShape};
use crate::render::Renderer;
use crate::shaders::app::send_atlas;

pub(super) struct Stream {
    /// Holds the layout of the atlas that is on its way, while the last one is still being drawn from.
    sender: Renderer,
    surface: CanvasSurface,
    sending: Pool,
    received: Pool,
}

impl Stream {
    pub fn bytes(&self) -> u64 {
        self.sender.own_bytes() + self.received.bytes()
    }
}

#[wasm_bindgen]
impl Viewer {
    /// Shades the next atlas of the stream, and draws it on `canvas`, which must always be the same one.
    pub fn send(&mut self, settings: &str, canvas: OffscreenCanvas) -> Result<()> {
        let settings = self.effective(settings)?;
        let stream = self.stream.get_or_insert_with(|| Stream {
            sender: self.renderer.sibling(),
            surface: CanvasSurface::default(),
            sending: Pool::default(),
            received: Pool::default(),
        });
        stream.sender.shade_atlas(&settings)?;
        let atlas = stream.sender.last_atlas()?;
        let size = UVec2::splat(atlas.plan.atlas);
        let gpu = &self.renderer.scene.gpu;
        let target = stream.surface.target(gpu, wgpu::SurfaceTarget::OffscreenCanvas(canvas), size)?;
        gpu.submit(&mut stream.sending, |recorder| {
            let sent_atlas = &atlas.blanked(recorder);
            recorder.render("outgoing atlas", Target::cleared(&target), None);
            recorder.fill(send_atlas::Inputs { sent_atlas }.copy_atlas(), &Raster::default());
        });
        Ok(())
    }

    /// Makes the atlas that was last sent, as it was decoded, the one that a novel view is drawn from.
    pub fn receive(&mut self, decoded: ImageBitmap) -> Result<()> {
        let Some(stream) = &mut self.stream else { return Ok(()) };
        std::mem::swap(&mut self.renderer, &mut stream.sender);
        self.renderer.take_novel_pools(&mut stream.sender);
        let gpu = &self.renderer.scene.gpu;
        let shape = TextureShape::color(UVec2::splat(self.renderer.last_atlas()?.plan.atlas));
        let view = gpu.submit(&mut stream.received, |recorder| recorder.texture("decoded atlas", shape));
        stream.received.sweep();
        let source = wgpu::CopyExternalImageSourceInfo {
            source: wgpu::ExternalImageSource::ImageBitmap(decoded),
            origin: wgpu::Origin2d::ZERO,
            flip_y: false,
        };
        let destination = view.texture().as_image_copy().to_tagged(wgpu::PredefinedColorSpace::Srgb, false);
        gpu.queue.copy_external_image_to_texture(&source, destination, view.texture().size());
        self.views.follow(&self.renderer)?;
        self.views.decoded_atlas = Some(view);
        Ok(())
    }
}
