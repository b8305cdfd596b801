//! Stage 7: draws the frame from the atlas.

use glam::UVec2;

use super::color_image;
use crate::atlas::Plan;
use crate::gpu::{Recorder, Step, Work};

/// Leaves the picture in `color`.
pub(crate) fn record(recorder: &mut Recorder, plan: &Plan, size: UVec2) {
    recorder.step(Step::Resolve);
    recorder.texture("color", color_image(size));
    recorder.alias("color_out", "color");
    recorder.compute(&plan.shader("shading/resolve"), "resolve_pixels", Work::Grid(size));
}
