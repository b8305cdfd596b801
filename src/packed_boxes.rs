//! A layout of boxes, as `fastatlas pack` prints it.

use serde::Serialize;

#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct PackedBoxes {
    pub scale: f64,
    pub boxes: Vec<PackedBox>,
}

/// The rectangle taken in the atlas, gutter included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct PackedBox {
    pub x: u32,
    pub y: u32,
    pub width: u32,
    pub height: u32,
    pub rotated: bool,
}
