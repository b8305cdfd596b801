//! Opens what the subcommands that draw a scene read, and keeps their outputs off it.

use std::path::PathBuf;

use clap::ArgMatches;

use super::arguments::SHADER;
use super::output::Outputs;
use crate::error::Result;
use crate::render::Renderer;
use crate::scene::{LoadOptions, Scene};
use crate::settings::{Environment, Settings};

pub(super) async fn open(
    arguments: &ArgMatches,
    settings: &Settings,
    outputs: &mut Outputs,
) -> Result<Renderer> {
    let path = |name| arguments.get_one::<PathBuf>(name);
    for named in [path("scene"), path(SHADER)].into_iter().flatten() {
        outputs.protect(named)?;
    }
    if let Environment::File(panorama) = &settings.environment {
        outputs.protect(panorama.as_ref())?;
    }
    let options = LoadOptions {
        scene_index: arguments.get_one("scene-index").copied(),
        allow_outside: arguments.get_flag("allow-outside"),
    };
    let (scene, files) = match path("scene") {
        Some(path) => Scene::open_with_files(path, &options)?,
        None => (Scene::built_in()?, Vec::new()),
    };
    files.iter().try_for_each(|file| outputs.protect(file))?;
    let mut renderer = Renderer::with_settings(scene, settings).await?;
    renderer.seed = *arguments.get_one("seed").expect("has a default");
    Ok(renderer)
}
