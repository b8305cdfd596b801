// Boxes while many invocations grow them. They start as zeros, and end as `bounds.wesl` reads them.

import package::gpu::atomics::READS_FIRST;

@group(0) @binding(15) var<storage, read_write> growing_boxes: array<atomic<u32>>;

fn grow_side(index: u32, value: u32) {
    if !READS_FIRST || value > atomicLoad(&growing_boxes[index]) { atomicMax(&growing_boxes[index], value); }
}

fn grow_box(box: u32, bounds: vec4u) {
    grow_side(4u * box, ~bounds.x);
    grow_side(4u * box + 1u, ~bounds.y);
    grow_side(4u * box + 2u, bounds.z);
    grow_side(4u * box + 3u, bounds.w);
}
