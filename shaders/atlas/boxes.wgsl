// Stage 3: a box on the screen for each chart, around its triangles or around its visible pixels.
// import atlas/blinn
// import atlas/layout
// import atlas/runs

var<storage, read_write> growing_boxes: array<atomic<u32>>;
var<storage> chart_bounds: array<vec4u>;
var<storage, read_write> cell_counts: array<vec2u>;

fn grow_side(index: u32, value: u32) {
    // Most values change nothing, and a load does not contend.
    if value > atomicLoad(&growing_boxes[index]) { atomicMax(&growing_boxes[index], value); }
}

fn grow_box(index: u32, box: vec4u) {
    grow_side(4u * index, ~box.x);
    grow_side(4u * index + 1u, ~box.y);
    grow_side(4u * index + 2u, box.z);
    grow_side(4u * index + 3u, box.w);
}

@compute @workgroup_size(LIST)
fn bound_triangles(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= tally.visible || boxes_overflow() { return; }
    grow_box(visible_triangles[triangle].chart, screen_box(clip_corners(triangle)));
}

fn cell_range(chart: u32) -> vec4u {
    return (stored_box(chart_bounds[chart]) - vec4u(0u, 0u, 1u, 1u)) >> vec4u(frame.cell_shift);
}

@compute @workgroup_size(LIST)
fn count_cells(@builtin(global_invocation_id) invocation: vec3u) {
    let chart = list_item(invocation);
    if chart >= tally.charts || boxes_overflow() { return; }
    let range = cell_range(chart);
    cell_counts[chart].x = (range.z - range.x + 1u) * (range.w - range.y + 1u);
}

fn visit_run(start: vec3u, end: u32, triangle: u32) {
    grow_box(chart_box(visible_triangles[triangle].chart, start.xy), vec4u(start.xy, end, start.y + 1u));
}

@compute @workgroup_size(TILE, TILE)
fn bound_pixels(@builtin(global_invocation_id) stretch: vec3u) {
    if !boxes_overflow() { visit_runs(stretch.xy); }
}
