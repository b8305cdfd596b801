//! Stage 3 of `tight`: bounds the visible pixels of each chart, or of each of its cells.

use glam::UVec2;

use super::Cells;
use super::records::ChartCells;
use crate::atlas::{Boxes, Charts, Plan, Visible, boxes, scan};
use crate::gpu::{Recorder, Stage};
use crate::shaders::tight::{cut_cells, pixel_boxes};

pub(crate) fn record(
    recorder: &mut Recorder,
    plan: &Plan,
    cell: Option<u32>,
    visible: &Visible,
    charts: &Charts,
) -> (Boxes, Option<Cells>) {
    recorder.stage(Stage::Boxes);
    let (cells, count) = cell.map(|side| cut(recorder, plan, visible, charts, side)).unzip();
    let boxes = Boxes::empty(recorder, plan, count.as_ref().unwrap_or(&charts.count));
    let inputs = pixel_boxes::Inputs {
        view: &visible.view,
        pixels: &visible.pixels,
        visible: &visible.triangles,
        shape: &plan.shape(recorder),
        cells: cells.as_ref(),
        bounds: &boxes,
        growing: &boxes.growing(),
        atomics: &recorder.atomics(),
    };
    recorder.compute(inputs.bound_pixels(), visible.pixels.each_run());
    (boxes, cells)
}

/// Also returns the count of the boxes that the cells take.
fn cut(
    recorder: &mut Recorder,
    plan: &Plan,
    visible: &Visible,
    charts: &Charts,
    side: u32,
) -> (Cells, wgpu::Buffer) {
    let cell_counts = &recorder.zeroed::<UVec2>("cell counts", plan.box_capacity);
    // The triangles' bounds say which cells a chart can touch, which gives each piece a fixed index.
    let bounds = &boxes::record(recorder, plan, visible, charts);
    let cells = Cells {
        chart_cells: recorder.buffer::<ChartCells>("chart cells", plan.box_capacity),
        cell_shift: recorder.constant("cell shift", &side.ilog2()),
    };
    let (shape, count) = (&plan.shape(recorder), scan::count(recorder, "cell count"));
    let inputs =
        cut_cells::Inputs { shape, bounds, cells: &cells, cell_counts, chart_cells_out: &cells.chart_cells };
    recorder.compute(inputs.count_cells(), bounds.each());
    scan::sum(recorder, cell_counts, &count);
    recorder.compute(inputs.number_cells(), bounds.each());
    (cells, count)
}
