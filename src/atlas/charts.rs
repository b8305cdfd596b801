//! Stage 2: joins the visible triangles into charts.

use glam::UVec2;

use super::{Count, Plan, scan_set, zeroed_set};
use crate::gpu::{Recorder, Step};
use crate::stage::Stage;

pub(crate) fn record(recorder: &mut Recorder, plan: &Plan, stage: &Stage, size: UVec2) {
    recorder.step(Step::Charts);
    let capacity = Plan::visible_capacity(stage, size);
    recorder.buffer::<u32>("joint_owners", stage.draws.joints as u32);
    recorder.buffer::<u32>("chart_parents", capacity);
    zeroed_set(recorder, "root_flags", "root_ranks", capacity);

    let shader = plan.shader("atlas/charts");
    for entry in ["start_charts", "link_charts", "flag_roots"] {
        recorder.compute(&shader, entry, Count::Visible.work());
    }
    scan_set(recorder, "root_flags", Count::Charts);
    recorder.compute(&shader, "number_charts", Count::Visible.work());
}
