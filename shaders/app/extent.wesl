// The part of the atlas that holds boxes, which is what its canvas shows.
// Reads: the placements.
// Writes: the largest right and bottom edge among them.

import package::app::labels::shown_boxes;
import package::atlas::layout::box_placements;
import package::gpu::work::LIST;

@group(0) @binding(200) var<storage, read_write> used_extent: array<atomic<u32>, 2>;

@compute @workgroup_size(LIST)
fn measure_extent(@builtin(local_invocation_index) lane: u32) {
    var corner = vec2u(0u);
    for (var box = lane; box < shown_boxes(); box += LIST) {
        corner = max(corner, box_placements[box].rect.xy + box_placements[box].rect.zw);
    }
    atomicMax(&used_extent[0], corner.x);
    atomicMax(&used_extent[1], corner.y);
}
