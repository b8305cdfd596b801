//! Moves the camera and the view of the atlas.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{DVec3, Quat, Vec2, Vec3};

use super::gestures::Motion;
use crate::camera::{Camera, starting_camera};
use crate::probe;
use crate::scene::radius;
use crate::scene::{Projection, Scene};
use crate::settings::{CameraChoice, Settings};

/// In radii of the scene: a second's flight, and how near zooming comes before it pushes the target on.
const FLIGHT_SPEED: f32 = 0.25;
const NEAREST: f32 = 0.02;
const FARTHEST: f32 = 100.0;
/// On a wide site, the first two take a radius of at most this many times the distance to the eye's surroundings.
const WIDEST_PLACE: f32 = 10.0;

/// The settings that put `camera` where `motion` takes it, on a canvas of this `height` in CSS pixels.
pub(super) fn steer(
    scene: &Scene,
    settings: &Settings,
    camera: &Camera,
    motion: &Motion,
    height: f32,
) -> Vec<(&'static str, String)> {
    let surroundings =
        probe::distance_around(scene, camera.eye).map_or(f32::MAX, |distance| WIDEST_PLACE * distance);
    let size = radius(&scene.bounds).min(surroundings).max(1e-4 * radius(&scene.bounds));
    let (mut eye, mut target) = (camera.eye, camera.target);
    let distance = eye.distance(target);
    let half_height = match camera.projection {
        Projection::Perspective { fov } => distance * (fov / 2.0).tan(),
        Projection::Orthographic { half_height } => half_height,
    };
    let [right, up, forward] = camera.axes();

    let shift = (up * motion.pan.y - right * motion.pan.x) * 2.0 * half_height / height
        + (right * motion.fly.x + Vec3::Y * motion.fly.y + forward * motion.fly.z) * FLIGHT_SPEED * size;
    (eye, target) = (eye + shift, target + shift);
    target = eye + turned(target - eye, -motion.look / height * 2.0 * (half_height / distance).atan(), right);
    eye = target - turned(target - eye, motion.drag / height * PI * 0.6, right);

    let sight = (target - eye).normalize();
    let wanted = (distance * (-motion.zoom).exp()).min(distance.max(FARTHEST * radius(&scene.bounds)));
    eye = target - sight * wanted;
    target = eye + sight * wanted.max(distance.min(NEAREST * size));

    // Enough digits for a slow drift, and few enough for a short link.
    let digits = (4.0 - f64::from(size.min(wanted)).log10()).ceil().clamp(0.0, 40.0) as usize;
    let spell = |point: Vec3| {
        let DVec3 { x, y, z } = scene.origin + point.as_dvec3();
        format!("{x:.digits$},{y:.digits$},{z:.digits$}")
    };
    let mut changes = vec![("eye", spell(eye)), ("target", spell(target))];
    if settings.eye.is_none()
        && settings.camera.is_none()
        && starting_camera(scene, settings) == CameraChoice::File(0)
    {
        // Keeps the lens of the file's camera.
        changes.push(("camera", "0".into()));
    }
    if matches!(camera.projection, Projection::Orthographic { .. }) && motion.zoom != 0.0 {
        // Coming closer changes nothing in an orthographic view, so it gives way to a lens that shows as much.
        let fov = (2.0 * (half_height / distance).atan()).to_degrees().clamp(1.0, 170.0);
        changes.push(("fov", format!("{fov:.2}")));
    }
    changes
}

/// Turns a line of sight to the right and down by these angles, stopping short of the poles.
fn turned(sight: Vec3, angles: Vec2, right: Vec3) -> Vec3 {
    const STEEPEST: f32 = FRAC_PI_2 - 0.02;
    if angles == Vec2::ZERO {
        return sight;
    }
    let pitch = sight.normalize().y.clamp(-1.0, 1.0).asin();
    let axis = sight.cross(Vec3::Y).try_normalize().unwrap_or(right);
    let tilt = Quat::from_axis_angle(axis, (pitch - angles.y).clamp(-STEEPEST, STEEPEST) - pitch);
    Quat::from_rotation_y(-angles.x) * tilt * sight
}

/// The part of the atlas that its canvas shows, in fractions of the atlas's side.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Window {
    pub corner: Vec2,
    /// Its width, and that when it is zoomed out. Its height follows from the canvas's shape.
    pub side: f32,
    pub widest: f32,
}

impl Window {
    pub fn zoomed_out(widest: f32) -> Self {
        Self { corner: Vec2::ZERO, side: widest, widest }
    }

    /// `anchor` stays in place. It and `step` are in the same unit as the `canvas`'s size.
    pub fn moved(self, step: Vec2, zoom: f32, anchor: Vec2, canvas: Vec2, texels: u32) -> Self {
        const FEWEST_TEXELS: f32 = 12.0;
        let side = (self.side * (-zoom).exp()).max(FEWEST_TEXELS / texels as f32).min(self.widest);
        let corner = self.corner + (anchor * (self.side - side) - step * side) / canvas.x;
        Self { corner: corner.clamp(Vec2::ZERO, canvas / canvas.x * (self.widest - side)), side, ..self }
    }
}
