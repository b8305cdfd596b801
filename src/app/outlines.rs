//! The amber lines over a novel view: the frustum that a frozen atlas was made for, or the box of eyes that it serves.

use glam::{Vec2, Vec3, Vec4, Vec4Swizzles};

use crate::gpu_scene::GpuScene;
use crate::render::{Drawn, Renderer, Unshaded};
use crate::scene::radius;

/// Both ends of each line, in the last frame's pixels. A frozen frame has them once its eye has moved, and any frame
/// of a headbox has them if it `shows_eyes`.
pub(super) fn edges(renderer: &Renderer, shows_eyes: bool) -> Vec<Vec4> {
    let (Some(novel), Some(drawn), scene) =
        (renderer.history.novel(), renderer.history.drawn(), &renderer.scene)
    else {
        return Vec::new();
    };
    let [camera] = novel.cameras[..] else { return Vec::new() };
    let has_left = novel.unshaded == Unshaded::Marked
        && (camera.eye, camera.target) != (drawn.camera.eye, drawn.camera.target);
    let edges = match drawn.recipe.headbox.as_ref().filter(|headbox| headbox.side > 0.0) {
        Some(headbox) if has_left || shows_eyes => cube(drawn.camera.eye, headbox.side),
        None if has_left => frustum(scene, drawn),
        _ => Vec::new(),
    };
    let view = camera.view(&novel.settings, &scene.model);
    let to_pixels = |clip: Vec4| (clip.xy() / clip.w * Vec2::new(0.5, -0.5) + 0.5) * view.size.as_vec2();
    let shown =
        edges.into_iter().filter_map(|edge| clipped(edge.map(|end| view.view_projection * end.extend(1.0))));
    shown.map(|[start, end]| (to_pixels(start), to_pixels(end)).into()).collect()
}

fn cube(middle: Vec3, side: f32) -> Vec<[Vec3; 2]> {
    let along = |axis: usize| {
        let [own, first, second] = [0, 1, 2].map(|step| Vec3::AXES[(axis + step) % 3] * side / 2.0);
        [first + second, first - second, second - first, -first - second]
            .map(|edge| [middle + edge - own, middle + edge + own])
    };
    (0..3).flat_map(along).collect()
}

/// The edges of a frame's frustum, cut off a little way into the scene.
fn frustum(scene: &GpuScene, drawn: &Drawn) -> Vec<[Vec3; 2]> {
    let (camera, bounds) = (&drawn.camera, &scene.model.bounds);
    let view_projection = camera.view(&drawn.settings, &scene.model).view_projection.as_dmat4();
    let reach = (camera.eye.distance(bounds.center()) / 3.0).max(radius(bounds) / 8.0);
    let end = view_projection.project_point3((camera.eye + camera.axes()[2] * reach).as_dvec3()).z;
    let corner = |index: usize, depth: f64| {
        let (x, y) = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)][index % 4];
        view_projection.inverse().project_point3((x, y, depth).into()).as_vec3()
    };
    let sides = |index| {
        let [near, far] = [1.0, end].map(|depth| [corner(index, depth), corner(index + 1, depth)]);
        [near, far, [near[0], far[0]]]
    };
    (0..4).flat_map(sides).collect()
}

/// The part of a segment in clip space that is on the screen.
fn clipped([mut start, mut end]: [Vec4; 2]) -> Option<[Vec4; 2]> {
    for axis in [Vec3::NEG_Z, Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y] {
        let (from, to) = (axis.extend(1.0).dot(start), axis.extend(1.0).dot(end));
        let crossing = start.lerp(end, from / (from - to));
        match (from > 0.0, to > 0.0) {
            (false, false) => return None,
            (false, true) => start = crossing,
            (true, false) => end = crossing,
            (true, true) => {}
        }
    }
    Some([start, end])
}
