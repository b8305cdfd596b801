//! Models on disk. Nothing is fetched, and nothing outside the model's folder is read unless that is allowed.

use std::cell::{OnceCell, RefCell};
use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};

use super::listing::spellings;
use super::{Listing, Store};
use crate::error::{Error, Result};
use crate::scene::reader::external::{Files, missing};
use crate::scene::reader::names::label;
use crate::scene::{LoadOptions, Scene, limits};

/// Returns the scene, and the files that the model consists of.
pub(in crate::scene) fn open(path: &Path, options: &LoadOptions) -> Result<(Scene, Vec<PathBuf>)> {
    if is_remote(&path.to_string_lossy()) && !path.exists() {
        return Err(remote(&path.to_string_lossy()));
    }
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let root = if path.is_dir() { path } else { parent };
    let root = root.canonicalize().map_err(|error| unreadable(path, &error))?;
    let folder = Folder {
        root,
        allow_outside: options.allow_outside,
        contents: OnceCell::new(),
        used: RefCell::default(),
    };
    let scene = if path.is_dir() {
        folder.contents()?.0.load(&folder, true, options.scene_index)?
    } else {
        folder.used.borrow_mut().push(path.to_owned());
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        super::load(&name, read(path, limits::DECODED_BYTES)?, &folder, options.scene_index)?
    };
    Ok((scene, folder.used.into_inner()))
}

struct Folder {
    root: PathBuf,
    allow_outside: bool,
    /// Listed only when a file is not where the model says.
    contents: OnceCell<Result<(Listing, Vec<PathBuf>)>>,
    /// The files that were read or named.
    used: RefCell<Vec<PathBuf>>,
}

impl Folder {
    fn contents(&self) -> Result<&(Listing, Vec<PathBuf>)> {
        let contents = self.contents.get_or_init(|| {
            let paths = walk(&self.root);
            let names = paths
                .iter()
                .map(|path| path.strip_prefix(&self.root).unwrap_or(path).to_string_lossy().into());
            Ok((Listing::new(names.collect())?, paths))
        });
        contents.as_ref().map_err(Clone::clone)
    }

    /// The file that lies just where `uri` says, from `folder`.
    fn exact(&self, folder: &str, uri: &str) -> Option<PathBuf> {
        // Windows would go to the network merely to look at a path that starts with two slashes.
        let local = spellings(uri).into_iter().filter(|path| !is_remote(path));
        local.map(|path| self.root.join(folder).join(path)).find(|path| path.is_file())
    }

    fn read_inside(&self, path: &Path, name: &str, most_bytes: u64) -> Result<Vec<u8>> {
        let real = path.canonicalize().map_err(|error| unreadable(path, &error))?;
        if !self.allow_outside && !real.starts_with(&self.root) {
            return Err(Error::new(format!(
                "{name} is outside the model's folder. Move it inside, or pass --allow-outside."
            )));
        }
        self.used.borrow_mut().push(path.to_owned());
        read(&real, most_bytes)
    }
}

impl Files for Folder {
    fn read(&self, uri: &str, most_bytes: u64) -> Result<Vec<u8>> {
        let refusal = match self.exact("", uri).map(|path| self.read_inside(&path, &label(uri), most_bytes)) {
            Some(Ok(bytes)) => return Ok(bytes),
            Some(Err(error)) => error,
            None if is_remote(uri) => remote(&label(uri)),
            None => missing(uri),
        };
        Store::read(self, self.contents()?.0.find("", uri).ok_or(refusal)?, most_bytes)
    }

    fn named(&self, uri: &str) {
        Store::named(self, "", uri);
    }
}

impl Store for Folder {
    fn read(&self, index: usize, most_bytes: u64) -> Result<Vec<u8>> {
        let path = &self.contents()?.1[index];
        self.read_inside(path, &path.file_name().unwrap_or_default().to_string_lossy(), most_bytes)
    }

    fn named(&self, folder: &str, uri: &str) {
        let moved = || {
            let (listing, paths) = self.contents().ok()?;
            Some(paths[listing.find(folder, uri)?].clone())
        };
        self.used.borrow_mut().extend(self.exact(folder, uri).or_else(moved));
    }
}

/// The files under `root`, nearest first, as far as the limit. Linked folders are not entered.
fn walk(root: &Path) -> Vec<PathBuf> {
    let (mut files, mut folders, mut left) =
        (Vec::new(), VecDeque::from([root.to_owned()]), limits::FOLDER_ENTRIES);
    while let Some(folder) = folders.pop_front().filter(|_| left > 0) {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(left) {
            left -= 1;
            match entry.file_type() {
                Ok(kind) if kind.is_dir() => folders.push_back(entry.path()),
                _ => files.push(entry.path()),
            }
        }
    }
    files
}

fn read(path: &Path, most_bytes: u64) -> Result<Vec<u8>> {
    let metadata = fs::metadata(path).map_err(|error| unreadable(path, &error))?;
    // A pipe or a device may never end.
    if !metadata.is_file() {
        return Err(unreadable(path, &"not a regular file"));
    }
    if metadata.len() > most_bytes {
        return Err(limits::too_many_bytes());
    }
    fs::read(path).map_err(|error| unreadable(path, &error))
}

fn is_remote(uri: &str) -> bool {
    uri.starts_with("//")
        || uri.split_once("://").is_some_and(|(scheme, _)| scheme.len() > 1 && scheme != "file")
}

fn remote(name: &str) -> Error {
    Error::new(format!("{name} is on the network, and the command fetches nothing. Download it first."))
}

fn unreadable(path: &Path, cause: &dyn std::fmt::Display) -> Error {
    Error::new(format!("Cannot read {}: {cause}. Check the path.", path.display()))
}
