// Stage 3 of `tight`: a box around the visible pixels of each chart, or of each of its cells. Not in the paper.
// Reads: the visibility buffer, and the visible triangles' charts.
// Writes: the boxes.

import package::atlas::bounds::boxes_overflow;
import package::atlas::growing::grow_box;
import package::atlas::pixels::{PIXEL_RUN, id_at, layers_and_samples};
import package::atlas::view::view;
import package::atlas::visible::{visible_index, visible_triangles};
import package::gpu::work::TILE;
import package::tight::chart_box::chart_box;

// An invocation takes PIXEL_RUN pixels of a row, in runs that show one triangle and so need one look-up.
@compute @workgroup_size(TILE, TILE)
fn bound_pixels(@builtin(global_invocation_id) invocation: vec3u) {
    let first = invocation.x * PIXEL_RUN;
    let end = min(first + PIXEL_RUN, view.size.x);
    if invocation.y >= view.size.y || first >= end || boxes_overflow() { return; }
    for (var layer = 0u; layer < layers_and_samples(); layer++) {
        var x = first;
        var next = id_at(vec3u(x, invocation.y, layer));
        loop {
            let start = vec2u(x, invocation.y);
            let id = next;
            loop {
                x++;
                next = id_at(vec3u(min(x, end - 1u), start.y, layer));
                if x == end || next != id { break; }
            }
            if id != 0u { grow_box(chart_box(visible_triangles[visible_index(id)].chart, start), vec4u(start, x, start.y + 1u)); }
            if x == end { break; }
        }
    }
}
