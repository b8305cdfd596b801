//! Traced light in an atlas: a sample for each texel, which starts from the last frame's light, and is then
//! filtered.

use glam::UVec2;
use wgpu::TextureFormat;

use super::records::AccumulatedLight;
use super::{Traced, Tracer};
use crate::atlas::UNIT_SCALE;
use crate::gpu::{Recorder, Target, TextureShape, Work};
use crate::gpu_scene::GpuScene;
use crate::shaders::groups;
use crate::shaders::trace::{
    denoise, grid_samples, place_texels, reproject, store_texels, texel_light, texel_samples,
};
use crate::texels::{AtlasFrame, Band};

/// In texels: how far apart the taps of each round of the filter lie.
const FILTER_SPACINGS: [u32; 4] = [1, 2, 4, 8];

/// Further key views add charts that are thinner than a texel. In a small frame those take more samples than all others.
const SLIVER_SAMPLES: u32 = 1 << 17;

/// What shading reads.
pub(crate) type TexelLight = texel_light::Bindings;

/// With room for the charts' borders and for what blends. A flat chart may give a pixel four texels of its own.
fn capacity(atlas: &AtlasFrame) -> u32 {
    let (plan, pixels) = (&atlas.plan, atlas.plan.size.element_product());
    let excess = if atlas.layout.flat_charts.is_some() { 4.0 } else { 1.25 } + (plan.layers - 1) as f32 / 4.0;
    let slivers = if plan.views > 1 { pixels.min(SLIVER_SAMPLES) } else { 0 };
    ((plan.nominal_texels() * excess) as u32 + pixels / 4 + slivers).min(plan.atlas_size.element_product())
}

/// Lists a sample for each texel of `band`, which must be the atlas's only one.
pub(crate) fn place(
    recorder: &mut Recorder,
    tracer: &Tracer,
    scene: &GpuScene,
    atlas: &AtlasFrame,
    band: &Band,
) -> Traced {
    let shape = TextureShape::new(atlas.plan.atlas_size, TextureFormat::R32Uint);
    let indices = recorder.texture("texels' samples", shape.storage());
    let traced = Traced::new(recorder, capacity(atlas), band.count.clone(), indices);
    let inputs = place_texels::Inputs {
        view: &atlas.visible.view,
        geometry: &atlas.visible.geometry.bindings,
        vertices: &scene.vertices,
        pixels: &atlas.visible.pixels,
        key_views: atlas.visible.key_views.as_ref(),
        shape: &atlas.shape,
        band: band.bindings(),
        triangle: &tracer.bvh.triangles,
        samples: &traced.samples,
        placed: &traced.placed(),
        texel_samples_out: &traced.indices,
    };
    recorder.compute(inputs.place_texels(), Work::Counted(&band.count));
    traced
}

/// Temporal reprojection: starts each sample from the light that the `last` frame had at its place.
pub(crate) fn reproject(
    recorder: &mut Recorder,
    tracer: &Tracer,
    traced: &Traced,
    last: &Traced,
    last_atlas: &AtlasFrame,
) {
    let inputs = reproject::Inputs {
        atlas: last_atlas.bindings(),
        samples: &last.samples,
        texel_samples: &texel_samples::Bindings { sample_indices: last.indices.clone() },
        current_count: &traced.samples.sample_count,
        current_samples: &traced.samples.surface_samples,
        reprojected_light_out: &traced.samples.accumulated_light,
        reprojected_reflections_out: &traced.samples.accumulated_reflections,
        history_limit: &tracer.history_limit,
    };
    recorder.compute(inputs.reproject_light(), Work::Counted(&traced.samples.sample_count));
    if tracer.bvh.has_smooth_materials {
        recorder.compute(inputs.reproject_reflections(), Work::Counted(&traced.samples.sample_count));
    }
}

/// An à-trous filter. The accumulated light stays as it is, so the blur never builds up.
pub(crate) fn denoise(
    recorder: &mut Recorder,
    atlas: &AtlasFrame,
    band: &Band,
    traced: &Traced,
    is_for_bake: bool,
) -> Traced {
    let indices = texel_samples::Bindings { sample_indices: traced.indices.clone() };
    let targets = [(); 2].map(|()| recorder.buffer::<AccumulatedLight>("filtered light", traced.capacity()));
    let grid_samples = &note_grid_samples(recorder, atlas, band, traced, &indices);
    let mut samples = traced.samples.clone();
    for (spacing, target) in FILTER_SPACINGS.iter().zip(targets.iter().cycle()) {
        let inputs = denoise::Inputs {
            atlas: atlas.bindings(),
            band: band.bindings(),
            samples: &samples,
            texel_samples: &indices,
            tap_spacing: &recorder.constant("tap spacing", spacing),
            denoised_light: target,
            grid_samples,
            is_for_bake,
        };
        recorder.compute(inputs.denoise_light(), Work::Counted(&band.count));
        samples.accumulated_light = target.clone();
    }
    Traced { samples, indices: indices.sample_indices }
}

/// Returns the sample that the screen shows at each texel of the sampling grid, if several charts share that grid.
fn note_grid_samples(
    recorder: &mut Recorder,
    atlas: &AtlasFrame,
    band: &Band,
    traced: &Traced,
    texel_samples: &texel_samples::Bindings,
) -> wgpu::TextureView {
    let is_shared = atlas.texels.shares_grid;
    let size = if is_shared { atlas.plan.size * atlas.plan.rate / UNIT_SCALE + 1 } else { UVec2::ONE };
    let shape = TextureShape::new(size.min(UVec2::splat(8192)), TextureFormat::R32Uint).storage();
    let grid_samples_out = &recorder.texture("grid's samples", shape);
    recorder.render("clear grid's samples", Target::cleared(grid_samples_out), None);
    if is_shared {
        let (samples, each) = (&traced.samples, Work::Counted(&band.count));
        let (atlas, band) = (atlas.bindings(), band.bindings());
        let inputs = grid_samples::Inputs { atlas, band, samples, texel_samples, grid_samples_out };
        recorder.compute(inputs.note_grid_samples(), each);
    }
    grid_samples_out.clone()
}

/// Packs the filtered light into the atlas, if that holds light. Otherwise it returns that light, for the shading to read.
pub(crate) fn store(
    recorder: &mut Recorder,
    tracer: &Tracer,
    atlas: &AtlasFrame,
    band: &Band,
    filtered: &Traced,
) -> Option<TexelLight> {
    let shape = TextureShape::new(atlas.plan.atlas_size, TextureFormat::Rgba32Uint).storage();
    let own = atlas.light.as_ref().map(|light| light.atlas_light.clone());
    let traced_texels = own.unwrap_or_else(|| recorder.texture("texels' light", shape));
    let stored_opening = &recorder.texture("opening", TextureShape::new(UVec2::ONE, TextureFormat::R32Uint));
    recorder.copy_to_texture(&tracer.opening, stored_opening);
    let inputs = store_texels::Inputs {
        // The pass writes the light itself, in a wider format than `listed.wesl` knows.
        atlas: groups::Atlas { light_atlas: None, ..atlas.bindings() },
        band: band.bindings(),
        lights: &tracer.lights,
        samples: &filtered.samples,
        texel_samples: &texel_samples::Bindings { sample_indices: filtered.indices.clone() },
        traced_texels_out: &traced_texels,
        stored_opening,
        is_frames_atlas: atlas.light.is_some(),
    };
    recorder.compute(inputs.store_texels(), Work::Counted(&band.count));
    atlas.light.is_none().then_some(TexelLight { traced_texels })
}
