//! Covered and missing pixels, and Sander's stretch, counted on the GPU.

use crate::atlas::Plan;
use crate::gpu::{Recorder, Shader, Work, shared_struct};

shared_struct! {
    /// The counts of one row of pixels.
    struct Census {
        covered: u32,
        /// Surfaces: a pixel has one for each layer that covers it.
        samples: u32,
        missing: u32,
        /// Pixels whose colour comes wholly from another atlas or frame.
        given: u32,
        stretch_squares: f32,
        worst_stretch: f32,
    }
}

/// Leaves a [`Census`] for each row of the depth buffer in `census_rows`.
pub(crate) fn record(recorder: &mut Recorder, plan: Option<&Plan>) {
    let depths = recorder.resources.view("pixel_depths").texture().size();
    recorder.buffer::<Census>("census_rows", depths.height);
    let (shader, entry) = match plan {
        Some(plan) => (plan.shader("metrics/census"), "count_atlas"),
        None => {
            (Shader::new("metrics/census").number("LAYERS", depths.depth_or_array_layers), "count_forward")
        }
    };
    recorder.compute(&shader.declare::<Census>(), entry, Work::Groups(depths.height));
}
