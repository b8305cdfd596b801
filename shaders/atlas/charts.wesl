// Stage 2 (paper, section 5.1): visible triangles that share a vertex form a chart, by union-find.
// Reads: each visible triangle's welded vertices.
// Writes: its chart's key, which is the chart's root: its lowest triangle.

import package::atlas::charting::{charted_triangles, join_chart};
@if(KEY_VIEWS) import package::atlas::key_views::key_view_of;
import package::atlas::visible::visible_count;
import package::gpu::work::{LIST, NOTHING, list_item};

// For each welded vertex, the last visible triangle that reached it.
@group(0) @binding(200) var<storage, read_write> vertex_owners: array<atomic<u32>>;
@group(0) @binding(201) var<storage, read_write> chart_parents: array<atomic<u32>>;
// Key views take turns, so that they can share `vertex_owners`.
@group(0) @binding(202) var<uniform> linked_view: u32;

fn has_turn(triangle: u32) -> bool {
    if triangle >= visible_count.total { return false; }
    @if(KEY_VIEWS) return key_view_of(charted_triangles[triangle].id) == linked_view;
    @if(!KEY_VIEWS) return true;
}

// Only the vertices in view are reset, so the cost follows the frame rather than the scene.
@compute @workgroup_size(LIST)
fn start_charts(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if !has_turn(triangle) { return; }
    atomicStore(&chart_parents[triangle], triangle);
    let welded = charted_triangles[triangle].welded;
    atomicStore(&vertex_owners[welded.x], NOTHING);
    atomicStore(&vertex_owners[welded.y], NOTHING);
    atomicStore(&vertex_owners[welded.z], NOTHING);
}

// Halves the path as it goes. Parents only ever fall, so this is safe beside other links.
fn find_root(start: u32) -> u32 {
    var node = start;
    var parent = atomicLoad(&chart_parents[node]);
    while parent != node {
        let grandparent = atomicLoad(&chart_parents[parent]);
        if grandparent != parent { atomicMin(&chart_parents[node], grandparent); }
        node = parent;
        parent = grandparent;
    }
    return node;
}

fn unite(first: u32, second: u32) {
    var pair = vec2u(first, second);
    loop {
        pair = vec2u(find_root(pair.x), find_root(pair.y));
        let low = min(pair.x, pair.y);
        let high = max(pair.x, pair.y);
        if low == high { return; }
        let displaced = atomicMin(&chart_parents[high], low);
        if displaced == high { return; }
        // Another link got there first, and one of the two was just lost: join them as well.
        pair = vec2u(displaced, low);
    }
}

@compute @workgroup_size(LIST)
fn link_charts(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if !has_turn(triangle) { return; }
    let welded = charted_triangles[triangle].welded;
    for (var corner = 0u; corner < 3u; corner++) {
        let neighbor = atomicExchange(&vertex_owners[welded[corner]], triangle);
        if neighbor != NOTHING { unite(triangle, neighbor); }
    }
}

@compute @workgroup_size(LIST)
fn join_roots(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= visible_count.total { return; }
    join_chart(triangle, find_root(triangle));
}
