// After any packer, and not in the paper: if the boxes did not fit, the screen itself becomes the chart, with a
// box for each layer. That keeps the picture whole.
// Reads: the packing and the number of boxes.
// Writes: in that case, a new packing and its placements.

import package::atlas::bounds::boxes_overflow;
import package::atlas::grid::{UNIT_SCALE, placement_in, scaled};
import package::atlas::placing::{packing_out, placements_out};
import package::atlas::records::Packing;
import package::atlas::shape::atlas_shape;

// Values of `Packing.whole_screen`.
const TOO_MANY_BOXES = 1u;
const NO_SCALE_FITS = 2u;
// `method=screen` has this layout by choice, without this pass.
const SCREEN_METHOD = 3u;

// The frame's width and height, and its layers. Safari can fail on a uniform that is a bare `vec3u`.
@group(0) @binding(200) var<uniform> screen_extent: vec4u;

@compute @workgroup_size(1)
fn pack_whole_screen() {
    let cause = select(select(0u, NO_SCALE_FITS, packing_out.scale == 0u), TOO_MANY_BOXES, boxes_overflow());
    if cause == 0u { return; }
    let layers = screen_extent.z;
    let room = vec2u(atlas_shape.size.x, atlas_shape.size.y / layers);
    let largest = (room - 2u) * UNIT_SCALE / screen_extent.xy;
    let scale = min(atlas_shape.rate, min(largest.x, largest.y));
    let size = scaled(screen_extent.xy, scale);
    packing_out = Packing(scale, layers * size.y, cause, 0u);
    for (var layer = 0u; layer < layers; layer++) {
        placements_out[layer] = placement_in(vec4u(0u, layer * size.y, size), vec2i(-1), false, vec2u(scale));
    }
}
