//! Stage 7 for an atlas that holds light, which `docs/light.md` explains.

use wgpu::{CompareFunction, TextureFormat};

use super::{Illumination, forward};
use crate::atlas::{Pixels, Plan};
use crate::gpu::{Raster, Recorder, Stage, Target, TextureShape};
use crate::gpu_scene::{Depths, InView};
use crate::shaders::shading::resolve_light;
use crate::texels::AtlasFrame;

/// The light of a frame's pixels, as forward rendering reads one layer of it.
#[derive(Clone)]
pub(super) struct Held {
    pub pixels: Pixels,
    pub pixel_light: wgpu::TextureView,
    pub relit_layer: wgpu::Buffer,
}

impl Illumination {
    /// For one of the BLEND layers, which have one sample.
    pub(super) fn for_layer(&self, recorder: &mut Recorder, layer: u32) -> Self {
        let held = self.held.clone().map(|held| Held {
            pixels: Pixels { samples: 1, ..held.pixels },
            relit_layer: recorder.constant("layer", &layer),
            ..held
        });
        Self { held, ..self.clone() }
    }
}

/// Packed light for each pixel of each layer, yet to be filled. Without an atlas of light it has one pixel.
pub(crate) fn pixel_light(recorder: &mut Recorder, plan: &Plan) -> wgpu::TextureView {
    let (size, layers) =
        if plan.holds_light { (plan.size, plan.layers_and_samples()) } else { (glam::UVec2::ONE, 1) };
    recorder.texture("pixels' light", TextureShape::new(size, TextureFormat::Rg32Uint).layers(layers))
}

/// Filters the atlas into `pixel_light`, and draws the frame with that.
pub(crate) fn resolve(
    recorder: &mut Recorder,
    atlas: &AtlasFrame,
    pixel_light: &wgpu::TextureView,
    seen: &InView,
    depths: &Depths,
    light: &Illumination,
) -> wgpu::TextureView {
    recorder.stage(Stage::Resolve);
    let (visible, plan) = (&atlas.visible, &atlas.plan);
    for layer in 0..plan.layers_and_samples() {
        let [target, depth] = [pixel_light, &depths.layers].map(|array| recorder.layer(array, layer));
        let inputs = resolve_light::Inputs {
            view: &visible.view,
            pixels: &visible.pixels,
            visible: &visible.triangles,
            shape: &atlas.shape,
            layout: &atlas.placements,
            cells: atlas.layout.cells.as_ref(),
            flat_charts: atlas.layout.flat_charts.as_ref(),
            known_colors: atlas.known_colors.as_ref(),
            owners: &atlas.owners,
            filter: &atlas.filter,
            light_atlas: atlas.light.as_ref().expect("the plan holds light"),
            lit_layer: &recorder.constant("layer", &layer),
        };
        // Only the pixels that show a surface are read, and some may have their light from an earlier frame.
        recorder.render("resolve light", Target::kept(&target), Target::read_only(&depth));
        recorder.fill(
            inputs.resolve_light(),
            &Raster { depth_test: Some(CompareFunction::Less), ..Raster::default() },
        );
    }
    let multisampled = (plan.samples > 1).then(|| seen.draw_samples(recorder, plan.samples));
    let held = Held {
        pixels: visible.pixels.clone(),
        pixel_light: pixel_light.clone(),
        relit_layer: recorder.constant("layer", &0u32),
    };
    forward::record(
        recorder,
        seen,
        &Depths { multisampled, ..depths.clone() },
        &Illumination { held: Some(held), ..light.clone() },
    )
}
