//! Structs that Rust and WGSL share.

use glam::Vec3;

use crate::gpu::shared_struct;

shared_struct! {
    /// The background's ray through (x, y) in NDC is `center + x * right + y * up`.
    struct SkyRays {
        center: Vec3,
        /// The roughness at which the environment is shown.
        blur: f32,
        right: Vec3,
        gain: f32,
        up: Vec3,
        /// 1 to show `color`, which is in sRGB, in place of the environment.
        plain: f32,
        color: Vec3,
        padding: f32,
    }
}
