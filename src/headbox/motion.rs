//! A camera's step from one frame to the next, and where more such steps would take it.

use glam::{Quat, Vec3};

use super::Headbox;
use crate::camera::Camera;

/// A box that is crossed in fewer frames than this costs more to make than it saves.
const LEAST_CROSSING_FRAMES: f32 = 10.0;
/// A new box lies this share of its half width ahead of where the camera enters it.
const LEAD: f32 = 0.8;

pub(crate) struct Motion {
    camera: Camera,
    step: Vec3,
    /// The axis, times the angle in radians.
    turn: Vec3,
    /// The share of the box's half width, or of its room to turn, that one step takes.
    speed: f32,
}

impl Motion {
    pub fn new(headbox: &Headbox, last: &Camera, camera: &Camera) -> Self {
        let [from, to] = [last, camera].map(Camera::basis);
        let turn = Quat::from_mat3(&(to * from.transpose()));
        // For the small angles that matter, the sine is the angle.
        let turn = 2.0 * turn.xyz() * turn.w.signum();
        Self { camera: *camera, step: camera.eye - last.eye, turn, speed: headbox.distance(last, camera) }
    }

    pub fn is_too_fast(&self) -> bool {
        self.speed * LEAST_CROSSING_FRAMES > 2.0
    }

    pub fn after(&self, frames: f32) -> Camera {
        let eye = self.camera.eye + self.step * frames;
        let sight = Quat::from_scaled_axis(self.turn * frames) * (self.camera.target - self.camera.eye);
        Camera { eye, target: eye + sight, ..self.camera }
    }

    /// The middle of the box that the camera enters after so many frames, and then stays in for longest.
    pub fn box_entered_after(&self, frames: u32) -> Camera {
        self.after(frames as f32 + LEAD / self.speed.max(1e-3))
    }
}
