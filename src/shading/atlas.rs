//! Stage 6: shades the atlas, a material at a time.

use super::{Illumination, material_bindings};
use crate::gpu::{Recorder, Work, WorkShape};
use crate::gpu_scene::InView;
use crate::shaders::gpu::work::LIST;
use crate::shaders::shading::shade;
use crate::texels::{AtlasFrame, Band};
use crate::trace::texels::TexelLight;

/// The texels that an invocation shades if one material fills the atlas.
const MOST_STRIDES: u32 = 16;

/// Shades one band. `traced` is its light, if that is traced.
pub(crate) fn record(
    recorder: &mut Recorder,
    atlas: &AtlasFrame,
    band: &Band,
    seen: &InView,
    light: &Illumination,
    traced: Option<&TexelLight>,
) {
    // Only these can have texels.
    let mut materials: Vec<_> = seen.batches.iter().map(|batch| batch.material).collect();
    materials.dedup();
    // A browser checks each indirect dispatch with one of its own, and a scene has dozens of materials.
    let striding = recorder.work_shape() == WorkShape::Gpu;
    let groups = atlas.plan.band_texels().div_ceil(MOST_STRIDES * LIST);
    for material in materials {
        let inputs = shade::Inputs {
            atlas: atlas.bindings(),
            band: band.bindings(),
            material: material_bindings(seen.scene.materials.bindings(material), None),
            lighting: light.bindings(),
            vertices: &seen.scene.vertices,
            texel_light: traced,
            striding,
        };
        let work = if striding { Work::Groups(groups) } else { band.each_texel(material as u32) };
        recorder.compute(inputs.shade_texels(), work);
    }
}
