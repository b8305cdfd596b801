//! Texture-space shading with FastAtlas (Vining et al., Eurographics 2025).
//!
//! There are two ways in:
//!
//! - [`Atlas`] is the method alone, for your own renderer. It works on your device, with your mesh and your
//!   shading function, and needs none of the crate's features.
//! - `Renderer` loads a glTF scene and draws it, with any method. It needs the feature `gltf`.
//!
//! ```no_run
//! # #[cfg(feature = "gltf")]
//! # async fn example() -> Result<(), fastatlas::Error> {
//! use fastatlas::{Renderer, Scene, Settings};
//!
//! let mut renderer = Renderer::new(Scene::built_in()?).await?;
//! let mut settings = Settings::default();
//! settings.set_rate(0.5)?;
//! renderer.render(&settings)?;
//! let (frame, atlas) = (renderer.frame().await?, renderer.atlas().await?);
//! # Ok(())
//! # }
//! ```
//!
//! # Features
//!
//! All three are on by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `gltf` | `Scene`, `Renderer`, `Picture` and `Figures`, and wgpu's backends |
//! | `rivals` | the methods `meshlet`, `meshlet_uv`, `sas` and `static` |
//! | `command` | the `fastatlas` program |

#![cfg_attr(
    not(all(feature = "command", feature = "rivals")),
    allow(dead_code, unused_imports, reason = "some of each part serves only the parts above it")
)]

// A module imports only from its own group and the groups before it; `tests/imports.rs` has the exact order.

// The core.
mod atlas;
mod error;
mod gpu;
mod layout;
mod library;
mod multiview;
mod settings;
mod shaders;
mod texels;
mod tight;
mod warnings;

// The renderer of glTF scenes.
#[cfg(feature = "gltf")]
mod camera;
#[cfg(feature = "gltf")]
mod effects;
#[cfg(feature = "gltf")]
mod gpu_scene;
#[cfg(feature = "gltf")]
mod headbox;
#[cfg(feature = "gltf")]
mod measure;
#[cfg(feature = "gltf")]
mod metrics;
#[cfg(feature = "gltf")]
mod packed_boxes;
#[cfg(feature = "gltf")]
mod probe;
#[cfg(feature = "gltf")]
mod render;
#[cfg(feature = "gltf")]
mod reuse;
#[cfg(feature = "rivals")]
mod rivals;
#[cfg(feature = "gltf")]
mod scene;
#[cfg(feature = "gltf")]
mod shading;
#[cfg(feature = "gltf")]
mod text;
#[cfg(feature = "gltf")]
mod trace;
#[cfg(feature = "gltf")]
mod trial;
#[cfg(feature = "gltf")]
mod wgsl_guard;

// The page and the command.
#[cfg(all(feature = "command", target_arch = "wasm32"))]
#[doc(hidden)]
pub mod app;
#[cfg(feature = "command")]
mod bake;
#[cfg(all(feature = "command", not(target_arch = "wasm32")))]
mod box_list;
#[cfg(feature = "command")]
mod check;
#[cfg(all(feature = "command", not(target_arch = "wasm32")))]
#[doc(hidden)]
pub mod cli;
#[cfg(all(feature = "command", not(target_arch = "wasm32")))]
#[allow(dead_code, reason = "most of it serves the lab's own wasm module")]
mod lab;
#[cfg(all(feature = "command", not(target_arch = "wasm32")))]
#[allow(dead_code, reason = "some of it serves the suite's own wasm module")]
mod suite;
#[cfg(feature = "command")]
#[cfg_attr(target_arch = "wasm32", allow(dead_code, reason = "the lab has a wasm module of its own"))]
mod twins;

#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod testing;

pub use error::Error;
pub use library::{AlphaTest, Atlas, Draw, Layout, Mesh, ShaderInterface, View};
pub use settings::{Method, Settings};
/// The version of wgpu whose types [`Atlas`] takes.
pub use wgpu;
#[cfg(feature = "gltf")]
pub use {
    metrics::Figures,
    render::{Picture, Renderer},
    scene::{LoadOptions, Scene},
};
