// Which of a chart's boxes holds a pixel. In the paper a chart has only one.

@if(CELLS) import package::tight::cells::{cell_box, cell_shift, chart_cells};

@if(CELLS)
fn chart_box(chart: u32, pixel: vec2u) -> u32 {
    return cell_box(chart_cells[chart], pixel >> vec2u(cell_shift));
}

@if(!CELLS)
fn chart_box(chart: u32, pixel: vec2u) -> u32 {
    return chart;
}
