//! A bake, before it is encoded. The page hands this to the module that it fetches to write the file.

use glam::{DVec3, Quat, Vec2, Vec3};

#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Baked {
    pub sheets: Vec<Sheet>,
    /// The positions below are relative to this.
    pub origin: DVec3,
    pub eye: Vec3,
    pub rotation: Quat,
    /// The camera's vertical field of view, in radians, its width over its height, and its near plane.
    pub fov: f32,
    pub aspect: f32,
    pub near: f32,
    /// The box's side, and in degrees its turn.
    pub side: f32,
    pub turn: f32,
    pub copyright: Option<String>,
}

/// A texture, with the triangles that read it.
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Sheet {
    pub name: String,
    pub width: u32,
    pub height: u32,
    /// In sRGB. Texels that no triangle reads are zeros.
    pub rgba: Vec<u8>,
    pub parts: Vec<Part>,
}

#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Part {
    pub alpha_mode: AlphaMode,
    /// Three for each triangle: a position, and a point of the texture in texels.
    pub corners: Vec<(Vec3, Vec2)>,
}

/// As in glTF.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum AlphaMode {
    Opaque,
    Mask,
    Blend,
}
