//! `fastatlas check`: the check of this GPU, and a short benchmark of the built-in scene.

use serde_json::json;

use super::console;
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::measure::bench::{Bench, Course};
use crate::measure::route::Path;
use crate::render::Renderer;
use crate::scene::Scene;
use crate::settings::Settings;

pub(super) async fn run() -> Result<()> {
    let gpu = Gpu::new().await?;
    let checked = crate::check::run(&gpu).await?;
    let mut report = json!(checked);
    report["version"] = env!("CARGO_PKG_VERSION").into();
    if checked.passed {
        let settings = Settings { size: Some([640, 360].into()), atlas: 1024, ..Settings::default() };
        let renderer = Renderer::on(&gpu, Scene::built_in()?.into(), &Settings::default()).await?;
        let course = Course { path: Path::Turn, frames: 3, degrees: 360.0, flip: true, settled: false };
        let mut bench = Bench::new(renderer, &settings, course)?;
        while !bench.is_done() {
            bench.step().await?;
        }
        let figures = bench.report();
        report["benchmark"] = ["settings", "ms", "forward_ms", "flip"]
            .map(|key| (key, figures[key].clone()))
            .into_iter()
            .collect();
    }
    console::print(&console::pretty_json(&report))?;
    let failure = checked
        .results
        .into_iter()
        .find_map(|outcome| Some((outcome.stage, outcome.method, outcome.difference?)));
    failure.map_or(Ok(()), |(stage, method, difference)| {
        Err(Error::new(format!(
            "On this GPU, the stage \"{stage}\" of {method} is wrong: {difference}. Update the driver, and send us this report."
        )))
    })
}
