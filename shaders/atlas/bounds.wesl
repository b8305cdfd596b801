// What stage 3 leaves behind: the boxes to pack. A box is (min.x, min.y, max.x, max.y), in pixels.

import package::atlas::shape::atlas_shape;
import package::gpu::records::Count;

// It may exceed the capacity; then no box is valid.
@group(0) @binding(7) var<storage> box_count: Count;
// Stored as (~min, max), so that zeros are an empty box and atomicMax grows all four sides.
@group(0) @binding(8) var<storage> stored_boxes: array<vec4u>;

fn unpack_box(stored: vec4u) -> vec4u {
    return select(vec4u(~stored.xy, stored.zw), vec4u(0u), stored.z == 0u);
}

fn box_bounds(box: u32) -> vec4u {
    return unpack_box(stored_boxes[box]);
}

fn box_size(box: u32) -> vec2u {
    let bounds = box_bounds(box);
    return bounds.zw - bounds.xy;
}

fn boxes_overflow() -> bool {
    return box_count.total > atlas_shape.box_capacity;
}

fn valid_boxes() -> u32 {
    return select(box_count.total, 0u, boxes_overflow());
}
