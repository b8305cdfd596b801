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
use super::source::label;
use crate::error::{Error, Result};
use crate::scene::Scene;

pub(super) trait Files {
    /// The file that the model calls `uri`. One longer than `most_bytes` is refused unread.
    fn read(&self, uri: &str, most_bytes: u64) -> Result<Vec<u8>>;

    /// Hears how many of the scene's nodes are built.
    fn progress(&self, _done: usize, _total: usize) {}
}

/// For a model that came alone.
pub(super) struct NoFiles;

impl Files for NoFiles {
    fn read(&self, uri: &str, _: u64) -> Result<Vec<u8>> {
        Err(missing(uri))
    }
}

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
    build(&Document::parse(name, bytes)?, files, scene_index)
}

fn missing(uri: &str) -> Error {
    Error::new(format!(
        "{} is missing. Drop or open the whole folder, with the model and its files.",
        label(uri)
    ))
}
