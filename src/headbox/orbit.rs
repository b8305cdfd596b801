//! Key views that look at an object from all sides.

use std::f32::consts::FRAC_PI_2;

use glam::{Vec2, Vec3};

use super::Face;
use crate::camera::Camera;
use crate::probe::fibonacci_sphere;
use crate::scene::Projection;

/// In radii. From this far, an object's near and far parts get about the same pixels.
const EYE_DISTANCE: f32 = 6.0;

/// The sphere around an object.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Orbit {
    pub center: Vec3,
    pub radius: f32,
}

impl Orbit {
    /// From the centre to each eye.
    pub fn distance(&self) -> f32 {
        EYE_DISTANCE * self.radius
    }

    /// Half of the sphere's width in a key view, at a depth of 1.
    pub(super) fn spread(&self) -> f32 {
        EYE_DISTANCE.recip().asin().tan()
    }

    /// These are in the scene's axes.
    pub(super) fn faces(&self, count: u32) -> Vec<Face> {
        let high = Vec2::splat(self.spread());
        let face = |forward: Vec3| Face { forward, up: forward.any_orthonormal_vector(), low: -high, high };
        fibonacci_sphere(count).map(face).collect()
    }

    /// Its near plane cuts away a sky dome, or whatever else lies between the eye and the object.
    pub(super) fn camera(&self, face: &Face) -> Camera {
        Camera {
            eye: self.center - face.forward * self.distance(),
            target: self.center,
            up: face.up,
            projection: Projection::Perspective { fov: FRAC_PI_2 },
            near: Some(self.distance() - 1.05 * self.radius),
            far: None,
            skew: 0.0,
        }
    }
}
