//! What a frame leaves on the GPU, and the passes that count it.

use crate::gpu::Recorder;
use crate::gpu_scene::GpuScene;
use crate::gpu_scene::Setup;
use crate::metrics::census;
use crate::reuse::Kept;
use crate::texels::{AtlasFrame, Content};
use crate::trace::{Change, History, Metered, Traced};

#[derive(Clone)]
pub(crate) struct Frame {
    pub color: wgpu::TextureView,
    /// The same without the tint of reuse.
    pub plain_color: wgpu::TextureView,
    pub depths: wgpu::TextureView,
    pub atlas: Option<AtlasFrame>,
    /// With an atlas: what it gave each pixel, if it holds light.
    pub pixel_light: Option<wgpu::TextureView>,
    /// An effect's small atlas.
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page reads it"))]
    pub coarse_atlas: Option<AtlasFrame>,
    /// A [`Count`](crate::gpu::Count) of the shaded texels in each band of each atlas.
    pub shaded: Vec<wgpu::Buffer>,
    /// What lies behind glass.
    pub backdrop: Option<Box<Frame>>,
    pub traced: Option<Traced>,
    /// With traced light: the rays that it cast, and how many samples it had no room for.
    pub tally: Option<wgpu::Buffer>,
    pub metered: Option<Metered>,
}

impl Frame {
    /// What `reuse` needs of it. `None` without an atlas.
    pub(super) fn kept(&self, setup: &Setup, age: u32) -> Option<Kept> {
        Some(Kept {
            atlas: self.atlas.clone()?,
            picture: self.plain_color.clone(),
            pixel_light: self.pixel_light.clone()?,
            camera: setup.camera,
            view_projection: setup.view.view_projection,
            settings: setup.settings.clone(),
            age,
        })
    }

    /// Without an atlas or traced light.
    pub(super) fn new(color: wgpu::TextureView, depths: wgpu::TextureView) -> Self {
        Self {
            plain_color: color.clone(),
            color,
            depths,
            atlas: None,
            pixel_light: None,
            coarse_atlas: None,
            shaded: Vec::new(),
            backdrop: None,
            traced: None,
            tally: None,
            metered: None,
        }
    }

    /// What it hands to a frame that differs from it by `change`.
    pub(super) fn history(&self, change: Change) -> History<'_> {
        match (change, &self.traced, &self.atlas) {
            (Change::Nothing, Some(traced), _) => History::Still(traced),
            (Change::View | Change::Pose, Some(traced), Some(atlas)) => History::Moved(traced, atlas),
            _ => History::Empty,
        }
    }

    /// Returns its census, and further ones of the samples that were shaded outside its atlas or its own pixels.
    pub fn count(&self, recorder: &mut Recorder, scene: &GpuScene) -> (wgpu::Buffer, Vec<wgpu::Buffer>) {
        let mut others = Vec::from_iter(
            self.backdrop.as_ref().map(|behind| census::record(recorder, &behind.depths, None)),
        );
        let of_pixels = self.atlas.as_ref().filter(|atlas| atlas.visible.key_views.is_none());
        if let Some(atlas) = of_pixels.filter(|atlas| atlas.texels.content == Content::PunctualLight) {
            let materials =
                scene.model.materials.iter().map(|material| u32::from(material.is_lit_at_pixels()));
            others.push(census::record_pixel_lit(recorder, &atlas.visible, &materials.collect::<Vec<_>>()));
        }
        (census::record(recorder, &self.depths, self.atlas.as_ref()), others)
    }
}
