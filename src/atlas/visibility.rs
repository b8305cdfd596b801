//! Stage 1: draws triangle IDs, and lists the triangles that cover a pixel.

use glam::UVec2;

use super::{Count, Plan, VisibleTriangle, pixel_runs, scan_set, zeroed_set};
use crate::gpu::{Recorder, Step, Work};
use crate::stage::{Batch, DepthOutput, Stage, draw_depth};

pub(crate) fn record(recorder: &mut Recorder, plan: &Plan, stage: &Stage, batches: &[Batch], size: UVec2) {
    recorder.step(Step::Visibility);
    draw_depth(recorder, stage, batches, size, DepthOutput::WithIds);

    let (ids, capacity) = (stage.draws.id_count(), Plan::visible_capacity(stage, size));
    zeroed_set(recorder, "triangle_flags", "triangle_ranks", ids);
    recorder.buffer::<u32>("visible_ids", capacity);
    recorder.buffer::<VisibleTriangle>("visible_triangles", capacity);

    let shader = plan.shader("atlas/visibility");
    recorder.compute(&shader, "flag_triangles", pixel_runs(size));
    scan_set(recorder, "triangle_flags", Count::Visible);
    recorder.compute(&shader, "list_triangles", Work::List(ids.div_ceil(32)));
    recorder.compute(&shader, "describe_triangles", Count::Visible.work());
}
