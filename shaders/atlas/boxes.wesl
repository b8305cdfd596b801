// Stage 3 (paper, section 5.2): a box on the screen for each chart, around its triangles.
// Reads: the visible triangles and their charts.
// Writes: box i for chart i.

import package::atlas::blinn::screen_box;
import package::atlas::bounds::boxes_overflow;
import package::atlas::growing::grow_box;
@if(KEY_VIEWS) import package::atlas::key_views::{key_view_of, key_views};
import package::atlas::visible::{clip_corners, visible_count, visible_triangles};
import package::gpu::work::{LIST, list_item};

@compute @workgroup_size(LIST)
fn bound_triangles(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= visible_count.total || boxes_overflow() { return; }
    var box = screen_box(clip_corners(triangle));
    @if(KEY_VIEWS) {
        let rect = vec4u(key_views[key_view_of(visible_triangles[triangle].id)].rect);
        let low = clamp(box.xy, rect.xy, rect.zw - 1u);
        box = vec4u(low, clamp(box.zw, low + 1u, rect.zw));
    }
    grow_box(visible_triangles[triangle].chart, box);
}
