//! A model's outermost points, and the camera that frames them.

use glam::{IVec3, Vec2, Vec3};

use super::{Bounds, radius};

/// How much of the frame's width or height a framed model takes.
const FILL: f32 = 0.92;

/// An approximate convex hull.
#[derive(Clone, Default)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Hull {
    pub points: Vec<Vec3>,
    pub bounds: Bounds,
}

impl Hull {
    /// Takes the outermost points along 98 directions, which come within 4% of a ball's outline.
    pub fn around(points: &[Vec3]) -> Self {
        let steps = (0..125).map(|index| IVec3::new(index % 5, index / 5 % 5, index / 25) - 2);
        let outermost = |direction: Vec3| {
            let first = *points.first()?;
            // Measuring from the best point so far would make each step wait for the last.
            let (mut best, mut furthest) = (first, 0.0);
            for &point in points {
                let distance = direction.dot(point - first);
                if distance > furthest {
                    (best, furthest) = (point, distance);
                }
            }
            Some(best)
        };
        let outer = steps.filter(|step| step.abs().max_element() == 2);
        let points: Vec<_> = outer.filter_map(|step| outermost(step.as_vec3())).collect();
        Self { bounds: Bounds::around(points.iter().copied()).unwrap_or_default(), points }
    }

    /// The eye and the target that just frame it from the direction `back`. `spread` is half of the frame's size at a
    /// distance of 1.
    pub fn framing(&self, back: Vec3, spread: Vec2) -> [Vec3; 2] {
        let corners = self.bounds.corners();
        let points = if self.points.is_empty() { &corners[..] } else { &self.points };
        let (center, [right, up, forward]) = (self.bounds.center(), upright_axes(-back));
        // Pushes each pair of the frustum's sides in until they touch. They meet where the eye would fit that axis.
        let fit = |axis: Vec3, slope: f32| {
            let touch = |side: Vec3| {
                points
                    .iter()
                    .map(|point| (*point - center).dot(side - forward * slope))
                    .fold(f32::MIN, f32::max)
            };
            let (high, low) = (touch(axis), touch(-axis));
            (axis * (high - low) / 2.0, (high + low) / (2.0 * slope))
        };
        let ((across, wide), (above, tall)) = (fit(right, FILL * spread.x), fit(up, FILL * spread.y));
        let target = center + across + above;
        [target - forward * wide.max(tall).max(radius(&self.bounds) / 4.0), target]
    }
}

/// Right, up and forward, for a camera that looks along `sight` and does not roll.
pub(super) fn upright_axes(sight: Vec3) -> [Vec3; 3] {
    let forward = sight.normalize_or(Vec3::NEG_Z);
    let right = forward.cross(Vec3::Y).normalize_or(Vec3::X);
    [right, right.cross(forward), forward]
}
