//! What a camera has before it and around it, from a few rays on the CPU. The defaults that suit a view follow this,
//! rather than the size of the whole scene. It does not depend on the method, so all methods get the same defaults.

use std::f32::consts::PI;

use glam::{UVec2, Vec2, Vec3};

use crate::camera::Camera;
use crate::scene::viewpoint::{grid, median};
use crate::scene::{Projection, Scene};

const VIEW_RAYS: UVec2 = UVec2::new(12, 8);
const ALL_AROUND_RAYS: u32 = 48;

/// For each ray of a grid over the frame, the depth of what it meets.
fn depths(scene: &Scene, camera: &Camera, aspect: f32) -> impl Iterator<Item = Option<f32>> {
    let [right, up, forward] = camera.axes();
    grid(VIEW_RAYS).map(move |at| {
        let across = right * at.x * aspect + up * at.y;
        let hit = match camera.projection {
            Projection::Perspective { .. } => scene.look(camera.eye, forward + across * camera.spread()),
            Projection::Orthographic { half_height } => {
                scene.look(camera.eye + across * half_height, forward)
            }
        };
        hit.map(|hit| hit.distance)
    })
}

/// The median depth of what is in view, if anything is.
pub(crate) fn depth_in_view(scene: &Scene, camera: &Camera, aspect: f32) -> Option<f32> {
    median(depths(scene, camera, aspect).flatten())
}

/// The share of the frame that the scene covers.
pub(crate) fn coverage(scene: &Scene, camera: &Camera, aspect: f32) -> f32 {
    depths(scene, camera, aspect).flatten().count() as f32 / VIEW_RAYS.element_product() as f32
}

/// The median distance of the surfaces all around a point. Unlike the depth in view, it stays the same as the camera turns.
pub(crate) fn distance_around(scene: &Scene, point: Vec3) -> Option<f32> {
    median(
        fibonacci_sphere(ALL_AROUND_RAYS)
            .filter_map(|direction| Some(scene.look(point, direction)?.distance)),
    )
}

/// Whether a point has walls on most sides. A ground and a ceiling do not count, nor does a sky dome.
pub(crate) fn is_indoors(scene: &Scene, point: Vec3) -> bool {
    let is_wall = |step: &u32| {
        let level = Vec2::from_angle(2.0 * PI * (*step as f32 + 0.5) / ALL_AROUND_RAYS as f32);
        let hit = scene.look(point, Vec3::new(level.x, 0.0, level.y));
        hit.is_some_and(|hit| hit.distance < 2.0 * scene.bounds.radius())
    };
    2 * (0..ALL_AROUND_RAYS).filter(is_wall).count() as u32 > ALL_AROUND_RAYS
}

/// The camera that leads into the scene, if it has an inside. The file's own is preferred.
#[cfg(any(target_arch = "wasm32", test))]
pub(crate) fn inside_camera(scene: &Scene) -> Option<crate::settings::CameraChoice> {
    use crate::settings::CameraChoice::{File, Inside};
    let is_own_inside = scene.cameras.first().is_some_and(|own| is_indoors(scene, own.eye));
    if is_own_inside && !scene.viewpoints.first_camera_is_blind {
        Some(File(0))
    } else {
        scene.viewpoints.inside.map(|_| Inside)
    }
}

/// So many directions, spread evenly on a Fibonacci lattice.
pub(crate) fn fibonacci_sphere(count: u32) -> impl Iterator<Item = Vec3> {
    let golden_angle = PI * (3.0 - 5.0_f32.sqrt());
    (0..count).map(move |index| {
        let height = (2 * index + 1) as f32 / count as f32 - 1.0;
        let around = Vec2::from_angle(golden_angle * index as f32) * (1.0 - height * height).sqrt();
        Vec3::new(around.x, height, around.y)
    })
}
