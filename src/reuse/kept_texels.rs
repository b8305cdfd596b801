//! Fills a headbox's next atlas from the last one, wherever that has the same surface as sharply.

use glam::UVec4;

use crate::gpu::{Recorder, Work};
use crate::gpu_scene::GpuScene;
use crate::shaders::reuse::{find_kept, seek_texels, sought_texels, store_kept};
use crate::texels::{AtlasFrame, SLICES, Slice};

/// Room for the texels of any one slice.
pub(crate) fn scratch(recorder: &mut Recorder, next: &AtlasFrame) -> wgpu::Buffer {
    recorder.buffer::<[UVec4; 2]>("sought texels", next.plan.band_texels().div_ceil(SLICES))
}

/// The slice's bins must be empty. They end with the texels that are left to shade.
pub(crate) fn take(
    recorder: &mut Recorder,
    scene: &GpuScene,
    [last, next]: [&AtlasFrame; 2],
    slice: &Slice,
    scratch: &wgpu::Buffer,
) {
    let sought_texels =
        &sought_texels::Bindings { sought_texels: scratch.clone(), sought_range: slice.range.clone() };
    let (each_texel, band) = (Work::Counted(&slice.range), slice.band);
    let inputs = seek_texels::Inputs {
        atlas: next.bindings(),
        band: band.bindings(),
        vertices: &scene.vertices,
        sought_texels,
    };
    recorder.compute(inputs.seek_texels(), each_texel);
    recorder.compute(find_kept::Inputs { atlas: last.bindings(), sought_texels }.find_kept(), each_texel);
    let inputs = store_kept::Inputs {
        atlas: next.bindings(),
        band: band.bindings(),
        sought_texels,
        refilled_list: &band.listed.texel_list,
    };
    recorder.compute(inputs.store_kept(), each_texel);
}
