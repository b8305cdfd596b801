//! A scene as the renderer needs it, on the CPU: `model` is what it holds, `rig` and `pose` move it, `raycast` and
//! `viewpoint` find out how to show it, and `reader` makes one from glTF.

mod block_format;
mod box_tree;
#[cfg(not(target_arch = "wasm32"))]
mod codecs;
mod hull;
mod images;
mod limits;
mod material;
mod model;
mod panorama;
mod pixel_limit;
mod pose;
mod raycast;
mod reader;
mod records;
pub(crate) mod rig;
pub(crate) mod viewpoint;
#[cfg(target_arch = "wasm32")]
mod web;

pub(crate) use block_format::BlockFormat;
pub(crate) use hull::Hull;
pub(crate) use images::{Decoded, Texels, decode_image, fit};
pub(crate) use material::*;
pub use model::Scene;
pub(crate) use model::*;
pub(crate) use panorama::Panorama;
pub(crate) use pose::Pose;
pub(crate) use raycast::Raycaster;
pub use reader::LoadOptions;
pub(crate) use records::{Deformation, Influence};
#[cfg(target_arch = "wasm32")]
pub(crate) use web::LoadedScene;
