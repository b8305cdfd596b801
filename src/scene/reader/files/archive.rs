//! Zips. Only the entries that the model names are expanded, and never to disk.

use std::cell::RefCell;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::{Listing, Store};
use crate::error::{Error, Result};
use crate::scene::reader::container;
use crate::scene::{Scene, limits};

struct Archive<'a> {
    name: &'a str,
    zip: RefCell<ZipArchive<Cursor<Vec<u8>>>>,
    /// What may still be expanded.
    allowance: RefCell<u64>,
}

pub(in crate::scene) fn is_zip(name: &str, bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK") && container::other_format(name, bytes).is_none()
}

pub(super) fn load(name: &str, bytes: Vec<u8>, scene_index: Option<usize>) -> Result<Scene> {
    let allowance = RefCell::new(limits::ZIP_ALLOWANCE + limits::ZIP_EXPANSION * bytes.len() as u64);
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|error| unreadable(name, &error))?;
    let paths = (0..zip.len()).map(|index| match zip.by_index_raw(index) {
        Ok(entry) if !entry.is_dir() => match std::str::from_utf8(entry.name_raw()) {
            // Many tools write UTF-8 names without setting the flag that says so.
            Ok(path) => path.to_owned(),
            Err(_) => entry.name().map(String::from).unwrap_or_default(),
        },
        _ => String::new(),
    });
    Listing::new(paths.collect())?.load(
        &Archive { name, zip: RefCell::new(zip), allowance },
        false,
        scene_index,
    )
}

impl Store for Archive<'_> {
    fn read(&self, index: usize, most_bytes: u64) -> Result<Vec<u8>> {
        let (mut zip, mut allowance) = (self.zip.borrow_mut(), self.allowance.borrow_mut());
        let entry = zip.by_index(index).map_err(|error| unreadable(self.name, &error))?;
        let size = entry.size();
        *allowance = allowance.checked_sub(size).ok_or_else(|| {
            Error::new(format!(
                "{} expands past the limit of {} times its size. If you trust it, unzip it and open the folder.",
                self.name,
                limits::ZIP_EXPANSION
            ))
        })?;
        if size > most_bytes {
            return Err(limits::too_many_bytes());
        }
        let mut bytes = Vec::with_capacity(size as usize);
        // One byte more reaches the end of an honest entry, where its checksum is tested.
        entry.take(size + 1).read_to_end(&mut bytes).map_err(|error| unreadable(self.name, &error))?;
        if bytes.len() as u64 > size {
            return Err(unreadable(self.name, &"an entry is longer than it claims"));
        }
        Ok(bytes)
    }
}

fn unreadable(name: &str, cause: &dyn std::fmt::Display) -> Error {
    Error::new(format!(
        "The zip {name} cannot be read ({cause}). Download it again, or unzip it and open the folder."
    ))
}
