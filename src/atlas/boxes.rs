//! Stage 3: bounds the charts on the screen.

use glam::{UVec2, UVec4};

use super::{Count, Plan, pixel_runs, scan};
use crate::gpu::{Recorder, Step};

pub(crate) fn record(recorder: &mut Recorder, plan: &Plan, size: UVec2) {
    recorder.step(Step::Boxes);
    let shader = plan.shader("atlas/boxes");
    recorder.zeroed::<UVec4>("screen_boxes", plan.box_capacity);

    if plan.cell.is_some() {
        // The triangles' bounds say which cells a chart can touch, which gives each piece a fixed index.
        recorder.zeroed::<UVec4>("chart_bounds", plan.box_capacity);
        recorder.zeroed::<UVec2>("cell_counts", plan.box_capacity);
        recorder.alias("growing_boxes", "chart_bounds");
        recorder.compute(&shader, "bound_triangles", Count::Visible.work());
        recorder.compute(&shader, "count_cells", Count::Charts.work());
        scan(recorder, "cell_counts", Count::CellBoxes);
        recorder.compute(&plan.shader("atlas/cells"), "number_cells", Count::Charts.work());
    }

    recorder.alias("growing_boxes", "screen_boxes");
    if plan.pixel_boxes {
        recorder.compute(&shader, "bound_pixels", pixel_runs(size));
    } else {
        recorder.compute(&shader, "bound_triangles", Count::Visible.work());
    }
}
