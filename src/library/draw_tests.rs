//! Draws with instances and alpha tests, and the depth and HDR colour of their pixels.

use glam::camera::rh::proj::directx;
use glam::{Mat4, Vec2, Vec3, Vec4};
use wgpu::{BufferUsages, Face};

use super::tests::{Caller, buffer, front_view};
use super::*;
use crate::gpu::Gpu;
use crate::testing::{gpu, settings};

/// Far above white, and different for each draw, instance and triangle.
const PAINT: &str = "
@compute @workgroup_size(ATLAS_WORKGROUP_SIZE)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    let texel = atlas_texel(id);
    let numbers = vec2u(2u * texel.draw + texel.triangle / 2u, texel.instance + min(texel.corners.x, 4u));
    atlas_store_hdr(texel, vec3f(10.0 * vec2f(numbers), 50.0 + 10.0 * texel.position.x));
}";

const READ: &str = "
@group(1) @binding(0) var<storage, read_write> found: array<array<vec4f, 2>>;
@compute @workgroup_size(1)
fn read(@builtin(global_invocation_id) id: vec3u) {
    let numbers = vec2f(vec2(atlas_instance(id.xy), atlas_triangle(id.xy)));
    found[32u * id.y + id.x] = array(vec4f(atlas_read_hdr(id.xy), 0.0), vec4f(numbers, atlas_depth(id.xy), 0.0));
}";

/// Keeps the left half of the second square, and only in the second draw.
const LEFT_HALF: &str = "
fn alpha_test(fragment: AtlasFragment) -> bool {
    let xs = array(-1.0, 1.0, 1.0, -1.0);
    let x = dot(vec3f(xs[fragment.corners.x - 4u], xs[fragment.corners.y - 4u], xs[fragment.corners.z - 4u]), fragment.weights);
    return x < 0.0 && fragment.draw == 1u && fragment.instance == 3u && fragment.triangle >= 2u && fragment.position.z > 0.0;
}";

/// Two squares that face +Z, each with indices from 0. The first has a side of 1, and the second of 2.
fn squares(gpu: &Gpu) -> [wgpu::Buffer; 2] {
    let corners = [[-1.0f32, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];
    let positions = [corners.map(|corner| corner.map(|value| value / 2.0)), corners];
    [bytemuck::cast_slice(&positions), bytemuck::cast_slice(&[[0u32, 1, 2, 0, 2, 3]; 2])]
        .map(|bytes| buffer(gpu, bytes, BufferUsages::STORAGE))
}

fn left_half(gpu: &Gpu) -> (AlphaTest, wgpu::BindGroup) {
    let layout =
        &gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &[] });
    let group =
        gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &[] });
    (AlphaTest::new(&gpu.device, LEFT_HALF, layout), group)
}

fn placed(x: f32, z: f32, scale: Vec3) -> [[f32; 4]; 4] {
    (Mat4::from_translation(Vec3::new(x, 0.0, z)) * Mat4::from_scale(scale)).to_cols_array_2d()
}

/// The small square plain, mirrored, and turned away. Then the large one, in front of the first two.
fn transforms() -> [[[f32; 4]; 4]; 4] {
    [
        placed(-1.0, 0.0, Vec3::ONE),
        placed(0.25, 0.0, Vec3::new(-1.0, 1.0, 1.0)),
        placed(1.5, 0.0, Vec3::new(-1.0, 1.0, -1.0)),
        placed(0.0, 0.5, Vec3::ONE),
    ]
}

fn draws<'a>(transforms: &'a [[[f32; 4]; 4]; 4], test: &'a (AlphaTest, wgpu::BindGroup)) -> [Draw<'a>; 2] {
    let culled = |draw| Draw { cull_mode: Some(Face::Back), ..draw };
    let tested = Draw { alpha_test: Some((&test.0, &test.1)), ..Draw::new(6..12, 4..8, &transforms[3..]) };
    [Draw::new(0..6, 0..4, &transforms[..3]), tested].map(culled)
}

/// The instance that shows at this point from far along +Z.
fn instance_at(point: Vec2) -> Option<u32> {
    let covers = |x: f32, half: Vec2| (point - Vec2::new(x, 0.0)).abs().cmplt(half).all();
    let shown = [(3, -0.5, Vec2::new(0.5, 1.0)), (0, -1.0, Vec2::splat(0.5)), (1, 0.25, Vec2::splat(0.5))];
    shown.into_iter().find(|&(_, x, half)| covers(x, half)).map(|(instance, ..)| instance)
}

fn painted(instance: u32, x: f32) -> Vec3 {
    let (first, second) = if instance == 3 { (30.0, 70.0) } else { (0.0, 10.0 * instance as f32) };
    Vec3::new(first, second, 50.0 + 10.0 * x)
}

#[test]
fn each_pixel_has_its_instances_colour_triangle_and_depth() {
    let gpu = gpu();
    let ([positions, indices], test, transforms) = (squares(&gpu), left_half(&gpu), transforms());
    let draws = draws(&transforms, &test);
    let mesh = Mesh { draws: Some(&draws), ..Mesh::new(&positions, &indices) };
    let flat = |near, far| front_view(directx::orthographic(-2.0, 2.0, -2.0, 2.0, near, far), 0.0, 32);
    let views = [flat(0.0, 10.0), View { reversed_depth: true, ..flat(10.0, 0.0) }];
    for options in ["holds=light method=fastatlas rate=1", "holds=light method=tight rate=1"] {
        let atlas = Atlas::new(&gpu.device, &settings(options)).unwrap();
        let results = Caller::with(&gpu, atlas, options, [PAINT, READ]).draw_mesh(&mesh, views.chunks(1));
        for (view, found) in views.iter().zip(results) {
            for (index, [color, numbers]) in found.into_iter().enumerate() {
                let at = |pixel: usize| (pixel as f32 + 0.5) / 8.0 - 2.0;
                let point = Vec2::new(at(index % 32), -at(index / 32));
                let (instance, label) =
                    (instance_at(point), format!("{options} at {point}: {color} {numbers}"));
                let depth = instance.map_or(1.0, |own| if own == 3 { 0.15 } else { 0.2 });
                let depth = if view.reversed_depth { 1.0 - depth } else { depth };
                assert!((numbers.z - depth).abs() < 1e-5, "{label}");
                assert_eq!(numbers.x, instance.map_or(-1.0, |own| own as f32), "{label}");
                assert_eq!(
                    (numbers.y / 2.0).floor(),
                    instance.map_or(-1.0, |own| f32::from(own == 3)),
                    "{label}"
                );
                let expected = instance.map_or(Vec3::ZERO, |own| painted(own, point.x));
                assert!(color.truncate().abs_diff_eq(expected, 1.0), "{label}");
            }
        }
    }
}

#[test]
fn several_views_share_an_atlas_of_draws() {
    const READ_SURFACE: &str = "
@group(1) @binding(0) var<storage, read_write> found: array<vec4f>;
@compute @workgroup_size(1)
fn read(@builtin(global_invocation_id) id: vec3u) {
    let points = array(vec3f(-0.5, 0.0, 0.5), vec3f(0.4, 0.0, 0.0), vec3f(0.5, 0.0, 0.5), vec3f(1.5, 0.0, 0.0));
    if id.y == 0u && id.x < 4u { found[id.x] = atlas_read_surface(points[id.x], vec3f(0.0, 0.0, 1.0), vec3f(0.0, 0.0, 2.0)).color; }
}";
    let (gpu, options) = (gpu(), "holds=light method=tight rate=1");
    let ([positions, indices], test, transforms) = (squares(&gpu), left_half(&gpu), transforms());
    let draws = draws(&transforms, &test);
    let mesh = Mesh { draws: Some(&draws), ..Mesh::new(&positions, &indices) };
    let views = [-0.1, 0.1].map(|x| front_view(directx::perspective(1.6, 1.0, 0.1, 10.0), x, 32));
    let atlas = Atlas::for_views(&gpu.device, &settings(options)).unwrap();
    let found = Caller::with(&gpu, atlas, options, [PAINT, READ_SURFACE]).draw_mesh(&mesh, views.chunks(2));
    // The last two points lie in the hole, and on the culled square.
    let expected = [painted(3, -0.5).extend(1.0), painted(1, 0.4).extend(1.0), Vec4::ZERO, Vec4::ZERO];
    for (found, expected) in found[0].as_flattened().iter().zip(expected) {
        assert!(found.abs_diff_eq(expected, 1.0), "{found} for {expected}");
    }
}

#[test]
fn a_bad_draw_is_named_and_no_draws_show_nothing() {
    let (gpu, options) = (gpu(), "holds=light");
    let ([positions, indices], transforms) = (squares(&gpu), transforms());
    let atlas = Atlas::new(&gpu.device, &settings(options)).unwrap();
    let mut caller = Caller::with(&gpu, atlas, options, [PAINT, READ]);
    let view = front_view(directx::perspective(1.5, 1.0, 0.1, 10.0), 0.0, 32);
    let by_rows = [Mat4::from_translation(Vec3::ONE).transpose().to_cols_array_2d()];
    let crowd = vec![transforms[0]; (1 << 20) + 1];
    for (draw, cause) in [
        (Draw::new(0..15, 0..4, &transforms), "Draw 1 has the indices 0..15"),
        (Draw::new(1..7, 0..4, &transforms), "multiples of 3"),
        (Draw::new(0..6, 4..9, &transforms), "the vertices 4..9"),
        (Draw::new(0..6, 0..0, &transforms), "the vertices 0..0"),
        (Draw::new(0..6, 0..4, &by_rows), "by columns"),
        (Draw::new(0..6, 0..4, &[[[f32::NAN; 4]; 4]]), "not finite"),
        (Draw::new(0..6, 0..4, &crowd), "instances in all"),
    ] {
        let draws = [Draw::new(0..6, 0..4, &transforms), draw];
        let mesh = Mesh { draws: Some(&draws), ..Mesh::new(&positions, &indices) };
        let encoder = &mut gpu.device.create_command_encoder(&Default::default());
        let message = caller.atlas.lay_out(encoder, &mesh, &view).err().unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
    for draws in [&[][..], &[Draw::new(0..6, 0..4, &[]), Draw::new(0..0, 0..0, &transforms)]] {
        let mesh = Mesh { draws: Some(draws), ..Mesh::new(&positions, &indices) };
        let found = caller.draw_mesh(&mesh, [view.clone()].chunks(1));
        assert!(found[0].iter().all(|pixel| *pixel == [Vec4::ZERO, Vec4::new(-1.0, -1.0, 1.0, 0.0)]));
    }
}
