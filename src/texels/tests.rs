//! The paper's reconstruction at an edge, on the GPU, against values worked out by hand.

use glam::{Vec2, Vec4};
use pollster::block_on;

use crate::gpu::{Pool, Readback, Work};
use crate::testing::gpu;

const HARNESS: &str = "
struct Case { colors: vec4f, valid: vec4f, fraction: vec2f, result: f32 }
@group(0) @binding(0) var<storage, read_write> cases: array<Case>;
@compute @workgroup_size(1)
fn run(@builtin(global_invocation_id) id: vec3u) {
    let one = cases[id.x];
    let colors = mat4x4f(vec4f(one.colors.x), vec4f(one.colors.y), vec4f(one.colors.z), vec4f(one.colors.w));
    cases[id.x].result = from_valid_texels(colors, one.valid, one.fraction).x;
}";

/// Each case has four texels in reading order, which of them are valid, and the place between them.
fn reconstruct(cases: &[([f32; 4], [u8; 4], [f32; 2])]) -> Vec<f32> {
    let (gpu, pool) = (gpu(), &mut Pool::default());
    let source = wgpu::ShaderSource::Wgsl(
        [include_str!("../../shaders/texels/reconstruct.wesl"), HARNESS].concat().into(),
    );
    let pipeline = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let record = |&(colors, valid, fraction): &([f32; 4], [u8; 4], [f32; 2])| -> [Vec4; 3] {
        [colors.into(), valid.map(f32::from).into(), (Vec2::from(fraction), Vec2::ZERO).into()]
    };
    let buffer = gpu.submit(pool, |recorder| {
        let buffer = recorder.upload("cases", &cases.iter().map(record).collect::<Vec<_>>());
        let group = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() }],
        });
        recorder.dispatch("cases", &pipeline, &[&group], Work::Groups(cases.len() as u32));
        buffer
    });
    block_on(Readback::default().buffer::<[Vec4; 3]>(&gpu, &buffer))
        .unwrap()
        .iter()
        .map(|case| case[2].z)
        .collect()
}

#[test]
fn the_edge_filter_uses_only_the_valid_texels() {
    const TEXELS: [f32; 4] = [10.0, 20.0, 50.0, 100.0];
    const NEAR_TOP_LEFT: [f32; 2] = [0.25, 0.125];
    let cases = [
        // None: the nearest texel.
        ([0, 0, 0, 0], NEAR_TOP_LEFT, 10.0),
        ([0, 0, 0, 0], [0.75, 0.125], 20.0),
        ([0, 0, 0, 0], [0.25, 0.75], 50.0),
        ([0, 0, 0, 0], [0.75, 0.75], 100.0),
        // One: that texel, even where it has no bilinear weight.
        ([1, 0, 0, 0], NEAR_TOP_LEFT, 10.0),
        ([0, 1, 0, 0], NEAR_TOP_LEFT, 20.0),
        ([0, 0, 1, 0], NEAR_TOP_LEFT, 50.0),
        ([0, 0, 0, 1], [0.0, 0.0], 100.0),
        // Two: linear along their side, or along their diagonal.
        ([1, 1, 0, 0], NEAR_TOP_LEFT, 12.5),
        ([0, 0, 1, 1], NEAR_TOP_LEFT, 62.5),
        ([1, 0, 1, 0], NEAR_TOP_LEFT, 15.0),
        ([0, 1, 0, 1], NEAR_TOP_LEFT, 30.0),
        ([1, 0, 0, 1], NEAR_TOP_LEFT, 26.875),
        ([0, 1, 1, 0], NEAR_TOP_LEFT, 33.125),
        // Three: their plane, held within their range.
        ([1, 1, 1, 0], NEAR_TOP_LEFT, 17.5),
        ([1, 1, 0, 1], NEAR_TOP_LEFT, 22.5),
        ([1, 0, 1, 1], NEAR_TOP_LEFT, 27.5),
        ([0, 1, 1, 1], [0.75, 0.5], 47.5),
        ([0, 1, 1, 1], NEAR_TOP_LEFT, 20.0),
        ([1, 1, 1, 0], [0.9, 0.9], 50.0),
        // Four: bilinear.
        ([1, 1, 1, 1], NEAR_TOP_LEFT, 18.75),
        ([1, 1, 1, 1], [0.5, 0.5], 45.0),
    ];
    let found = reconstruct(&cases.map(|(valid, fraction, _)| (TEXELS, valid, fraction)));
    for ((valid, fraction, expected), found) in cases.into_iter().zip(found) {
        assert!((found - expected).abs() < 0.001, "{valid:?} at {fraction:?}: {found}, not {expected}");
    }
}
