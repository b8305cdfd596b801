//! The `fastatlas` command: headless, on the same library as the page.

mod arguments;
mod box_file;
mod output;
mod packing;
mod pictures;

use std::cell::RefCell;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ArgMatches;
use serde_json::json;

use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::measure::Comparison;
use crate::measure::bench::{Bench, Course, Path};
use crate::render::Renderer;
use crate::scene::{LoadOptions, Scene};
use crate::settings::{Method, Settings};
use output::Outputs;
pub use packing::{Packers, read_boxes};

pub fn main() -> ExitCode {
    let matches = arguments::command().get_matches();
    let (name, arguments) = matches.subcommand().expect("a subcommand is required");
    let outcome = pollster::block_on(async {
        match name {
            "render" => render(arguments).await,
            "bench" => bench(arguments).await,
            "bake" => bake(arguments).await,
            "flip" => pictures::flip(arguments).await,
            "check" => check().await,
            _ => pack(arguments).await,
        }
    });
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(&format!("error: {error}"));
            ExitCode::FAILURE
        }
    }
}

async fn open(arguments: &ArgMatches, settings: &Settings) -> Result<Renderer> {
    let options = LoadOptions {
        scene_index: arguments.get_one("scene-index").copied(),
        allow_outside: arguments.get_flag("allow-outside"),
    };
    let scene = match arguments.get_one::<PathBuf>("scene") {
        Some(path) => Scene::open(path, &options)?,
        None => Scene::built_in()?,
    };
    let mut renderer = Renderer::with_settings(scene, settings).await?;
    renderer.seed = *arguments.get_one("seed").expect("has a default");
    Ok(renderer)
}

async fn render(arguments: &ArgMatches) -> Result<()> {
    let settings = arguments::settings(arguments)?;
    let path = |name| arguments.get_one::<PathBuf>(name);
    let mut renderer = open(arguments, &settings).await?;
    if path("stats").is_some() {
        // A first frame's time is mostly that of compiling its shaders.
        renderer.render(&settings)?;
        renderer.times().await?;
        renderer.forget();
    }
    renderer.settle(&settings).await?;
    let mut figures = renderer.figures().await?;

    let mut outputs = Outputs::default();
    if let Some(path) = path("out") {
        outputs.png(&named_as_quilt(path, &renderer), &renderer.frame().await?)?;
    }
    if let Some(path) = path("atlas-out") {
        outputs.png(path, &renderer.atlas().await?)?;
    }
    if path("stats").or(path("flip-out")).is_some() {
        let mut comparison = Comparison::new(&renderer);
        figures.flip = Some(comparison.against_forward(&renderer).await?);
        if let Some((path, map)) = path("flip-out").zip(comparison.map.as_ref()) {
            outputs.png(path, &renderer.picture(Ok(map)).await?)?;
        }
    }
    if let Some(path) = path("stats") {
        outputs.file(path, format!("{:#}\n", json!(figures)).as_bytes())?;
    }
    figures.warnings.iter().for_each(|warning| output::note(&format!("warning: {warning}")));
    outputs.commit()
}

/// A display reads a quilt's layout from its file's name, so that is added to a PNG's name that lacks one.
fn named_as_quilt(path: &std::path::Path, renderer: &Renderer) -> PathBuf {
    let suffix = renderer.novel.as_ref().map(|novel| novel.quilt.suffix()).unwrap_or_default();
    let is_png = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png"));
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    if suffix.is_empty() || !is_png || name.to_string_lossy().contains("_qs") {
        return path.to_owned();
    }
    name.push(format!("{suffix}.png"));
    output::note(&format!("The quilt is named {}.", name.display()));
    path.with_file_name(name)
}

async fn bench(arguments: &ArgMatches) -> Result<()> {
    let course = Course {
        path: *arguments.get_one("path").expect("has a default"),
        frames: *arguments.get_one("frames").expect("has a default"),
        degrees: *arguments.get_one("degrees").expect("has a default"),
        flip: !arguments.get_flag("no-flip"),
        settled: arguments.get_flag("settled"),
    };
    let settings = arguments::settings(arguments)?;
    let mut bench = Bench::new(open(arguments, &settings).await?, &settings, course).await?;
    let mut outputs = Outputs::default();
    while !bench.is_done() {
        let index = bench.frames_done();
        bench.step().await?;
        if let Some(folder) = arguments.get_one::<PathBuf>("frame-dir") {
            outputs.numbered_png(folder, index, &bench.renderer.frame().await?)?;
        }
        if let Some(folder) = arguments.get_one::<PathBuf>("atlas-dir") {
            outputs.numbered_png(folder, index, &bench.renderer.atlas().await?)?;
        }
        output::note(&format!("frame {} of {}", index + 1, course.frames));
    }
    outputs.commit()?;
    output::print(&format!("{:#}", bench.report()))
}

async fn bake(arguments: &ArgMatches) -> Result<()> {
    let settings = arguments::settings(arguments)?;
    let last_line = RefCell::new(String::new());
    let progress = |step: &str, share: f32| {
        let line = format!("{step}: {}%", (4.0 * share).floor() * 25.0);
        if last_line.replace(line.clone()) != line {
            output::note(&line);
        }
        Ok(())
    };
    let (baked, report) = crate::bake::bake(open(arguments, &settings).await?, &settings, &progress).await?;
    let bytes = crate::bake::glb::write(&baked).map_err(|error| {
        Error::new(format!("The textures could not be encoded: {error}. Use a smaller atlas."))
    })?;
    report.warnings.iter().for_each(|warning| output::note(&format!("warning: {warning}")));
    let mut outputs = Outputs::default();
    outputs.file(arguments.get_one::<PathBuf>("out").expect("is required"), &bytes)?;
    outputs.commit()?;
    let mut report = json!(report);
    report["bytes"] = bytes.len().into();
    output::print(&format!("{report:#}"))
}

async fn pack(arguments: &ArgMatches) -> Result<()> {
    let sizes = read_boxes(arguments.get_one::<PathBuf>("boxes").expect("is required"))?;
    if sizes.is_empty() {
        output::note("warning: The file has no boxes. Write each as width,height, on a line of its own.");
    }
    let tight = arguments.get_one::<String>("fold").is_some_and(|packer| packer == "tight");
    let method = if tight { Method::Tight } else { Method::FastAtlas };
    let settings = Settings { method, ..arguments::settings(arguments)? };
    output::print(&json!(Packers::new().await?.pack(&sizes, &settings).await?).to_string())
}

/// The check, and a short benchmark of the built-in scene.
async fn check() -> Result<()> {
    let gpu = Gpu::new().await?;
    let checked = crate::check::run(&gpu).await?;
    let mut report = json!(checked);
    report["version"] = env!("CARGO_PKG_VERSION").into();
    if checked.passed {
        let settings = Settings { size: Some([640, 360].into()), atlas: 1024, ..Settings::default() };
        let renderer = Renderer::on(&gpu, Scene::built_in()?.into(), &Settings::default()).await?;
        let course = Course { path: Path::Turn, frames: 3, degrees: 360.0, flip: true, settled: false };
        let mut bench = Bench::new(renderer, &settings, course).await?;
        while !bench.is_done() {
            bench.step().await?;
        }
        let figures = bench.report();
        report["benchmark"] = ["settings", "ms", "forward_ms", "flip"]
            .map(|key| (key, figures[key].clone()))
            .into_iter()
            .collect();
    }
    output::print(&format!("{report:#}"))?;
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
