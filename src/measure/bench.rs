//! Figures averaged along a camera path. The command and the page both run this.

use glam::DVec3;
use serde_json::{Map, Value, json};

use super::Comparison;
use super::route::{Path, Route};
use crate::camera::camera_warning;
use crate::error::Result;
use crate::metrics::Figures;
use crate::render::Renderer;
use crate::settings::Settings;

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
/// The warm-up draws this many frames from along the path. A driver may compile a shader only once it has work.
const WARM_UP_FRAMES: u32 = 8;

/// A run in progress: call [`Bench::step`] until it is done, or drop it to cancel.
pub(crate) struct Bench {
    pub renderer: Renderer,
    comparison: Option<Comparison>,
    settings: Settings,
    course: Course,
    route: Route,
    warm_up_frames_left: u32,
    /// How many times each frame is drawn.
    repeats: u32,
    frames: Vec<Figures>,
    eyes: Vec<DVec3>,
}

impl Bench {
    pub fn new(renderer: Renderer, settings: &Settings, course: Course) -> Result<Self> {
        let start = renderer.scene.camera(settings)?;
        Ok(Self {
            comparison: course.flip.then(|| Comparison::new(&renderer)),
            settings: settings.clone(),
            course,
            route: Route::new(course.path, &renderer.scene.model, start, settings),
            warm_up_frames_left: course.frames.min(WARM_UP_FRAMES) + 1,
            repeats: 1,
            frames: Vec::new(),
            eyes: Vec::new(),
            renderer,
        })
    }

    #[cfg(not(target_arch = "wasm32"))]
    pub fn is_done(&self) -> bool {
        self.frames_done() == self.course.frames
    }

    pub fn frames_done(&self) -> u32 {
        self.frames.len() as u32
    }

    /// Draws the next frame. Returns whether it was measured, which those of the warm-up are not.
    pub async fn step(&mut self) -> Result<bool> {
        if self.warm_up_frames_left > 0 {
            return self.warm_up().await.map(|()| false);
        }
        let (settings, eye) = self.frame_settings(self.frames_done());
        self.renderer.render_times(&settings, self.repeats)?;
        let mut figures = self.renderer.figures().await?;
        if let Some(comparison) = &mut self.comparison {
            comparison.draw_forward(&self.renderer, &settings, self.repeats)?;
            // Read before the comparison is submitted, which a time by the clock would include.
            figures.forward_ms = Some(comparison.reference.times().await?["frame"]);
            comparison.settle().await?;
            figures.flip = Some(comparison.flip(self.renderer.measured()?)?.await?);
        }
        self.frames.push(figures);
        self.eyes.push(eye);
        Ok(true)
    }

    /// Goes back along the path, which builds its pipelines and buffers. The start is drawn twice, since reuse builds
    /// more on a second frame, and that one tells how long a frame takes.
    async fn warm_up(&mut self) -> Result<()> {
        self.warm_up_frames_left -= 1;
        let stop = self.warm_up_frames_left.saturating_sub(1);
        let (settings, _) =
            self.frame_settings(stop * self.course.frames / self.course.frames.min(WARM_UP_FRAMES));
        if self.warm_up_frames_left == 1 && self.renderer.effective(&settings).has_headbox() {
            // The way back may have been too fast for a headbox, so the start is drawn once more.
            self.renderer.render(&settings)?;
        }
        self.renderer.render(&settings)?;
        let frame_ms = self.renderer.figures().await?.ms["frame"];
        if self.warm_up_frames_left > 0 {
            let Some(comparison) = &mut self.comparison else { return Ok(()) };
            comparison.draw_forward(&self.renderer, &settings, 1)?;
            return comparison.reference.times().await.map(drop);
        }
        let most_repeats = if self.renderer.last()?.recipe.traced { 1 } else { MOST_REPEATS };
        self.repeats = ((BURST_MS / frame_ms).ceil() as u32).clamp(1, most_repeats);
        self.renderer.rehearse_renewal()?;
        self.renderer.times().await?;
        self.renderer.history.forget();
        self.comparison.iter_mut().for_each(|comparison| comparison.reference.history.forget());
        if self.course.settled {
            let start = self.route.start.in_settings(&self.renderer.scene.model, &self.settings);
            self.renderer.settle(&start).await?;
        }
        Ok(())
    }

    /// With the frame's eye, in the file's coordinates.
    fn frame_settings(&self, frame: u32) -> (Settings, DVec3) {
        let scene = &self.renderer.scene.model;
        let camera =
            self.route.camera(self.course.degrees / 360.0 * frame as f32 / self.course.frames as f32, frame);
        (camera.in_settings(scene, &self.settings), scene.origin + camera.eye.as_dvec3())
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
        report["path"] = json!(self.route.path);
        let (scene, start) = (&self.renderer.scene.model, self.route.start);
        let [eye, target] = [start.eye, start.target].map(|point| scene.origin + point.as_dvec3());
        report["camera"] =
            json!({"eye": eye, "target": target, "fov": start.in_settings(scene, &settings).fov});
        if let Some(warnings) = report["warnings"].as_array_mut() {
            warnings.extend(camera_warning(scene, &self.settings).map(Value::from));
            warnings.extend(self.empty_frames_warning().map(Value::from));
        }
        report["frames"] = frames.len().into();
        report["repeats"] = self.repeats.into();
        report["degrees"] = self.course.degrees.into();
        frames.iter_mut().zip(&self.eyes).for_each(|(frame, eye)| frame["eye"] = json!(eye));
        report["per_frame"] = frames.into();
        report
    }

    fn empty_frames_warning(&self) -> Option<String> {
        let empty = self.frames.iter().filter(|frame| frame.covered_pixels == 0).count();
        let remedy = if self.course.path == Path::Auto {
            "Aim the camera at the scene"
        } else {
            "Choose the path auto"
        };
        (empty > 0).then(|| {
            format!("The scene is out of view in {empty} of {} frames, so the times and errors are too low. {remedy}.", self.frames.len())
        })
    }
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

    #[test]
    fn reports_average_numbers_and_merge_warnings() {
        let first = json!({"adapter": "a", "ms": {"frame": 1.0}, "warnings": ["x"]});
        let second = json!({"adapter": "a", "ms": {"frame": 2.0}, "reused": 0.9, "warnings": ["x", "y"]});
        let expected = json!({"adapter": "a", "ms": {"frame": 1.5}, "reused": 0.9, "warnings": ["x", "y"]});
        assert_eq!(mean(&[&first, &second]), expected);
    }
}
