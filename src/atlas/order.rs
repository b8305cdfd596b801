//! Stage 4: orders the boxes by falling height.

use glam::{UVec2, UVec4};

use super::{BOXES_LAUNCH, Count, HEIGHTS, Placement, Plan, SLOTS_PER_BOX, scan, scan_set, zeroed_set};
use crate::gpu::{Recorder, Step, Work};

pub(crate) fn record(recorder: &mut Recorder, plan: &Plan) {
    recorder.step(Step::Order);
    let slots = SLOTS_PER_BOX * plan.box_capacity;
    recorder.zeroed::<UVec2>("height_counts", HEIGHTS);
    recorder.alias("height_buckets", "height_counts");
    zeroed_set(recorder, "slot_flags", "slot_ranks", slots);
    recorder.buffer::<u32>("order_slots", slots);
    recorder.buffer::<UVec4>("ordered_boxes", plan.box_capacity);
    recorder.buffer::<Placement>("box_placements", plan.box_capacity);

    let (shader, boxes) = (plan.shader("atlas/order"), Work::Indirect("launches", BOXES_LAUNCH));
    recorder.compute(&plan.shader("atlas/choose"), "launch_ordering", Work::Groups(1));
    recorder.compute(&shader, "count_heights", boxes);
    scan(recorder, "height_counts", Count::Unused);
    recorder.compute(&shader, "hash_boxes", boxes);
    scan_set(recorder, "slot_flags", Count::PackedBoxes);
    recorder.compute(&shader, "compact_boxes", Count::PackedBoxes.work());
}
