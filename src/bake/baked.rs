//! A bake, before it is encoded. The page hands this to the module that it fetches to write the file.

use glam::{DVec3, Quat, Vec2, Vec3};

#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Baked {
    pub kind: Kind,
    pub sheets: Vec<Sheet>,
    /// The positions below are relative to this.
    pub origin: DVec3,
    pub eye: Vec3,
    pub rotation: Quat,
    /// The camera's vertical field of view, in radians, its width over its height, and its near plane.
    pub fov: f32,
    pub aspect: f32,
    pub near: f32,
    pub eyes: Eyes,
    /// In radians, as those eyes see a texel.
    pub texel_angle: f32,
    /// The sky's mean colour, in sRGB.
    pub background: [u8; 3],
    pub copyright: Option<String>,
}

/// The values of `bake_for`, once `auto` has been decided.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Deserialize))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    View,
    Room,
    Object,
}

/// Where a viewer's eye may go.
#[derive(Clone, Copy)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Eyes {
    /// Within a cube around the camera, and turned by at most so many degrees.
    Box { side: f32, turn: f32 },
    /// Outside a sphere. The texels were laid out for eyes at this `distance` from its centre.
    Orbit { center: Vec3, radius: f32, distance: f32, has_ground: bool },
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
    /// The backs of double-sided triangles share their corners with the fronts, so they are simplified apart.
    pub is_back: bool,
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
