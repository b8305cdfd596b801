//! Reads a glTF model into one flat [`Scene`].
//!
//! `files` finds the model, `document` parses it, `source` and `accessor` read its bytes, and `build` flattens
//! one of its scenes.

mod accessor;
mod animations;
mod build;
mod container;
mod deformation;
mod document;
mod extended;
mod external;
mod files;
mod framing;
mod lights_and_cameras;
mod materials;
mod meshes;
mod meshopt;
mod names;
mod nodes;
mod primitive;
mod repair;
mod source;
mod subject;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod tests;
#[cfg(target_arch = "wasm32")]
mod worker;

use super::Scene;
use crate::error::{Error, Result};

/// How [`Scene::open`] reads a model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Which of the file's scenes to load, in place of its default.
    pub scene_index: Option<usize>,
    /// Whether the model may name files outside its own folder.
    pub allow_outside: bool,
}

impl Scene {
    /// Loads a `.gltf`, a `.glb`, or a zip or folder that holds one. It never uses the network.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn open(path: &std::path::Path, options: &LoadOptions) -> Result<Self> {
        Ok(Self::open_with_files(path, options)?.0)
    }

    /// Also lists the files that the model consists of, with those that this scene of it does not need.
    #[cfg(not(target_arch = "wasm32"))]
    pub(crate) fn open_with_files(
        path: &std::path::Path,
        options: &LoadOptions,
    ) -> Result<(Self, Vec<std::path::PathBuf>)> {
        files::disk::open(path, options)
    }

    /// The hall that shows when no model is given. The page fetches it instead.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn built_in() -> Result<Self> {
        Self::from_bytes("hall.glb", include_bytes!("../../../assets/hall.glb").to_vec())
    }

    /// Loads a self-contained model or zip. Messages call it `name`.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self> {
        files::load(name, bytes, &external::NoFiles, None)
    }
}

/// An error for a file that breaks glTF's rules.
fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "The model is damaged: {cause}. Export it again, or check it with the glTF Validator."
    ))
}
