//! Steady chart colours, and the chart under the pointer.

use glam::{UVec2, UVec4};
use serde::Serialize;

use super::look::{PaneName, atlas_shader};
use crate::atlas::{Count, Plan, VisibleTriangle};
use crate::gpu::{Recorder, Work, shared_struct};

const LABELS: u32 = 1 << 18;
const EACH_BOX: Work = Work::Indirect("box_launches", 1);

shared_struct! {
    #[derive(Serialize)]
    struct Picked {
        /// In the atlas, with the gutter.
        rect: UVec4,
        /// On the screen.
        size: UVec2,
        chart: u32,
        triangles: u32,
        turned: u32,
        box_index: u32,
        found: u32,
        padding: u32,
    }
}

/// Labels the frame's charts and boxes. `triangle_labels` must be bound, as the last survey left it.
pub(super) fn record(recorder: &mut Recorder, plan: &Plan, size: UVec2) {
    let length = |name, item: usize| (recorder.resources.buffer(name).size() / item as u64) as u32;
    let (visible, ids) =
        (length("visible_triangles", size_of::<VisibleTriangle>()), length("triangle_labels", 4));
    if recorder.resources.find("screen_boxes").is_none() {
        // Flat charts have none.
        recorder.buffer::<UVec4>("screen_boxes", plan.box_capacity);
    }
    recorder.zeroed::<UVec4>("chart_surveys", visible);
    recorder.zeroed::<u32>("label_claims", LABELS);
    recorder.buffer::<UVec2>("box_charts", plan.box_capacity);
    recorder.buffer::<UVec4>("box_launches", 2);

    let shader = atlas_shader(plan, "app/survey");
    for (entry, work) in [
        ("survey_pixels", Work::Grid(size)),
        ("survey_triangles", Count::Visible.work()),
        ("claim_labels", Count::Visible.work()),
        ("forget_sizes", Work::List(ids)),
        ("label_triangles", Count::Visible.work()),
        ("launch_boxes", Work::Groups(1)),
        ("label_boxes", EACH_BOX),
    ] {
        recorder.compute(&shader, entry, work);
    }
}

/// Leaves what lies at `look.pointer` in `picked`.
pub(super) fn pick(recorder: &mut Recorder, plan: &Plan, pane: Option<PaneName>) {
    recorder.zeroed::<Picked>("picked", 1);
    let shader = atlas_shader(plan, "app/survey");
    match pane {
        Some(PaneName::Frame) => recorder.compute(&shader, "pick_in_frame", Work::Groups(1)),
        Some(PaneName::Atlas) => recorder.compute(&shader, "pick_in_atlas", EACH_BOX),
        None => {}
    }
}
