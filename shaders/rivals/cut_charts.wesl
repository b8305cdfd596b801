// Stage 2 for the rivals (paper, section 6), whose charts were cut ahead of time.
// Reads: each triangle's chart.
// Writes: each visible triangle's key. A primitive has no more charts than triangles, so its triangles' numbers
// can stand for its charts.

import package::atlas::charting::{charted_triangles, join_chart};
import package::atlas::geometry::{geometry_shape, indexed_triangle, layer_copy, scene_draws};
import package::atlas::visible::visible_count;
import package::gpu::work::{LIST, list_item};

// For each triangle of `scene_indices`, numbered within its primitive.
@group(0) @binding(200) var<storage> triangle_charts: array<u32>;
// A flat chart cannot hide part of itself, so its BLEND layers share texels.
override SHARE_LAYERS: bool;

@compute @workgroup_size(LIST)
fn join_cut_charts(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= visible_count.total { return; }
    let id = charted_triangles[triangle].id;
    let draw = charted_triangles[triangle].draw;
    var key = scene_draws[draw].first_triangle + triangle_charts[indexed_triangle(id, draw)];
    if SHARE_LAYERS {
        charted_triangles[triangle].welded -= layer_copy(id) * scene_draws[draw].welded_vertices;
    } else {
        key += layer_copy(id) * geometry_shape.blended_triangles;
    }
    join_chart(triangle, key);
}
