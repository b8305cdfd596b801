//! The directions that a headbox serves, as parts of the faces of a cube around the eye.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{Vec2, Vec3};

/// Past this angle from the middle, one plane would spend more pixels on its edges than further faces do.
pub(super) const WIDEST_HALF_ANGLE: f32 = 58.0;
/// A face is tested at so many steps along each axis.
const STEPS: i32 = 16;

/// Each with its forward and its up, in the camera's axes: right, up and forward.
pub(crate) const CUBE: [[Vec3; 2]; 6] = [
    [Vec3::Z, Vec3::Y],
    [Vec3::NEG_X, Vec3::Y],
    [Vec3::X, Vec3::Y],
    [Vec3::Y, Vec3::NEG_Z],
    [Vec3::NEG_Y, Vec3::Z],
    [Vec3::NEG_Z, Vec3::Y],
];

/// A rectangle on a plane that lies 1 from the eye.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Face {
    pub forward: Vec3,
    pub up: Vec3,
    /// To the right and upward, from the plane's middle.
    pub low: Vec2,
    pub high: Vec2,
}

impl Face {
    pub fn direction(&self, point: Vec2) -> Vec3 {
        self.forward + self.up.cross(self.forward) * point.x + self.up * point.y
    }
}

/// Those that cover a frustum however it turns by up to `turn` radians. `spread` is half of its size at a distance of 1.
pub(super) fn covering(spread: Vec2, turn: f32) -> Vec<Face> {
    let [forward, up] = CUBE[0];
    // A corner's ray sweeps a cone, which reaches farther to the side the higher the corner lies.
    let widened = |own: f32, other: f32| {
        let cos_elevation = (other * own.atan().cos()).atan().cos();
        own.atan() + (turn.min(FRAC_PI_2).sin() / cos_elevation).min(1.0).asin()
    };
    let half_angles = Vec2::new(widened(spread.x, spread.y), widened(spread.y, spread.x));
    if turn == 0.0 || half_angles.max_element() <= WIDEST_HALF_ANGLE.to_radians() {
        let high = if turn == 0.0 { spread } else { half_angles.map(f32::tan) };
        return vec![Face { forward, up, low: -high, high }];
    }
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
        .map(|signs| (spread * Vec2::from(signs)).extend(1.0).normalize());
    let step = 2.0 / STEPS as f32;
    let needed_part = |[forward, up]: [Vec3; 2]| {
        let whole = Face { forward, up, low: Vec2::NEG_ONE, high: Vec2::ONE };
        let points =
            (0..=STEPS).flat_map(|x| (0..=STEPS).map(move |y| Vec2::new(x as f32, y as f32) * step - 1.0));
        // Each point stands for the square around it.
        let needed = points.filter(|point| {
            angle_to(&corners, whole.direction(*point).normalize())
                <= turn + 0.71 * step / point.extend(1.0).length()
        });
        let (low, high) = needed.map(|point| (point, point)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        Some(Face {
            low: (low - step / 2.0).max(whole.low),
            high: (high + step / 2.0).min(whole.high),
            ..whole
        })
    };
    let mut faces = Vec::from_iter(CUBE.into_iter().filter_map(needed_part));
    // A wide frame's pixels are finer toward its edges than a side face's, so the front face holds all of the frame.
    if turn < PI || spread.max_element() > WIDEST_HALF_ANGLE.to_radians().tan() {
        let high = faces[0].high.max(spread);
        (faces[0].low, faces[0].high) = (-high, high);
    }
    faces
}

/// From a unit direction to the nearest one in the frustum with these corners.
fn angle_to(corners: &[Vec3; 4], direction: Vec3) -> f32 {
    let sides = [0, 1, 2, 3].map(|index| (corners[index], corners[(index + 1) % 4]));
    if sides.iter().all(|(from, to)| from.cross(*to).dot(direction) >= 0.0) {
        return 0.0;
    }
    let to_side = |(from, to): (Vec3, Vec3)| {
        let normal = from.cross(to).normalize();
        let is_abreast = from.cross(direction).dot(normal) > 0.0 && direction.cross(to).dot(normal) > 0.0;
        if is_abreast { normal.dot(direction).abs().min(1.0).asin() } else { from.angle_between(direction) }
    };
    sides.map(to_side).into_iter().fold(f32::MAX, f32::min)
}

#[cfg(test)]
mod tests {
    use glam::Quat;

    use super::*;

    #[test]
    fn every_ray_of_a_turned_frustum_meets_a_face() {
        let mut random = fastrand::Rng::with_seed(27);
        let mut signed = || 2.0 * random.f32() - 1.0;
        for degrees in [0.0, 1.0, 5.0, 12.0, 30.0, 60.0, 100.0, 180.0_f32] {
            for _ in 0..20 {
                let spread = Vec2::new(signed(), signed()).map(|octaves| 0.5 * (3.0 * octaves).exp2());
                let faces = covering(spread, degrees.to_radians());
                for _ in 0..200 {
                    let axis = Vec3::new(signed(), signed(), signed()).normalize();
                    let ray = (spread
                        * (1.5 * Vec2::new(signed(), signed())).clamp(Vec2::NEG_ONE, Vec2::ONE))
                    .extend(1.0);
                    let turned = Quat::from_axis_angle(axis, degrees.to_radians()) * ray;
                    let meets = |face: &Face| {
                        let depth = turned.dot(face.forward);
                        let point =
                            Vec2::new(turned.dot(face.up.cross(face.forward)), turned.dot(face.up)) / depth;
                        depth > 0.0 && point.clamp(face.low, face.high).abs_diff_eq(point, 1e-4)
                    };
                    assert!(faces.iter().any(meets), "{degrees}° of {spread}: {turned}");
                }
            }
        }
        let counts = [0.0, 5.0, 30.0, 180.0_f32]
            .map(|degrees| covering(Vec2::new(1.0, 0.58), degrees.to_radians()).len());
        assert_eq!(counts, [1, 1, 5, 6]);
    }
}
