//! Where a model's other files come from: a folder on disk, a drop, a zip or a server.

mod archive;
#[cfg(not(target_arch = "wasm32"))]
pub(in crate::scene) mod disk;
mod listing;

#[cfg(target_arch = "wasm32")]
pub(super) use archive::is_zip;
pub(super) use listing::{Listing, Store};

use super::build::build;
use super::document::Document;
use super::external::Files;
use crate::error::Result;
use crate::scene::Scene;

/// Loads a model, or a zip that holds one.
pub(super) fn load(
    name: &str,
    bytes: Vec<u8>,
    files: &dyn Files,
    scene_index: Option<usize>,
) -> Result<Scene> {
    if archive::is_zip(name, &bytes) {
        return archive::load(name, bytes, scene_index);
    }
    load_model(name, bytes, files, scene_index)
}

fn load_model(name: &str, bytes: Vec<u8>, files: &dyn Files, scene_index: Option<usize>) -> Result<Scene> {
    let document = Document::parse(name, bytes)?;
    document.external_uris().for_each(|uri| files.named(uri));
    let mut scene = build(&document, files, scene_index)?;
    if let Some(version) = &document.odd_version {
        scene
            .warnings
            .push(format!("The file gives its version as \"{version:.20}\", and is read as glTF 2.0."));
    }
    Ok(scene)
}
