//! The interface through which the reader asks for a model's external buffers and images. `files` implements it.

use super::names::label;
use crate::error::{Error, Result};

pub(super) trait Files {
    /// Reads the file that the model calls `uri`. One longer than `most_bytes` is refused unread.
    fn read(&self, uri: &str, most_bytes: u64) -> Result<Vec<u8>>;

    /// Hears of each file that the model names, whether or not it will be read.
    fn named(&self, _uri: &str) {}

    /// Hears how many of the scene's nodes are built.
    fn progress(&self, _done: usize, _total: usize) {}
}

/// Stands in for the files of a model that came alone.
pub(super) struct NoFiles;

impl Files for NoFiles {
    fn read(&self, uri: &str, _: u64) -> Result<Vec<u8>> {
        Err(missing(uri))
    }
}

pub(super) fn missing(uri: &str) -> Error {
    Error::new(format!(
        "{} is missing. Drop or open the whole folder, with the model and its files.",
        label(uri)
    ))
}
