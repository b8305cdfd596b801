//! Runs stage 3 on one triangle, for the page's figure of the clip.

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
pub(super) fn bound(recorder: &mut Recorder, corners: &[f32], settings: &Settings) -> wgpu::Buffer {
    let (size, fov) = (settings.frame_size(), settings.fov.unwrap_or(60.0).to_radians());
    let view_projection = directx::perspective_infinite_reverse(fov, crate::camera::aspect(size), 1.0);
    let view =
        view::Bindings { view: recorder.uniform("view", &View { view_projection, size, ..View::default() }) };
    let shape = GeometryShape { solid_triangles: 1, blended_triangles: 0, vertex_stride: 3 };
    let (one, unused) = (recorder.upload("one", &[Count::of(1)]), recorder.buffer::<UVec4>("unused", 1));
    let bindings = geometry::Bindings {
        geometry_shape: recorder.constant("geometry shape", &shape),
        vertex_words: recorder.upload("corners", corners),
        scene_indices: unused.clone(),
        scene_draws: recorder
            .upload("draw", &[Draw { rows: [Vec4::X, Vec4::Y, Vec4::Z], ..Draw::default() }]),
    };
    let triangle = VisibleTriangle { corners: UVec3::new(0, 1, 2), ..VisibleTriangle::default() };
    let visible = Visible {
        key_views: None,
        view,
        geometry: Geometry { bindings, shape, welded_vertices: 3 },
        pixels: Pixels::new(recorder, UVec2::ONE, 1, 1),
        triangles: visible::Bindings {
            visible_count: one.clone(),
            triangle_ranks: unused.clone(),
            visible_triangles: recorder.upload("triangle", &[triangle]),
        },
        repeated: unused,
    };
    let plan = &Plan { box_capacity: 1, ..Plan::new(settings, size, 1) };
    boxes::record(recorder, plan, &visible, &Charts { count: one }).stored_boxes
}
