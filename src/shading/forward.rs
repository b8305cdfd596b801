//! Forward rendering, at the frame's size or smaller and scaled up.

use glam::UVec2;

use super::color_image;
use crate::gpu::{Raster, Recorder, Resource, Step, Target};
use crate::scene::Alpha;
use crate::stage::{Batch, DepthOutput, Frame, Pulling, Stage, draw_depth, scene_shader};

/// Shades `shaded_size` samples, and leaves the picture in `color`.
pub(crate) fn record(
    recorder: &mut Recorder,
    stage: &Stage,
    batches: &[Batch],
    frame: &Frame,
    shaded_size: UVec2,
) {
    let shader = scene_shader().with("shading/forward");
    let color = recorder.texture("color", color_image(frame.size));
    let scaled = shaded_size != frame.size;
    let shaded =
        if scaled { recorder.texture("reduced_color", color_image(shaded_size)) } else { color.clone() };

    // As for atlases, the bias never makes textures sharper than the frame's pixels.
    let mip_scale = frame.mip_scale.max((shaded_size.y as f32 / frame.size.y as f32).min(1.0));
    recorder.uniform("frame", &Frame { size: shaded_size, mip_scale, ..*frame });
    recorder.step(Step::Visibility);
    draw_depth(recorder, stage, batches, shaded_size, DepthOutput::DepthOnly);

    recorder.step(Step::Shade);
    let visible = Raster { depth_test: Some(wgpu::CompareFunction::Equal), ..Raster::default() };
    for layer in [0].into_iter().chain((1..stage.layers()).rev()) {
        let depth = Target::kept(recorder.resources.layer("pixel_depths", layer));
        recorder.render(
            "forward",
            if layer == 0 { Target::cleared } else { Target::kept }(shaded.clone()),
            depth,
        );
        if layer == 0 {
            let background =
                Raster { vertex: "cover_target", fragment: Some("forward_background"), ..visible };
            recorder.draw(&shader, &background).draw(0..3, 0..1);
        }
        let surfaces = Raster {
            vertex: "forward_vertex",
            fragment: Some("forward_fragment"),
            primitive: wgpu::PrimitiveState { cull_mode: Some(wgpu::Face::Back), ..Default::default() },
            blend: (layer > 0).then_some(wgpu::BlendState::ALPHA_BLENDING),
            ..visible
        };
        stage.draw(recorder, batches, Pulling::Indexed, |alpha| {
            ((alpha == Alpha::Blend) == (layer > 0)).then(|| (shader.clone(), surfaces.clone()))
        });
    }

    if scaled {
        recorder.step(Step::Resolve);
        recorder.uniform("frame", frame);
        recorder.bind("linear_sampler", Resource::Sampler(recorder.gpu.linear_sampler.clone()));
        recorder.render("upsample", Target::cleared(color), None);
        recorder.fill(&shader, "upsample");
    }
}
