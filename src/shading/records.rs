//! Structs that Rust and WGSL share.

use glam::Vec4;

use crate::gpu::shared_struct;

shared_struct! {
    /// The background's ray through (x, y) in NDC is `center + x * right + y * up`.
    struct SkyRays {
        center: Vec4,
        right: Vec4,
        up: Vec4,
    }
}
