//! The `fastatlas` command: headless, on the same library as the page.

mod arguments;
mod box_file;
mod output;
mod packing;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ArgMatches;
use serde_json::json;

use crate::error::Result;
use crate::measure::Comparison;
use crate::measure::bench::{Bench, Course};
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

async fn open(arguments: &ArgMatches) -> Result<Renderer> {
    let options = LoadOptions {
        scene_index: arguments.get_one("scene-index").copied(),
        allow_outside: arguments.get_flag("allow-outside"),
    };
    let scene = match arguments.get_one::<PathBuf>("scene") {
        Some(path) => Scene::open(path, &options)?,
        None => Scene::built_in()?,
    };
    Renderer::new(scene).await
}

async fn render(arguments: &ArgMatches) -> Result<()> {
    let settings = arguments::settings(arguments)?;
    let path = |name| arguments.get_one::<PathBuf>(name);
    let mut renderer = open(arguments).await?;
    renderer.render(&settings)?;
    let mut figures = renderer.figures().await?;

    let mut outputs = Outputs::default();
    if let Some(path) = path("out") {
        outputs.png(path, &renderer.frame().await?)?;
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

async fn bench(arguments: &ArgMatches) -> Result<()> {
    let course = Course {
        path: *arguments.get_one("path").expect("has a default"),
        frames: *arguments.get_one("frames").expect("has a default"),
        degrees: *arguments.get_one("degrees").expect("has a default"),
        flip: !arguments.get_flag("no-flip"),
    };
    let settings = arguments::settings(arguments)?;
    let mut bench = Bench::new(open(arguments).await?, &settings, course).await?;
    let mut outputs = Outputs::default();
    while !bench.is_done() {
        let index = bench.frames_done();
        bench.step().await?;
        if let Some(folder) = arguments.get_one::<PathBuf>("atlas-dir") {
            let atlas = bench.renderer.atlas().await?;
            std::fs::create_dir_all(folder).map_err(|error| output::unwritable(folder, &error))?;
            outputs.png(&folder.join(format!("{index:05}.png")), &atlas)?;
        }
        output::note(&format!("frame {} of {}", index + 1, course.frames));
    }
    outputs.commit()?;
    output::print(&format!("{:#}", bench.report()))
}

async fn pack(arguments: &ArgMatches) -> Result<()> {
    let sizes = read_boxes(arguments.get_one::<PathBuf>("boxes").expect("is required"))?;
    let tight = arguments.get_one::<String>("fold").is_some_and(|packer| packer == "tight");
    let method = if tight { Method::Tight } else { Method::FastAtlas };
    let settings = Settings { method, ..arguments::settings(arguments)? };
    output::print(&json!(Packers::new().await?.pack(&sizes, &settings).await?).to_string())
}
