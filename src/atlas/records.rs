//! What the stages hand to each other on the GPU.

use glam::{IVec4, UVec3, UVec4};

use crate::gpu::{Work, shared_struct};

shared_struct! {
    /// The frame's counts. The first five are totals of scans, in the order of [`Count`].
    struct Tally {
        visible: u32,
        charts: u32,
        cell_boxes: u32,
        /// The boxes that hold a pixel.
        packed_boxes: u32,
        shaded_texels: u32,
        /// Triangles that are visible in more than one layer.
        repeated: u32,
        /// Texels a pixel, in 65,536ths.
        scale: u32,
        used_height: u32,
        /// The index of the chosen candidate, or the exponent of the superblocks' side.
        winner: u32,
        /// Why the screen is packed as one chart, or 0.
        whole_screen: u32,
        /// Takes the totals of scans that nothing needs.
        unused: u32,
        padding: u32,
    }
}

pub(crate) const TOO_MANY_BOXES: u32 = 1;

/// A field of [`Tally`] that a scan adds its total to.
#[derive(Clone, Copy)]
pub(crate) enum Count {
    Visible = 0,
    Charts = 1,
    CellBoxes = 2,
    PackedBoxes = 3,
    ShadedTexels = 4,
    Unused = 10,
}

impl Count {
    /// An invocation for each thing counted.
    pub fn work(self) -> Work {
        Work::Indirect("launches", self as u32)
    }
}

/// Entries of `launches` after those of the counts.
pub(crate) const BOXES_LAUNCH: u32 = 11;
pub(crate) const RASTER_LAUNCH: u32 = 12;
/// Three for each band: its runs of pixels, its texels and its tiles.
pub(crate) const BAND_LAUNCH: u32 = 13;

shared_struct! {
    struct VisibleTriangle {
        /// Indices of the scene's vertices.
        corners: UVec3,
        draw: u32,
        joints: UVec3,
        /// Turned toward the eye, as four signed bytes.
        normal: u32,
        chart: u32,
        material: u32,
        flags: u32,
        /// As in the visibility buffer.
        id: u32,
    }
}

shared_struct! {
    struct Placement {
        /// The offset from the sampling grid to the atlas, whether the box is turned, and its row
        /// (in a superblock, its own scales).
        mapping: IVec4,
        /// x, y, width and height in texels, gutter included. All zero for a box without pixels.
        rect: UVec4,
    }
}

shared_struct! {
    struct Candidate {
        /// Both in 65,536ths: as first tried, and after the shrink.
        tried: u32,
        scale: u32,
        /// Bit i lays the i-th tallest box on its side.
        laid_flat: u32,
        /// Counted until it passes the atlas's; `u32::MAX` if a box is too wide or it was not tried.
        height: u32,
    }
}

shared_struct! {
    /// A dispatch of candidates, each `rate / divisions` above the last, from the best scale so far.
    struct SearchRound {
        first: u32,
        candidates: u32,
        divisions: u32,
        /// Candidates for each scale, which differ in `Candidate::laid_flat`.
        turns: u32,
        /// Whether it runs only once some scale fits.
        refines: u32,
    }
}
