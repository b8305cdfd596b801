//! `fastatlas render`: one frame, with its atlas, its error map and its figures.

use std::path::PathBuf;

use clap::ArgMatches;
use glam::UVec2;
use serde_json::json;

use super::output::{self, Destination, Format, Outputs};
use super::{arguments, console, inputs, picture_file};
use crate::error::{Error, Result};
use crate::headbox::Quilt;
use crate::measure::Comparison;
use crate::render::Renderer;

pub(super) async fn run(arguments: &ArgMatches) -> Result<()> {
    let mut settings = arguments::settings(arguments)?;
    let mut outputs = Outputs::default();
    let mut claim = |flag, formats| {
        arguments.get_one::<PathBuf>(flag).map(|path| outputs.claim(path, formats)).transpose()
    };
    let mut frame = claim("out", picture_file::FORMATS)?.expect("is required");
    let atlas = claim("atlas-out", picture_file::FORMATS)?;
    let error_map = claim("flip-out", picture_file::FORMATS)?;
    let stats = claim("stats", &[Format::Json])?;

    let mut renderer = inputs::open(arguments, &settings, &mut outputs).await?;
    let views = renderer.effective(&settings).views;
    if views > 2 {
        settings.size = settings.size.or(Some(Quilt::usual_view_size(views, settings.frame_size())));
        renderer.quilt_grid = named_grid(&frame);
    }
    if let Some(grid) = renderer.quilt_grid.filter(|grid| grid.x.checked_mul(grid.y) != Some(views)) {
        return Err(Error::new(format!(
            "The file's name has a quilt of {}x{} views, and there are {views}. Change views, or leave the layout out of the name.",
            grid.x, grid.y
        )));
    }
    // One frame tells whether there is an atlas and a quilt, where settling the light may take minutes.
    renderer.render(&settings)?;
    if atlas.is_some() {
        renderer.last_atlas()?;
    }
    if let Some(path) = quilt_path(&frame, &renderer) {
        frame = outputs.claim(&path, picture_file::FORMATS)?;
        console::note(&format!("The quilt is named {}.", path.file_name().unwrap_or_default().display()));
    }
    if stats.is_some() {
        // A first frame's time is mostly that of compiling its shaders.
        renderer.times().await?;
        renderer.history.forget();
    }
    if stats.is_some() || renderer.settled() < 1.0 {
        renderer.settle(&settings).await?;
    }
    let mut figures = renderer.figures().await?;

    let mut files = vec![picture_file::encode(&frame, &renderer.frame().await?)?];
    if let Some(atlas) = &atlas {
        files.push(picture_file::encode(atlas, &renderer.atlas().await?)?);
    }
    if stats.is_some() || error_map.is_some() {
        let mut comparison = Comparison::new(&renderer);
        figures.flip = Some(comparison.against_forward(&renderer).await?);
        if let Some((error_map, map)) = error_map.as_ref().zip(comparison.map.as_ref()) {
            files.push(picture_file::encode(error_map, &renderer.picture(Ok(map)).await?)?);
        }
    }
    if let Some(stats) = &stats {
        files.push((stats, (console::pretty_json(&json!(figures)) + "\n").into()));
    }
    figures.warnings.iter().for_each(|warning| console::warn(warning));
    output::write(&files)
}

/// A display reads a quilt's layout from its file's name, so that is added to a picture's name that lacks one.
fn quilt_path(frame: &Destination, renderer: &Renderer) -> Option<PathBuf> {
    let (path, suffix) = (&frame.path, renderer.history.novel()?.quilt.suffix());
    let mut name = path.file_stem()?.to_owned();
    if suffix.is_empty() || !frame.format.is_named_by(path) || named_grid(frame).is_some() {
        return None;
    }
    name.push(format!("{suffix}.{}", path.extension()?.to_ascii_lowercase().display()));
    Some(path.with_file_name(name))
}

/// The columns and rows in a name such as `chair_qs8x6a0.75.png`.
fn named_grid(frame: &Destination) -> Option<UVec2> {
    let name = frame.path.file_name()?.to_string_lossy();
    name.split("_qs").skip(1).find_map(|layout| {
        let (columns, rest) = layout.split_once('x')?;
        let rows = rest.split(|letter: char| !letter.is_ascii_digit()).next()?;
        Some(UVec2::new(columns.parse().ok()?, rows.parse().ok()?))
    })
}
