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
    // The suite has neither a shader nor a seed.
    let path = |name| arguments.try_get_one::<PathBuf>(name).ok().flatten();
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
    renderer.seed = arguments.try_get_one("seed").ok().flatten().copied().unwrap_or(0);
    Ok(renderer)
}

/// What a report calls the model.
pub(super) fn scene_name(arguments: &ArgMatches) -> String {
    let file_name = arguments.get_one::<PathBuf>("scene").and_then(|path| path.file_name());
    file_name.map_or("built-in".into(), |name| name.to_string_lossy().into())
}
