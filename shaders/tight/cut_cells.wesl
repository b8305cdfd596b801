// Stage 3 of `tight`, first half: gives each cell of each chart a box's number. Not in the paper.
// Reads: the boxes around the charts' triangles, which say what cells a chart can touch.
// Writes: what `cells.wesl` declares. A scan of the counts lies between the two passes.

import package::atlas::bounds::{box_bounds, box_count, boxes_overflow, valid_boxes};
import package::gpu::work::{LIST, list_item};
import package::tight::cells::cell_shift;
import package::tight::records::ChartCells;

@group(0) @binding(200) var<storage, read_write> cell_counts: array<vec2u>;
@group(0) @binding(201) var<storage, read_write> chart_cells_out: array<ChartCells>;

fn cell_range(chart: u32) -> vec4u {
    return (box_bounds(chart) - vec4u(0u, 0u, 1u, 1u)) >> vec4u(cell_shift);
}

@compute @workgroup_size(LIST)
fn count_cells(@builtin(global_invocation_id) invocation: vec3u) {
    let chart = list_item(invocation);
    // Too many charts are too many cells as well.
    if chart == 0u && boxes_overflow() { cell_counts[0].x = box_count.total; }
    if chart >= valid_boxes() { return; }
    let range = cell_range(chart);
    cell_counts[chart].x = (range.z - range.x + 1u) * (range.w - range.y + 1u);
}

@compute @workgroup_size(LIST)
fn number_cells(@builtin(global_invocation_id) invocation: vec3u) {
    let chart = list_item(invocation);
    if chart >= valid_boxes() { return; }
    let range = cell_range(chart);
    let columns = range.z - range.x + 1u;
    chart_cells_out[chart] = ChartCells(range, cell_counts[chart].y - range.y * columns - range.x, columns, vec2u());
}
