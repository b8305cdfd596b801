// Stage 4: turns the boxes upright and orders them by falling height, with the paper's hashing.
// Each height has a bucket of four slots a box. The lower index always wins a slot and the loser
// moves on, so the result does not depend on timing.
// import atlas/layout

var<storage, read_write> height_counts: array<atomic<u32>>;
var<storage> height_buckets: array<vec2u>;
// Holds ~index, so that zero is a free slot.
var<storage, read_write> order_slots: array<atomic<u32>>;
var<storage, read_write> slot_flags: array<atomic<u32>>;
var<storage> slot_ranks: array<vec2u>;
// Width, height and index.
var<storage, read_write> ordered_boxes: array<vec4u>;
var<storage, read_write> box_placements: array<Placement>;

fn upright_size(index: u32) -> vec2u {
    let box = stored_box(screen_boxes[index]);
    let size = box.zw - box.xy;
    return vec2u(min(size.x, size.y), max(size.x, size.y));
}

// Boxes taller than any atlas share the first bucket.
fn bucket_of(height: u32) -> u32 {
    return HEIGHTS - min(height, HEIGHTS);
}

@compute @workgroup_size(LIST)
fn count_heights(@builtin(global_invocation_id) invocation: vec3u) {
    let index = list_item(invocation);
    if index >= box_count() { return; }
    box_placements[index] = Placement();
    let height = upright_size(index).y;
    if height != 0u { atomicAdd(&height_counts[2u * bucket_of(height)], 1u); }
}

@compute @workgroup_size(LIST)
fn hash_boxes(@builtin(global_invocation_id) invocation: vec3u) {
    let index = list_item(invocation);
    if index >= box_count() || upright_size(index).y == 0u { return; }
    let bucket = SLOTS_PER_BOX * height_buckets[bucket_of(upright_size(index).y)];
    // Scattered, because regular indices would pile up on a few slots.
    var probe = ((index * 0x9e3779b1u) >> 8u) % bucket.x;
    var carried = ~index;
    loop {
        let slot = bucket.y + probe;
        let previous = atomicMax(&order_slots[slot], carried);
        if previous == 0u {
            atomicOr(&slot_flags[slot / 32u * 2u], member_bit(slot));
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
    if item >= tally.packed_boxes { return; }
    for (var slot = item * SLOTS_PER_BOX; slot < (item + 1u) * SLOTS_PER_BOX; slot++) {
        let held = atomicExchange(&order_slots[slot], 0u);
        if held == 0u { continue; }
        ordered_boxes[member_rank(slot_ranks[slot / 32u], slot)] = vec4u(upright_size(~held), ~held, 0u);
    }
}
