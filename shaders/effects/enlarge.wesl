// The effects (paper, appendix E): turns the small atlas's layout into the large one's. Packing the small one
// first is what gives it whole texels and whole gutters.
// Reads and writes: the placements, and then the packing.

import package::atlas::bounds::valid_boxes;
import package::atlas::pixels::layers_and_samples;
import package::atlas::placing::{packing_out, placements_out};
import package::gpu::work::{LIST, list_item};

// How many times larger the large atlas is.
override SHRINK: u32;

@compute @workgroup_size(LIST)
fn enlarge_boxes(@builtin(global_invocation_id) invocation: vec3u) {
    let box = list_item(invocation);
    if box >= select(valid_boxes(), layers_and_samples(), packing_out.whole_screen != 0u) { return; }
    placements_out[box].rect *= SHRINK;
    placements_out[box].offset *= i32(SHRINK);
    placements_out[box].scale *= SHRINK;
}

@compute @workgroup_size(1)
fn enlarge_packing() {
    packing_out.scale *= SHRINK;
    packing_out.used_height *= SHRINK;
}
