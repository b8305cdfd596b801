// The end of stage 2, for every chart source: numbers the charts from 0, in the order of their keys.
// Reads: each visible triangle's key, and the ranked set of keys.
// Writes: its chart's number, in place of the key.

import package::atlas::charting::charted_triangles;
import package::atlas::visible::visible_count;
import package::gpu::bit_set::member_rank;
import package::gpu::work::{LIST, list_item};

@group(0) @binding(200) var<storage> key_ranks: array<vec2u>;

@compute @workgroup_size(LIST)
fn number_charts(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= visible_count.total { return; }
    let key = charted_triangles[triangle].chart;
    charted_triangles[triangle].chart = member_rank(key_ranks[key / 32u], key);
}
