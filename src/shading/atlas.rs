//! Stage 6: shades the atlas, a material at a time.

use super::Environment;
use crate::gpu::Recorder;
use crate::gpu_scene::InView;
use crate::shaders::shading::shade;
use crate::texels::{self, AtlasFrame};

/// Returns a [`Count`](crate::gpu::Count) of each band's shaded texels.
pub(crate) fn record(
    recorder: &mut Recorder,
    atlas: &AtlasFrame,
    seen: &InView,
    environment: &Environment,
) -> Vec<wgpu::Buffer> {
    // Only these can have texels.
    let mut materials: Vec<_> = seen.batches.iter().map(|batch| batch.material).collect();
    materials.dedup();
    let AtlasFrame { visible, layout, .. } = atlas;
    texels::record(recorder, atlas, seen.scene.materials.len() as u32, |recorder, band| {
        for &material in &materials {
            let inputs = shade::Inputs {
                view: &visible.view,
                geometry: &visible.geometry.bindings,
                visible: &visible.triangles,
                shape: &atlas.shape,
                layout: &atlas.placements,
                cells: layout.cells.as_ref(),
                flat_charts: layout.flat_charts.as_ref(),
                owners: &atlas.owners,
                claims: &band.claims,
                listed: &band.listed,
                vertices: &seen.scene.vertices,
                material: seen.scene.materials.bindings(material),
                lighting: &environment.lighting,
            };
            recorder.compute(inputs.shade_texels(), band.each_texel(material as u32));
        }
    })
}
