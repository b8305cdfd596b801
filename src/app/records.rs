//! Structs that Rust and WGSL share.

use glam::{UVec2, UVec4, Vec2, Vec4};
use serde::Serialize;

use crate::gpu::shared_struct;

shared_struct! {
    /// Lengths are in the canvas's pixels.
    struct Canvas {
        /// Both ends of each edge of a frustum.
        edges: [Vec4; 12],
        /// The magnifier's middle, radius and power.
        lens: Vec4,
        size: Vec2,
        /// In pixels of the frame or texels of the atlas.
        pointer: Vec2,
        /// The texel at the canvas's corner, and the width of a texel.
        atlas_corner: Vec2,
        atlas_zoom: f32,
        /// The width of a CSS pixel.
        line: f32,
        wipe: f32,
        progress: f32,
        edge_count: u32,
        view: u32,
        outlines: u32,
        pointed_pane: u32,
        /// The pixel of the picture at the canvas's corner.
        picture_corner: UVec2,
    }
}

shared_struct! {
    #[derive(Serialize)]
    struct Picked {
        /// In the atlas, with the gutter.
        rect: UVec4,
        /// On the screen.
        size: UVec2,
        chart: u32,
        triangles: u32,
        turned: u32,
        box_index: u32,
        found: u32,
        padding: u32,
    }
}

shared_struct! {
    /// What each stage has made of one pixel.
    #[derive(Serialize)]
    struct FollowedPixel {
        /// Its box: both corners on the screen, and its place and size in the atlas.
        bounds: UVec4,
        rect: UVec4,
        /// Where the pixel's centre lies in the atlas.
        texel: Vec2,
        /// As in the visibility buffer, where 0 is the background.
        id: u32,
        chart: u32,
        box_index: u32,
        turned: u32,
        /// The box's place in the order, and how many boxes that has.
        rank: u32,
        ordered: u32,
        row: u32,
        scale: f32,
        padding: UVec2,
    }
}

shared_struct! {
    /// In texels.
    struct ReplayExtent {
        line: u32,
        folded: u32,
        pushed: u32,
        rows: u32,
        /// The tried scale over the shrunk one.
        shrink: f32,
    }
}

shared_struct! {
    struct ReplayedBox {
        rect: UVec4,
        /// Before the shrink: its size, and where it starts on the unfolded line and in its row.
        tried_size: UVec2,
        line_start: u32,
        row_start: i32,
        turned: u32,
        row: u32,
        padding: UVec2,
    }
}
