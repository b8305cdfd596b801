// Stage 3 (paper, section 5.2): a box on the screen for each chart, around its triangles.
// Reads: the visible triangles and their charts.
// Writes: box i for chart i.

import package::atlas::blinn::screen_box;
import package::atlas::bounds::boxes_overflow;
import package::atlas::growing::grow_box;
import package::atlas::visible::{clip_corners, visible_count, visible_triangles};
import package::gpu::work::{LIST, list_item};

@compute @workgroup_size(LIST)
fn bound_triangles(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= visible_count.total || boxes_overflow() { return; }
    grow_box(visible_triangles[triangle].chart, screen_box(clip_corners(triangle)));
}
