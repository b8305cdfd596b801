//! Stage 7: draws the frame from the atlas.

use glam::UVec2;

use super::color_image;
use crate::atlas::Plan;
use crate::gpu::{Recorder, Step, Work};

/// The smallest cell is a multiple, so a strip never spans two.
const STRIP: u32 = 8;

/// Leaves the picture in `color`.
pub(crate) fn record(recorder: &mut Recorder, plan: &Plan, size: UVec2) {
    recorder.step(Step::Resolve);
    recorder.texture("color", color_image(size));
    recorder.alias("color_out", "color");
    let shader = plan.shader("shading/resolve").number("STRIP", STRIP);
    recorder.compute(&shader, "resolve_pixels", Work::Grid(size.with_y(size.y.div_ceil(STRIP))));
}
