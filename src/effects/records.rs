//! Structs that Rust and WGSL share.

use glam::Vec2;

use crate::gpu::shared_struct;

shared_struct! {
    struct Lens {
        /// As fractions of the frame, from the top left.
        focus: Vec2,
        /// In pixels.
        max_radius: f32,
        /// Stands in for the background's depth, which is 0.
        farthest_depth: f32,
    }
}
