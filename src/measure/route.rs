//! The camera paths of the benchmark.

use std::f32::consts::TAU;

use glam::{DVec3, Quat, Vec3};

use crate::camera::{Camera, aspect};
use crate::error::{Error, Result};
use crate::headbox::auto_side;
use crate::probe;
use crate::scene::{Scene, radius};
use crate::settings::Settings;

/// How far a sway goes to each side, as a share of the scene's radius.
const SWAY: f32 = 0.01;
/// How far a walk goes, in the same units.
const WALK: f32 = 0.1;
/// An automatic path is tried at so many stops, and keeps this share of what the first frame covers in view at each.
const TRIED_STOPS: u32 = 12;
const LEAST_COVERAGE: f32 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Path {
    /// A turn inside a place and an orbit around an object, or a sway if neither keeps the scene in view.
    Auto,
    /// The target swings around the eye.
    Turn,
    /// The eye swings around the target.
    Orbit,
    /// The camera follows a closed spline, out along its line of sight and back.
    Fly,
    /// The camera slides to its right, to its left and back, at a steady speed.
    Sway,
    /// The camera goes straight ahead, at a steady speed.
    Walk,
    /// The eye jumps to evenly scattered points of the headbox, or of the automatic one if there is none.
    Scatter,
}

impl std::str::FromStr for Path {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "auto" => Ok(Self::Auto),
            "turn" => Ok(Self::Turn),
            "orbit" => Ok(Self::Orbit),
            "fly" => Ok(Self::Fly),
            "sway" => Ok(Self::Sway),
            "walk" => Ok(Self::Walk),
            "scatter" => Ok(Self::Scatter),
            _ => Err(Error::new(format!(
                "path cannot be \"{text}\". Use auto, turn, orbit, fly, sway, walk or scatter."
            ))),
        }
    }
}

/// A path through one scene, from one camera.
#[derive(Clone, Copy)]
pub(crate) struct Route {
    /// This is never `Auto`.
    pub path: Path,
    pub start: Camera,
    scene_radius: f32,
    headbox_side: f32,
}

impl Route {
    pub fn new(path: Path, scene: &Scene, start: Camera, settings: &Settings) -> Self {
        let aspect = aspect(settings.frame_size());
        let given_side = settings.headbox.given().filter(|side| *side > 0.0);
        let headbox_side = given_side.unwrap_or_else(|| auto_side(scene, &start, aspect));
        let route = |path| Self { path, start, scene_radius: radius(&scene.bounds), headbox_side };
        if path != Path::Auto {
            return route(path);
        }
        let coverage = |route: &Self, stop: u32| {
            probe::coverage(scene, &route.camera(stop as f32 / TRIED_STOPS as f32, stop), aspect)
        };
        let keeps_in_view = |route: &Self| {
            let least = LEAST_COVERAGE * coverage(route, 0);
            (1..TRIED_STOPS).all(|stop| coverage(route, stop) >= least)
        };
        let preferred: &[_] =
            if probe::is_indoors(scene, start.eye) { &[Path::Turn, Path::Orbit] } else { &[Path::Orbit] };
        preferred.iter().copied().map(route).find(keeps_in_view).unwrap_or(route(Path::Sway))
    }

    /// The camera of a frame, after `turns` of the path's full circle.
    pub fn camera(&self, turns: f32, frame: u32) -> Camera {
        let Self { start, scene_radius, .. } = *self;
        let sight = Quat::from_rotation_y(turns * TAU) * (start.target - start.eye);
        let [right, up, forward] = start.axes();
        match self.path {
            Path::Auto | Path::Turn => Camera { target: start.eye + sight, ..start },
            Path::Orbit => Camera { eye: start.target - sight, ..start },
            Path::Fly => {
                let stops = [[0.0, 0.0, 0.0], [0.03, 0.02, 0.2], [0.0, 0.06, 0.4], [-0.03, 0.03, 0.2]]
                    .map(|[x, y, z]| start.eye + (right * x + up * y + forward * z) * scene_radius);
                let eye = catmull_rom(&stops, turns);
                Camera { eye, target: eye + sight, ..start }
            }
            Path::Walk => start.moved(forward * (turns * WALK * scene_radius)),
            Path::Scatter => start.moved(self.headbox_side * scattered_point(frame)),
            Path::Sway => {
                let triangle_wave = 1.0 - (4.0 * (turns + 0.25).rem_euclid(1.0) - 2.0).abs();
                start.moved(right * (triangle_wave * SWAY * scene_radius))
            }
        }
    }
}

/// A point of the R3 sequence (Roberts 2018), in a cube of side 1 about the origin.
fn scattered_point(index: u32) -> Vec3 {
    const STEPS: DVec3 = DVec3::new(0.819_172_513_4, 0.671_043_606_7, 0.549_700_477_9);
    ((STEPS * f64::from(index + 1) + 0.5).fract() - 0.5).as_vec3()
}

fn catmull_rom(stops: &[Vec3; 4], turns: f32) -> Vec3 {
    let position = turns.rem_euclid(1.0) * 4.0;
    let (leg, t) = (position as usize, position.fract());
    let [a, b, c, d] = [3, 0, 1, 2].map(|offset| stops[(leg + offset) % 4]);
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Projection;

    #[test]
    fn paths_start_at_the_camera_and_turn_about_y() {
        let start = Camera {
            eye: Vec3::new(1.0, 2.0, 3.0),
            target: Vec3::new(3.0, 2.0, 3.0),
            up: Vec3::Y,
            projection: Projection::Perspective { fov: 1.0 },
            near: None,
            far: None,
            skew: 0.0,
        };
        let assert_at = |path, turns, expected: [Vec3; 2]| {
            let Camera { eye, target, .. } =
                Route { path, start, scene_radius: 10.0, headbox_side: 0.0 }.camera(turns, 0);
            assert!(
                eye.abs_diff_eq(expected[0], 1e-5) && target.abs_diff_eq(expected[1], 1e-5),
                "{eye} {target}"
            );
        };
        for path in [Path::Turn, Path::Orbit, Path::Fly, Path::Sway, Path::Walk] {
            assert_at(path, 0.0, [start.eye, start.target]);
        }
        assert_at(Path::Turn, 0.25, [start.eye, Vec3::new(1.0, 2.0, 1.0)]);
        assert_at(Path::Orbit, 0.5, [Vec3::new(5.0, 2.0, 3.0), start.target]);
        for (turns, right) in [(0.125, 0.05), (0.25, 0.1), (0.5, 0.0), (0.75, -0.1), (1.0, 0.0)] {
            assert_at(Path::Sway, turns, [start.eye, start.target].map(|at| at + Vec3::Z * right));
        }
        assert_at(Path::Walk, 0.5, [start.eye, start.target].map(|at| at + Vec3::X / 2.0));
        assert_at(Path::Fly, 0.5, [Vec3::new(5.0, 2.6, 3.0), Vec3::new(3.0, 2.6, 3.0)]);
    }
}
