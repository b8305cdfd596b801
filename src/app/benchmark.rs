//! The command's benchmark and its suite, a step at a time, so that a page can show progress and cancel them.

use wasm_bindgen::prelude::*;

use super::json::{from_json, parse_settings, to_json};
use super::viewer::Viewer;
use crate::error::Result;
use crate::measure::bench::{Bench, Course};
use crate::measure::trials::Trials;
use crate::settings::Lighting;

#[wasm_bindgen]
pub struct Benchmark(Bench);

#[wasm_bindgen]
impl Benchmark {
    pub fn start(
        viewer: &Viewer,
        settings: &str,
        path: &str,
        frames: u32,
        degrees: f32,
    ) -> Result<Benchmark> {
        let (renderer, settings) = (viewer.renderer.sibling(), parse_settings(settings)?);
        // A traced reference would have to settle anew for each frame.
        let flip = settings.lighting == Lighting::Direct;
        let course = Course { path: path.parse()?, frames, degrees, flip, settled: false };
        Bench::new(renderer, &settings, course).map(Self)
    }

    /// Resolves to the number of frames that have been measured, which stays 0 during the warm-up.
    pub async fn step(&mut self) -> Result<u32> {
        self.0.step().await?;
        Ok(self.0.frames_done())
    }

    pub fn report(&self) -> String {
        to_json(&self.0.report())
    }
}

/// The GPU's part of `suite.html`.
#[wasm_bindgen]
pub struct SuiteTrials(Trials);

#[wasm_bindgen]
impl SuiteTrials {
    /// `view` has the camera.
    #[wasm_bindgen(constructor)]
    pub fn new(viewer: &Viewer, view: &str) -> Result<SuiteTrials> {
        Ok(Self(Trials::new(viewer.renderer.sibling(), parse_settings(view)?)))
    }

    pub fn camera(&self) -> Result<String> {
        self.0.camera()
    }

    pub fn triangles(&self) -> f64 {
        self.0.renderer.scene.model.triangles() as f64
    }

    /// From a `Trial` to its `Sample`.
    pub async fn run(&mut self, trial: String) -> Result<String> {
        Ok(to_json(&self.0.run(&from_json(&trial)?).await?))
    }
}
