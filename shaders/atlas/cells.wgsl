// Numbers the boxes of each chart's cells, once `count_cells` has been scanned.
// import atlas/boxes

var<storage, read_write> chart_cells: array<ChartCells>;

@compute @workgroup_size(LIST)
fn number_cells(@builtin(global_invocation_id) invocation: vec3u) {
    let chart = list_item(invocation);
    if chart >= tally.charts || boxes_overflow() { return; }
    let range = cell_range(chart);
    let columns = range.z - range.x + 1u;
    chart_cells[chart] = ChartCells(range, vec2u(cell_counts[chart].y - range.y * columns - range.x, columns));
}
