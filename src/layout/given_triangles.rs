//! Stages 2 and 3 on triangles that do not come from a frame: for the page's figure of the clip, and to check the lab.

use glam::camera::rh::proj::directx;
use glam::{UVec2, UVec3, UVec4, Vec4};

use crate::atlas::{
    Charts, Draw, Geometry, GeometryShape, Pixels, Plan, View, Visible, VisibleTriangle, boxes,
};
use crate::gpu::{Count, Recorder};
use crate::settings::Settings;
use crate::shaders::atlas::{geometry, view, visible};

/// `corners` are seen from the origin, along -Z, by a camera with these `fov` and `size`, and its near plane at 1.
/// Returns the stored box.
pub(crate) fn bound(recorder: &mut Recorder, corners: &[f32], settings: &Settings) -> wgpu::Buffer {
    let visible = as_visible(recorder, corners, &[UVec3::new(0, 1, 2)], settings);
    let plan = &Plan { box_capacity: 1, ..Plan::new(settings, settings.frame_size(), 1) };
    let count = visible.triangles.visible_count.clone();
    boxes::record(recorder, plan, &visible, &Charts { count }).stored_boxes
}

/// As if stage 1 had found these `triangles`, which index the `positions`.
pub(crate) fn as_visible(
    recorder: &mut Recorder,
    positions: &[f32],
    triangles: &[UVec3],
    settings: &Settings,
) -> Visible {
    let count = triangles.len() as u32;
    let (size, fov) = (settings.frame_size(), settings.fov.unwrap_or(60.0).to_radians());
    let view_projection = directx::perspective_infinite_reverse(fov, size.x as f32 / size.y as f32, 1.0);
    let view =
        view::Bindings { view: recorder.uniform("view", &View { view_projection, size, ..View::default() }) };
    let shape = GeometryShape { solid_triangles: count, blended_triangles: 0, vertex_stride: 3 };
    let unused = recorder.buffer::<UVec4>("unused", 1);
    let bindings = geometry::Bindings {
        geometry_shape: recorder.constant("geometry shape", &shape),
        vertex_words: recorder.upload("positions", positions),
        scene_indices: unused.clone(),
        scene_draws: recorder
            .upload("draw", &[Draw { rows: [Vec4::X, Vec4::Y, Vec4::Z], ..Draw::default() }]),
    };
    let listed =
        |&corners: &UVec3| VisibleTriangle { corners, welded: corners, ..VisibleTriangle::default() };
    Visible {
        key_views: None,
        view,
        geometry: Geometry { bindings, shape, welded_vertices: positions.len() as u32 / 3 },
        pixels: Pixels::new(recorder, UVec2::ONE, 1, 1),
        triangles: visible::Bindings {
            visible_count: recorder.upload("count", &[Count::of(count)]),
            triangle_ranks: unused.clone(),
            visible_triangles: recorder.upload("triangles", &Vec::from_iter(triangles.iter().map(listed))),
        },
        repeated: unused,
    }
}
