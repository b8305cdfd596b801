// Stage 5 for the static atlas: the visible charts take the places that they were given once.
// import atlas/layout
// import rivals/prepared

var<storage, read_write> tally: Tally;
var<storage, read_write> box_placements: array<Placement>;
var<uniform> static_tally: Tally;
var<storage> static_placements: array<Placement>;
// Each draw's first entry in `static_placements`.
var<storage> first_charts: array<u32>;

@compute @workgroup_size(1)
fn adopt_counts() {
    tally.scale = select(0u, frame.rate, static_tally.whole_screen == 0u);
    tally.used_height = static_tally.used_height;
    tally.packed_boxes = static_tally.charts;
}

// The triangles of one chart all write the same value.
@compute @workgroup_size(LIST)
fn adopt_placements(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= tally.visible || tally.whole_screen != 0u { return; }
    let first = first_charts[visible_triangles[triangle].draw];
    let packed = static_placements[first + triangle_charts[scene_triangle(triangle)]];
    box_placements[visible_triangles[triangle].chart] = placement_in(packed.rect, vec2i(0), packed.mapping.z != 0, 0u);
}
