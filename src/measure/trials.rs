//! Carries out the suite's trials, on one view of one scene.

use super::Comparison;
use super::route::{Path, Route};
use crate::error::Result;
use crate::render::Renderer;
use crate::settings::Settings;
use crate::trial::{Sample, Trial};

const ATLASING: [&str; 4] = ["charts", "boxes", "order", "pack"];

pub(crate) struct Trials {
    pub renderer: Renderer,
    comparison: Comparison,
    /// The camera, and what the scene was uploaded with.
    view: Settings,
}

impl Trials {
    pub fn new(renderer: Renderer, view: Settings) -> Self {
        Self { comparison: Comparison::new(&renderer), renderer, view }
    }

    /// The eye, the target and the field of view, rounded so that all devices agree on them.
    pub fn camera(&self) -> Result<String> {
        let scene = &self.renderer.scene;
        // A camera that frames the scene follows the frame's shape.
        let view = Settings { size: Some([16, 9].into()), ..self.view.clone() };
        let camera = scene.camera(&view)?;
        let [eye, target] = [camera.eye, camera.target].map(|point| scene.model.origin + point.as_dvec3());
        let fov = camera
            .in_settings(&scene.model, &view)
            .fov
            .map_or("orthographic".into(), |fov| format!("fov={fov:.0}"));
        Ok(format!(
            "eye={:.2},{:.2},{:.2} target={:.2},{:.2},{:.2} {fov}",
            eye.x, eye.y, eye.z, target.x, target.y, target.z
        ))
    }

    pub async fn run(&mut self, trial: &Trial) -> Result<Sample> {
        let mut settings = self.view.clone();
        trial.settings.iter().try_for_each(|(name, value)| settings.set(name, value))?;
        let (scene, renderer) = (self.renderer.scene.clone(), &mut self.renderer);
        let start = scene.camera(&settings)?;
        let has_headbox = renderer.effective(&settings).has_key_views();
        if has_headbox {
            // Another way of naming the camera would count as a change of settings, and make the atlas again.
            settings = start.in_settings(&scene.model, &settings);
        }
        renderer.render(&settings)?;
        let first_ms = if trial.times_first { Some(renderer.times().await?["frame"]) } else { None };
        if has_headbox {
            settings = Route::new(Path::Scatter, &scene.model, start, &settings)
                .camera(0.0, 1)
                .in_settings(&scene.model, &settings);
        }
        renderer.render_times(&settings, trial.repeats)?;
        let times = renderer.times().await?;
        let mut sample = Sample {
            ms: times["frame"],
            atlasing_ms: ATLASING.iter().map(|stage| times.get(stage)).sum(),
            first_ms,
            flip: None,
        };
        if trial.measures_error {
            self.comparison.draw_forward(renderer, &settings, 1)?;
            sample.flip = Some(self.comparison.flip(renderer.measured()?)?.await?);
        }
        Ok(sample)
    }
}
