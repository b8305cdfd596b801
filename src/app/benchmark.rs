//! The command's benchmark, a frame at a time, so that the page can show progress and cancel it.

use wasm_bindgen::prelude::*;

use super::json::{parse_settings, to_json};
use super::viewer::Viewer;
use crate::error::Result;
use crate::measure::bench::{Bench, Course};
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
