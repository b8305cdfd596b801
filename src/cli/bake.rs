//! `fastatlas bake`: a lit room, object or view as a glTF file or a web page.

use std::cell::RefCell;
use std::path::PathBuf;

use base64::prelude::{BASE64_STANDARD, Engine};
use clap::ArgMatches;
use serde_json::{Value, json};

use super::output::{self, Format, Outputs};
use super::progress::{Progress, Steps};
use super::{arguments, console, inputs};
use crate::bake::{Request, bake, file};
use crate::error::{Error, Result};

/// The largest texture unless one is given. Phones take this size.
const DEFAULT_ATLAS: u32 = 4096;

pub(super) async fn run(arguments: &ArgMatches) -> Result<()> {
    let is_given = |name| arguments.get_one::<String>(name).is_some_and(|value| !value.trim().is_empty());
    let (mut settings, has_atlas) = (arguments::settings(arguments)?, is_given("atlas"));
    if !has_atlas {
        settings.atlas = DEFAULT_ATLAS;
    }
    let mut outputs = Outputs::default();
    let path = arguments.get_one::<PathBuf>("out").expect("is required");
    let destination = outputs.claim(path, &[Format::Glb, Format::Gltf, Format::Html])?;
    let mut renderer = inputs::open(arguments, &settings, &mut outputs).await?;

    let (progress, steps) = (Progress::new(), RefCell::new(Steps::default()));
    let listener = |step: &str, share: f32| {
        progress.show(step, steps.borrow_mut().overall(step, share));
        Ok(())
    };
    let request = Request { settings, has_turn: is_given("headbox_turn"), has_atlas };
    let (mut baked, report) = bake(&mut renderer, &request, &listener).await?;
    progress.show("Writing the file", 1.0);
    let glb = file::write(&mut baked).map_err(|error| {
        Error::new(format!("The textures could not be encoded: {error}. Use a smaller atlas."))
    })?;
    let bytes = match destination.format {
        Format::Gltf => as_gltf(&glb),
        Format::Html => file::web_page(&glb, &inputs::scene_name(arguments)).expect("it is a bake").into(),
        _ => glb,
    };
    drop(progress);

    report.warnings.iter().for_each(|warning| console::warn(warning));
    let mut report = json!(report);
    report["bytes"] = bytes.len().into();
    let parts = baked.sheets.iter().flat_map(|sheet| &sheet.parts);
    report["triangles"] = parts.map(|part| part.corners.len() / 3).sum::<usize>().into();
    output::write(&[(&destination, bytes)])?;
    outputs.report(&report)
}

/// The same model as JSON, with its buffer in a data URI.
fn as_gltf(glb: &[u8]) -> Vec<u8> {
    let chunks = gltf::Glb::from_slice(glb).expect("a bake is a valid GLB");
    let mut document: Value = serde_json::from_slice(&chunks.json).expect("a bake has valid JSON");
    let data = BASE64_STANDARD.encode(chunks.bin.unwrap_or_default());
    document["buffers"][0]["uri"] = format!("data:application/octet-stream;base64,{data}").into();
    console::pretty_json(&document).into()
}
