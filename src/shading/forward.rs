//! Forward rendering, at the frame's size or smaller and scaled up.

use glam::UVec2;

use super::Environment;
use crate::gpu::{Raster, Recorder, Stage, Target, TextureShape};
use crate::gpu_scene::{INDEXED_BUFFERS, InView};
use crate::shaders::gpu_scene::implicit_gradients;
use crate::shaders::shading::{background, forward, upsample};

/// Shades the surfaces that a pre-pass has left in `depths`.
pub(crate) fn record(
    recorder: &mut Recorder,
    seen: &InView,
    depths: &wgpu::TextureView,
    environment: &Environment,
) -> wgpu::TextureView {
    recorder.stage(Stage::Shade);
    let color = recorder.texture("frame", TextureShape::color(seen.size));
    let visible = Raster { depth_test: Some(wgpu::CompareFunction::Equal), ..Raster::default() };
    let implicit_gradients = Some(&implicit_gradients::Bindings { biased: seen.mip_scale != 1.0 });
    // What blends goes from back to front.
    for layer in [0].into_iter().chain((1..seen.geometry.shape.layers()).rev()) {
        let depth = Target::read_only(&recorder.layer(depths, layer));
        recorder.render("forward", if layer == 0 { Target::cleared } else { Target::kept }(&color), depth);
        if layer == 0 {
            recorder.fill(
                background::Inputs { view: &seen.view, sky: &environment.sky }.draw_background(),
                &visible,
            );
        }
        let surfaces = Raster {
            buffers: INDEXED_BUFFERS,
            primitive: wgpu::PrimitiveState { cull_mode: Some(wgpu::Face::Back), ..Default::default() },
            blend: (layer > 0).then_some(wgpu::BlendState::ALPHA_BLENDING),
            ..visible
        };
        for run in seen.runs(layer > 0) {
            let inputs = forward::Inputs {
                view: &seen.view,
                material: run.material,
                implicit_gradients,
                lighting: &environment.lighting,
            };
            let raster = run.adapt(surfaces.clone());
            run.draw_indexed(
                recorder.draw(inputs.forward_vertex(), Some(inputs.forward_fragment()), &raster),
                seen.geometry,
            );
        }
    }
    color
}

pub(crate) fn upsample(
    recorder: &mut Recorder,
    reduced_color: &wgpu::TextureView,
    upsampler: &wgpu::Sampler,
    size: UVec2,
) -> wgpu::TextureView {
    recorder.stage(Stage::Resolve);
    let color = recorder.texture("upsampled frame", TextureShape::color(size));
    let upsampled_size = &recorder.constant("upsampled size", &size);
    recorder.render("upsample", Target::cleared(&color), None);
    recorder
        .fill(upsample::Inputs { reduced_color, upsampler, upsampled_size }.upsample(), &Raster::default());
    color
}
