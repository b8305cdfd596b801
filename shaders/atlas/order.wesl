// Stage 4 (paper, section 4.1): turns the boxes upright and orders them by falling height, by hashing.
// Reads: the boxes.
// Writes: what `ordered.wesl` declares. A scan follows each of the first two passes.
//
// Each height has a bucket of four slots a box. The lower index always wins a slot and the loser
// moves on, so the result does not depend on timing.

import package::atlas::bounds::{box_size, valid_boxes};
import package::atlas::ordered::{bucket_of, height_buckets, ordered_count};
import package::atlas::records::OrderedBox;
import package::gpu::bit_set::{member_bit, member_rank, member_word};
import package::gpu::work::{LIST, list_item};

@group(0) @binding(200) var<storage, read_write> height_counts: array<atomic<u32>>;
// Holds ~index, so that zero is a free slot.
@group(0) @binding(201) var<storage, read_write> order_slots: array<atomic<u32>>;
@group(0) @binding(202) var<storage, read_write> slot_flags: array<atomic<u32>>;
@group(0) @binding(203) var<storage> slot_ranks: array<vec2u>;
@group(0) @binding(204) var<storage, read_write> ordered_boxes_out: array<OrderedBox>;

const SLOTS_PER_BOX = 4u;

fn upright_size(box: u32) -> vec2u {
    let size = box_size(box);
    return vec2u(min(size.x, size.y), max(size.x, size.y));
}

@compute @workgroup_size(LIST)
fn count_heights(@builtin(global_invocation_id) invocation: vec3u) {
    let index = list_item(invocation);
    if index >= valid_boxes() { return; }
    let height = upright_size(index).y;
    if height != 0u { atomicAdd(&height_counts[2u * bucket_of(height)], 1u); }
}

@compute @workgroup_size(LIST)
fn hash_boxes(@builtin(global_invocation_id) invocation: vec3u) {
    let index = list_item(invocation);
    if index >= valid_boxes() || upright_size(index).y == 0u { return; }
    let bucket = SLOTS_PER_BOX * height_buckets[bucket_of(upright_size(index).y)];
    // Scattered, because regular indices would pile up on a few slots.
    var probe = ((index * 0x9e3779b1u) >> 8u) % bucket.x;
    var carried = ~index;
    loop {
        let slot = bucket.y + probe;
        let previous = atomicMax(&order_slots[slot], carried);
        if previous == 0u {
            atomicOr(&slot_flags[member_word(slot)], member_bit(slot));
            return;
        }
        carried = min(carried, previous);
        probe = (probe + 1u) % bucket.x;
    }
}

// Leaves the slots free for the next frame.
@compute @workgroup_size(LIST)
fn compact_boxes(@builtin(global_invocation_id) invocation: vec3u) {
    let item = list_item(invocation);
    if item >= ordered_count.total { return; }
    for (var slot = item * SLOTS_PER_BOX; slot < (item + 1u) * SLOTS_PER_BOX; slot++) {
        let held = atomicExchange(&order_slots[slot], 0u);
        if held == 0u { continue; }
        ordered_boxes_out[member_rank(slot_ranks[slot / 32u], slot)] = OrderedBox(upright_size(~held), ~held, 0u);
    }
}
