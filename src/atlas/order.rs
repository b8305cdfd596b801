//! Stage 4: orders the boxes by falling height.

use glam::UVec2;

use super::{Boxes, OrderedBox, Plan, scan};
use crate::gpu::{Recorder, Stage, Work};
use crate::shaders::atlas::order::{self, SLOTS_PER_BOX};
use crate::shaders::atlas::ordered::HEIGHTS;

pub(crate) type Ordered = crate::shaders::atlas::ordered::Bindings;

pub(crate) fn record(recorder: &mut Recorder, plan: &Plan, boxes: &Boxes) -> Ordered {
    recorder.stage(Stage::Order);
    let slots = SLOTS_PER_BOX * plan.box_capacity;
    let taken_slots = scan::empty_set(recorder, "taken slots", slots);
    let ordered = Ordered {
        ordered_count: scan::count(recorder, "ordered count"),
        ordered_boxes: recorder.buffer::<OrderedBox>("ordered boxes", plan.box_capacity),
        height_buckets: recorder.zeroed::<UVec2>("height buckets", HEIGHTS),
    };
    let inputs = order::Inputs {
        shape: &plan.shape(recorder),
        bounds: boxes,
        ordered: &ordered,
        height_counts: &ordered.height_buckets,
        order_slots: &recorder.buffer::<u32>("order slots", slots),
        slot_flags: &taken_slots,
        slot_ranks: &taken_slots,
        ordered_boxes_out: &ordered.ordered_boxes,
    };
    recorder.compute(inputs.count_heights(), boxes.each());
    scan::sum(recorder, &ordered.height_buckets, &ordered.ordered_count);
    recorder.compute(inputs.hash_boxes(), boxes.each());
    scan::rank(recorder, &taken_slots, &ordered.ordered_count);
    recorder.compute(inputs.compact_boxes(), Work::Counted(&ordered.ordered_count));
    ordered
}
