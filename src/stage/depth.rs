//! The depth passes that visibility, forward rendering and shadows share.

use glam::UVec2;
use wgpu::TextureFormat;

use super::{Batch, Pulling, Stage, scene_shader};
use crate::gpu::{Image, Raster, Recorder, Resource, Shader, Target};
use crate::scene::Alpha;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DepthOutput {
    DepthOnly,
    WithIds,
}

/// Fills every layer of `pixel_depths`, and of `pixel_ids` if asked.
pub(crate) fn draw_depth(
    recorder: &mut Recorder,
    stage: &Stage,
    batches: &[Batch],
    size: UVec2,
    output: DepthOutput,
) {
    let with_ids = output == DepthOutput::WithIds;
    recorder.texture("pixel_depths", Image::new(size, TextureFormat::Depth32Float).layers(stage.layers()));
    if with_ids {
        recorder.texture("pixel_ids", Image::new(size, TextureFormat::R32Uint).layers(stage.layers()));
    }
    for layer in 0..stage.layers() {
        if layer > 0 {
            for (name, source) in [("opaque_depth", 0), ("nearer_depth", layer - 1)] {
                let view = recorder.resources.layer("pixel_depths", source);
                recorder.bind(name, Resource::View(view));
            }
            recorder.uniform("peeled_layer", &layer);
        }
        let ids = with_ids.then(|| recorder.resources.layer("pixel_ids", layer)).and_then(Target::cleared);
        let depth = Target::cleared(recorder.resources.layer("pixel_depths", layer));
        recorder.render("depth", ids, depth);
        stage.draw(recorder, batches, if with_ids { Pulling::Pulled } else { Pulling::Indexed }, |alpha| {
            ((alpha == Alpha::Blend) == (layer > 0))
                .then(|| depth_style(alpha, output, Some(wgpu::Face::Back)))
        });
    }
}

pub(super) fn depth_style(
    alpha: Alpha,
    output: DepthOutput,
    cull_mode: Option<wgpu::Face>,
) -> (Shader, Raster) {
    let (vertex, fragment) = match (output, alpha) {
        (DepthOutput::WithIds, Alpha::Opaque) => ("pull_vertex", Some("write_id")),
        (DepthOutput::WithIds, Alpha::Mask { .. }) => ("pull_tested_vertex", Some("write_masked_id")),
        (DepthOutput::WithIds, Alpha::Blend) => ("pull_tested_vertex", Some("write_blended_id")),
        (DepthOutput::DepthOnly, Alpha::Opaque) => ("place_vertex", None),
        (DepthOutput::DepthOnly, Alpha::Mask { .. }) => ("place_tested_vertex", Some("test_mask")),
        (DepthOutput::DepthOnly, Alpha::Blend) => ("place_tested_vertex", Some("test_blend")),
    };
    let raster = Raster {
        vertex,
        fragment,
        primitive: wgpu::PrimitiveState { cull_mode, ..Default::default() },
        // Of coincident triangles the last wins, as it does in forward rendering's second pass.
        depth_test: Some(wgpu::CompareFunction::GreaterEqual),
        depth_write: true,
        ..Raster::default()
    };
    (scene_shader().with("scene/depth"), raster)
}
