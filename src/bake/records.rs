//! Structs that Rust and WGSL share.

use glam::{UVec3, UVec4, Vec2, Vec3};

use crate::gpu::shared_struct;

shared_struct! {
    /// A piece of a triangle, at its place in a baked texture.
    struct PlacedPiece {
        /// The whole triangle's vertices, and its draw.
        corners: UVec3,
        draw: u32,
        /// Its chart's box: x, y, width and height in texels.
        rect: UVec4,
        /// The eye that it is charted for.
        eye: Vec3,
        material: u32,
        /// For each of its corners: where that lies in the texture.
        first_texel: Vec2,
        second_texel: Vec2,
        third_texel: Vec2,
        /// For each of its corners: the weights of the triangle's second and third vertices.
        first_weights: Vec2,
        second_weights: Vec2,
        third_weights: Vec2,
        /// For each of its corners: from 0, far from that eye, to 1.
        nearness: Vec3,
        padding: u32,
    }
}
