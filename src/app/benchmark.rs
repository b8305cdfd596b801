//! The command's benchmark, a frame at a time, so that the page can show progress and cancel it.

use wasm_bindgen::prelude::*;

use super::json::{parse_settings, promise, to_json};
use super::viewer::Viewer;
use crate::error::Result;
use crate::measure::bench::{Bench, Course};
use crate::settings::Lighting;

#[wasm_bindgen]
pub struct Benchmark(Bench);

#[wasm_bindgen]
impl Benchmark {
    /// Resolves to a benchmark that has drawn its warm-up frame.
    pub fn start(
        viewer: &Viewer,
        settings: &str,
        path: &str,
        frames: u32,
        degrees: f32,
    ) -> Result<js_sys::Promise> {
        let (renderer, settings) = (viewer.renderer.sibling(), parse_settings(settings)?);
        // A traced reference would have to settle anew for each frame.
        let flip = settings.lighting == Lighting::Direct;
        let course = Course { path: path.parse()?, frames, degrees, flip, settled: false };
        Ok(promise(async move { Bench::new(renderer, &settings, course).await.map(Self) }))
    }

    pub async fn step(&mut self) -> Result<()> {
        self.0.step().await
    }

    pub fn report(&self) -> String {
        to_json(&self.0.report())
    }
}
