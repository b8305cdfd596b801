//! Traced light for forward rendering: a sample for each pixel, and no filter.

use glam::UVec2;
use wgpu::TextureFormat;

use super::{Traced, Tracer};
use crate::atlas::Pixels;
use crate::gpu::{Count, Recorder, Stage, TextureShape, Work};
use crate::gpu_scene::InView;
use crate::shaders::trace::{light_pixels, place_pixels};

/// Lists a sample for each pixel of each layer that shows a surface.
pub(crate) fn place(recorder: &mut Recorder, tracer: &Tracer, seen: &InView, pixels: &Pixels) -> Traced {
    recorder.stage(Stage::Shade);
    let (size, layers) = (seen.size(), pixels.layers + pixels.samples - 1);
    let indices = recorder
        .texture("pixels' samples", TextureShape::new(size, TextureFormat::R32Uint).layers(layers).storage());
    let count = recorder.zeroed::<Count>("sample count", 1);
    // Further layers are mostly empty.
    let traced = Traced::new(recorder, size.element_product() * layers.min(3), count, indices);
    let inputs = place_pixels::Inputs {
        view: &seen.view,
        geometry: &seen.geometry.bindings,
        vertices: &seen.scene.vertices,
        pixels,
        key_views: None,
        triangle: &tracer.bvh.triangles,
        placed: &traced.placed(),
        placed_count: &traced.samples.sample_count,
        pixel_samples_out: &traced.indices,
    };
    recorder.compute(inputs.place_pixels(), each_pixel(&traced));
    traced
}

/// Copies each sample's light to its pixel of `pixel_light`.
pub(crate) fn store(
    recorder: &mut Recorder,
    tracer: &Tracer,
    traced: &Traced,
    pixel_light: &wgpu::TextureView,
) {
    let inputs = light_pixels::Inputs {
        lights: &tracer.lights,
        samples: &traced.samples,
        pixel_samples: &traced.indices,
        pixel_light_out: pixel_light,
        turn: &recorder.uniform("turn", &UVec2::new(tracer.progress.step.stride, tracer.progress.step.phase)),
    };
    recorder.compute(inputs.light_pixels(), each_pixel(traced));
}

/// The layers lie below each other in the dispatch.
fn each_pixel(traced: &Traced) -> Work<'static> {
    let size = traced.indices.texture().size();
    Work::Grid(UVec2::new(size.width, size.height * size.depth_or_array_layers))
}
