// Stage 3, first pass: empties the boxes that this frame will grow, which are few of those that there is room for.
// Reads: their number.
// Writes: the boxes.

import package::atlas::bounds::valid_boxes;
import package::gpu::work::{LIST, list_item};

@group(0) @binding(200) var<storage, read_write> emptied_boxes: array<vec4u>;

@compute @workgroup_size(LIST)
fn empty_boxes(@builtin(global_invocation_id) invocation: vec3u) {
    let box = list_item(invocation);
    if box < valid_boxes() { emptied_boxes[box] = vec4u(0u); }
}
