//! Structs that Rust and WGSL share.

use glam::{Mat4, Vec3};

use crate::gpu::shared_struct;

shared_struct! {
    /// The view of a visibility buffer whose pixels are looked up in the key views.
    struct DrawnView {
        world_from_clip: Mat4,
        eye: Vec3,
        padding: u32,
    }
}

shared_struct! {
    struct Insertion {
        key_view: u32,
        /// The most triangles that all key views together may list.
        capacity: u32,
    }
}
