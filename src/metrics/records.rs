//! Structs that Rust and WGSL share.

use glam::Vec4;

use crate::gpu::shared_struct;

shared_struct! {
    /// The counts of one row of pixels.
    struct Census {
        covered: u32,
        /// Surfaces: a pixel has one for each layer that covers it.
        samples: u32,
        missing: u32,
        /// Pixels whose colour comes wholly from another atlas or frame.
        known: u32,
        stretch_squares: f32,
        worst_stretch: f32,
    }
}

shared_struct! {
    /// One axis of each separable filter.
    struct FlipKernels {
        /// Luminance, red-green, and the two Gaussians of yellow-blue.
        color: [Vec4; 21],
        /// A Gaussian and its first and second derivatives.
        feature: [Vec4; 21],
    }
}
