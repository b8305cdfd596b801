//! Figures averaged along a camera path. The command and the page both run this.

use std::f32::consts::TAU;

use glam::{DVec3, Quat, Vec3};
use serde_json::{Map, Value, json};

use super::Comparison;
use crate::camera::{Camera, radius};
use crate::error::{Error, Result};
use crate::headbox::auto_side;
use crate::metrics::Figures;
use crate::render::Renderer;
use crate::settings::Settings;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Path {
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
            "turn" => Ok(Self::Turn),
            "orbit" => Ok(Self::Orbit),
            "fly" => Ok(Self::Fly),
            "sway" => Ok(Self::Sway),
            "walk" => Ok(Self::Walk),
            "scatter" => Ok(Self::Scatter),
            _ => Err(Error::new(format!(
                "path cannot be \"{text}\". Use turn, orbit, fly, sway, walk or scatter."
            ))),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Course {
    pub path: Path,
    pub frames: u32,
    /// How much of the path's full circle is taken.
    pub degrees: f32,
    pub flip: bool,
    /// Whether the first frame starts from settled light and the atlas of its headbox, rather than from nothing.
    pub settled: bool,
}

/// A GPU that idles between single frames slows its clock, so each measure repeats its frame for about this
/// many milliseconds.
const BURST_MS: f64 = 100.0;
const MOST_REPEATS: u32 = 16;
/// How far a sway goes to each side, as a share of the scene's radius.
const SWAY: f32 = 0.01;
/// How far a walk goes, in the same units.
const WALK: f32 = 0.1;

/// A run in progress: call [`Bench::step`] until it is done, or drop it to cancel.
pub(crate) struct Bench {
    pub renderer: Renderer,
    comparison: Option<Comparison>,
    settings: Settings,
    start: Camera,
    course: Course,
    /// How many times each frame is drawn.
    repeats: u32,
    frames: Vec<Figures>,
    eyes: Vec<DVec3>,
}

impl Bench {
    /// Draws the warm-up frames, which build the pipelines and buffers, and tell how long a frame takes.
    pub async fn new(mut renderer: Renderer, settings: &Settings, course: Course) -> Result<Self> {
        let start = renderer.scene.camera(settings)?;
        // The first one's time includes compiling, and reuse builds more on the second.
        let mut frame_ms = 0.0;
        for _ in 0..2 {
            renderer.render(settings)?;
            frame_ms = renderer.figures().await?.ms["frame"];
        }
        let most_repeats = if renderer.last()?.recipe.traced { 1 } else { MOST_REPEATS };
        let repeats = ((BURST_MS / frame_ms).ceil() as u32).clamp(1, most_repeats);
        if course.settled {
            renderer.settle(settings).await?;
        } else {
            renderer.forget();
        }
        let mut comparison = course.flip.then(|| Comparison::new(&renderer));
        if let Some(comparison) = &mut comparison {
            comparison.draw_forward(settings, 1)?;
            comparison.reference.times().await?;
        }
        Ok(Self {
            renderer,
            comparison,
            settings: settings.clone(),
            start,
            course,
            repeats,
            frames: Vec::new(),
            eyes: Vec::new(),
        })
    }

    #[cfg(not(target_arch = "wasm32"))]
    pub fn is_done(&self) -> bool {
        self.frames_done() == self.course.frames
    }

    pub fn frames_done(&self) -> u32 {
        self.frames.len() as u32
    }

    /// Draws and measures the next frame.
    pub async fn step(&mut self) -> Result<()> {
        let scene = &self.renderer.scene.model;
        let turns = self.course.degrees / 360.0 * self.frames_done() as f32 / self.course.frames as f32;
        let side = self.settings.headbox.given().filter(|side| *side > 0.0).unwrap_or(auto_side(scene));
        let scattered = side * scattered_point(self.frames_done());
        let (eye, target) = along(self.course.path, &self.start, radius(&scene.bounds), turns, scattered);
        self.eyes.push(scene.origin + eye.as_dvec3());
        let settings = Camera { eye, target, ..self.start }.in_settings(scene, &self.settings);

        self.renderer.render_times(&settings, self.repeats)?;
        let mut figures = self.renderer.figures().await?;
        if let Some(comparison) = &mut self.comparison {
            comparison.draw_forward(&self.renderer.measured_view(&settings), self.repeats)?;
            // Read before the comparison is submitted, which a time by the clock would include.
            figures.forward_ms = Some(comparison.reference.times().await?["frame"]);
            comparison.settle().await?;
            figures.flip = Some(comparison.flip(self.renderer.measured()?)?.await?);
        }
        self.frames.push(figures);
        Ok(())
    }

    /// The mean of every figure, what was run, and each frame's own figures under `per_frame`.
    pub fn report(&self) -> Value {
        let mut frames: Vec<_> = self.frames.iter().map(|figures| json!(figures)).collect();
        let mut report = mean(&frames.iter().collect::<Vec<_>>());
        let settings = Settings { size: Some(self.settings.frame_size()), ..self.settings.clone() };
        let reusing: Vec<_> =
            frames.iter().map(|frame| &frame["reused"]).filter(|share| **share != 0.0).collect();
        if !reusing.is_empty() {
            report["reused_between_refreshes"] = mean(&reusing);
        }
        report["settings"] = settings.values().collect();
        report["path"] = json!(self.course.path);
        report["frames"] = frames.len().into();
        report["repeats"] = self.repeats.into();
        report["degrees"] = self.course.degrees.into();
        frames.iter_mut().zip(&self.eyes).for_each(|(frame, eye)| frame["eye"] = json!(eye));
        report["per_frame"] = frames.into();
        report
    }
}

/// A point of the R3 sequence (Roberts 2018), in a cube of side 1 about the origin.
fn scattered_point(index: u32) -> Vec3 {
    const STEPS: DVec3 = DVec3::new(0.819_172_513_4, 0.671_043_606_7, 0.549_700_477_9);
    ((STEPS * f64::from(index + 1) + 0.5).fract() - 0.5).as_vec3()
}

/// The eye and the target after `turns` of the path's full circle, or moved by `scattered`.
fn along(path: Path, start: &Camera, scene_radius: f32, turns: f32, scattered: Vec3) -> (Vec3, Vec3) {
    let sight = Quat::from_rotation_y(turns * TAU) * (start.target - start.eye);
    match path {
        Path::Turn => (start.eye, start.eye + sight),
        Path::Orbit => (start.target - sight, start.target),
        Path::Fly => {
            let [right, up, forward] = start.axes();
            let stops = [[0.0, 0.0, 0.0], [0.03, 0.02, 0.2], [0.0, 0.06, 0.4], [-0.03, 0.03, 0.2]]
                .map(|[x, y, z]| start.eye + (right * x + up * y + forward * z) * scene_radius);
            let eye = catmull_rom(&stops, turns);
            (eye, eye + sight)
        }
        Path::Walk => {
            let offset = start.axes()[2] * (turns * WALK * scene_radius);
            (start.eye + offset, start.target + offset)
        }
        Path::Scatter => (start.eye + scattered, start.target + scattered),
        Path::Sway => {
            let triangle_wave = 1.0 - (4.0 * (turns + 0.25).rem_euclid(1.0) - 2.0).abs();
            let offset = start.axes()[0] * (triangle_wave * SWAY * scene_radius);
            (start.eye + offset, start.target + offset)
        }
    }
}

fn catmull_rom(stops: &[Vec3; 4], turns: f32) -> Vec3 {
    let position = turns.rem_euclid(1.0) * 4.0;
    let (leg, t) = (position as usize, position.fract());
    let [a, b, c, d] = [3, 0, 1, 2].map(|offset| stops[(leg + offset) % 4]);
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}

/// Numbers are averaged and lists are merged; text is the same in every frame.
fn mean(values: &[&Value]) -> Value {
    match values.first() {
        Some(first) if values.iter().all(|value| value == first) => (*first).clone(),
        Some(Value::Number(_)) => {
            json!(values.iter().filter_map(|value| value.as_f64()).sum::<f64>() / values.len() as f64)
        }
        Some(Value::Array(_)) => {
            let mut merged = Vec::new();
            for item in values.iter().filter_map(|value| value.as_array()).flatten() {
                if !merged.contains(item) {
                    merged.push(item.clone());
                }
            }
            merged.into()
        }
        _ => {
            let keys = values.iter().filter_map(|value| value.as_object()).flat_map(Map::keys);
            let keys: std::collections::BTreeSet<_> = keys.collect();
            let field =
                |key: &String| mean(&values.iter().filter_map(|value| value.get(key)).collect::<Vec<_>>());
            keys.into_iter().map(|key| (key.clone(), field(key))).collect()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Projection;

    #[test]
    fn paths_start_at_the_camera_and_turn_about_y() {
        let projection = Projection::Perspective { fov: 1.0 };
        let start = Camera {
            eye: Vec3::new(1.0, 2.0, 3.0),
            target: Vec3::new(3.0, 2.0, 3.0),
            up: Vec3::Y,
            projection,
            near: None,
            far: None,
        };
        let along = |path, start, radius, turns| along(path, start, radius, turns, Vec3::ZERO);
        let near = |(eye, target): (Vec3, Vec3), expected: [Vec3; 2]| {
            assert!(
                eye.abs_diff_eq(expected[0], 1e-5) && target.abs_diff_eq(expected[1], 1e-5),
                "{eye} {target}"
            );
        };
        for path in [Path::Turn, Path::Orbit, Path::Fly, Path::Sway, Path::Walk] {
            near(along(path, &start, 10.0, 0.0), [start.eye, start.target]);
        }
        near(along(Path::Turn, &start, 10.0, 0.25), [start.eye, Vec3::new(1.0, 2.0, 1.0)]);
        near(along(Path::Orbit, &start, 10.0, 0.5), [Vec3::new(5.0, 2.0, 3.0), start.target]);
        for (turns, right) in [(0.125, 0.05), (0.25, 0.1), (0.5, 0.0), (0.75, -0.1), (1.0, 0.0)] {
            near(
                along(Path::Sway, &start, 10.0, turns),
                [start.eye, start.target].map(|at| at + Vec3::Z * right),
            );
        }
        near(along(Path::Walk, &start, 10.0, 0.5), [start.eye, start.target].map(|at| at + Vec3::X / 2.0));
        near(along(Path::Fly, &start, 10.0, 0.5), [Vec3::new(5.0, 2.6, 3.0), Vec3::new(3.0, 2.6, 3.0)]);
    }

    #[test]
    fn reports_average_numbers_and_merge_warnings() {
        let first = json!({"adapter": "a", "ms": {"frame": 1.0}, "warnings": ["x"]});
        let second = json!({"adapter": "a", "ms": {"frame": 2.0}, "reused": 0.9, "warnings": ["x", "y"]});
        let expected = json!({"adapter": "a", "ms": {"frame": 1.5}, "reused": 0.9, "warnings": ["x", "y"]});
        assert_eq!(mean(&[&first, &second]), expected);
    }
}
