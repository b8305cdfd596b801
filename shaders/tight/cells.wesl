// Cells: the tiles of a screen grid that cuts each chart, with a box for each cell that its bounds touch.
// The flag CELLS is on for a pass that is given this module. Not in the paper; see docs/tight.md.

import package::tight::records::ChartCells;

@group(0) @binding(30) var<storage> chart_cells: array<ChartCells>;
// The exponent of a cell's side.
@group(0) @binding(5) var<uniform> cell_shift: u32;

fn cell_box(cells: ChartCells, cell: vec2u) -> u32 {
    return cells.origin + cell.y * cells.columns + cell.x;
}

fn nearest_cell(cells: ChartCells, screen: vec2f) -> vec2u {
    return clamp(vec2u(max(screen, vec2f(0.0))) >> vec2u(cell_shift), cells.range.xy, cells.range.zw);
}
