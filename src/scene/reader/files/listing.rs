//! Finds a model, and the files that it names, in a list of paths, forgiving what exporters get wrong.

use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::scene::reader::container;
use crate::scene::reader::external::{Files, missing};
use crate::scene::{Scene, limits};

/// Files that can be read by their index in a list of paths.
pub(in crate::scene) trait Store {
    fn read(&self, index: usize, most_bytes: u64) -> Result<Vec<u8>>;

    /// As [`Files::named`], with the folder of the model that names it.
    fn named(&self, _folder: &str, _uri: &str) {}

    fn progress(&self, _done: usize, _total: usize) {}
}

pub(in crate::scene) struct Listing {
    paths: Vec<String>,
    by_path: FxHashMap<String, usize>,
    /// Keyed by the folded file name.
    by_name: FxHashMap<String, Vec<usize>>,
}

impl Listing {
    pub fn new(paths: Vec<String>) -> Result<Self> {
        if paths.len() > limits::FOLDER_ENTRIES {
            return Err(limits::exceeded(&format!("{} files", limits::FOLDER_ENTRIES)));
        }
        let paths: Vec<String> = paths.iter().map(|path| segments(path).join("/")).collect();
        let mut by_name: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (index, path) in paths.iter().enumerate() {
            by_name.entry(fold(file_name(path))).or_default().push(index);
        }
        Ok(Self { by_path: paths.iter().cloned().zip(0..).collect(), paths, by_name })
    }

    /// Loads the model nearest the top; failing that a zip, if `zips` allows; failing that a lone file.
    pub fn load(&self, store: &dyn Store, zips: bool, scene_index: Option<usize>) -> Result<Scene> {
        let mut models = self.with_extension(&[".glb", ".gltf", ".vrm"]);
        if models.is_empty() && zips {
            models = if self.paths.len() == 1 { vec![0] } else { self.with_extension(&[".zip"]) };
        }
        let &model = models.first().ok_or_else(|| self.no_model())?;
        let (path, bytes) = (&self.paths[model], store.read(model, limits::DECODED_BYTES)?);
        let files =
            Siblings { listing: self, store, folder: path.rsplit_once('/').map_or("", |(folder, _)| folder) };
        let mut scene = if zips {
            super::load(file_name(path), bytes, &files, scene_index)?
        } else {
            super::load_model(file_name(path), bytes, &files, scene_index)?
        };
        if models.len() > 1 {
            scene.warnings.push(format!(
                "There are {} models among the files; this is {path}. To see another, unzip them and open it.",
                models.len()
            ));
        }
        Ok(scene)
    }

    /// The file at `uri` from `folder`; failing that, the one of its name whose path ends most alike.
    pub fn find(&self, folder: &str, uri: &str) -> Option<usize> {
        let wanted = spellings(uri).map(|spelling| segments(&format!("{folder}/{spelling}")).join("/"));
        if let Some(&index) = wanted.iter().find_map(|path| self.by_path.get(path)) {
            return Some(index);
        }
        wanted.iter().find_map(|wanted| {
            let (folded, home) = (fold(wanted), format!("{folder}/"));
            self.by_name.get(file_name(&folded))?.iter().copied().max_by_key(|&index| {
                let path = &self.paths[index];
                let alike =
                    fold(path).rsplit('/').zip(folded.rsplit('/')).take_while(|(a, b)| a == b).count();
                (alike, path.starts_with(&home), std::cmp::Reverse((path.len(), path)))
            })
        })
    }

    fn with_extension(&self, extensions: &[&str]) -> Vec<usize> {
        let mut found: Vec<usize> = (0..self.paths.len()).collect();
        // macOS adds a `._` twin of every file to the zips that it makes.
        found.retain(|&index| {
            let name = fold(file_name(&self.paths[index]));
            !name.starts_with("._") && extensions.iter().any(|extension| name.ends_with(extension))
        });
        found.sort_by_key(|&index| (self.paths[index].matches('/').count(), &self.paths[index]));
        found
    }

    fn no_model(&self) -> Error {
        if let Some(&inner) = self.with_extension(&[".zip"]).first() {
            let inner = file_name(&self.paths[inner]);
            return Error::new(format!("The zip holds another zip, {inner}. Unzip it, and open that one."));
        }
        let other = self.paths.iter().find_map(|path| Some((path, container::other_format(path, &[])?)));
        match other {
            Some((path, format)) => container::not_gltf(path, &format),
            None => Error::new("There is no .gltf or .glb among the files. Add the model itself."),
        }
    }
}

struct Siblings<'a> {
    listing: &'a Listing,
    store: &'a dyn Store,
    folder: &'a str,
}

impl Files for Siblings<'_> {
    fn read(&self, uri: &str, most_bytes: u64) -> Result<Vec<u8>> {
        self.store.read(self.listing.find(self.folder, uri).ok_or_else(|| missing(uri))?, most_bytes)
    }

    fn named(&self, uri: &str) {
        self.store.named(self.folder, uri);
    }

    fn progress(&self, done: usize, total: usize) {
        self.store.progress(done, total);
    }
}

/// The paths that `uri` may mean: exporters do not all escape a percent sign, or drop a query.
pub(super) fn spellings(uri: &str) -> [String; 3] {
    let decode = |uri| percent_decode_str(uri).decode_utf8_lossy().into_owned();
    let bare = uri.split(['?', '#']).next().unwrap_or(uri);
    [decode(uri), uri.to_owned(), decode(bare)].map(|path| path.replace('\\', "/"))
}

fn segments(path: &str) -> Vec<&str> {
    let mut segments = Vec::new();
    for segment in path.split(['/', '\\']) {
        match segment {
            "" | "." => {}
            ".." => drop(segments.pop()),
            name => segments.push(name),
        }
    }
    segments
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Evens out letter case, and accents, which macOS stores apart from their letters.
fn fold(path: &str) -> String {
    decomposed(&path.to_lowercase())
}

#[cfg(not(target_arch = "wasm32"))]
fn decomposed(text: &str) -> String {
    unicode_normalization::UnicodeNormalization::nfd(text).collect()
}

/// The browser has Unicode's tables already, and they would add 50 KB to the page's download.
#[cfg(target_arch = "wasm32")]
fn decomposed(text: &str) -> String {
    js_sys::JsString::from(text).normalize("NFD").into()
}
