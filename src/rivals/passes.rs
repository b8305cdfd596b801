//! Stages 2 to 5 of a rival's frame.

use super::static_atlas::StaticLayout;
use super::{Cut, CutCharts};
use crate::atlas::{Boxes, Charts, Placed, Plan, Visible, charts, scan};
use crate::gpu::{Recorder, Stage, TextureShape, Work};
use crate::layout::{BoxKind, ChartBoxes, ChartMaker, Layout, Packed};
use crate::shaders::rivals::{cut_charts, locate, measure, static_atlas};
use crate::shaders::texels::flat_charts;

impl ChartMaker for CutCharts {
    fn charts(&self, recorder: &mut Recorder, _: &Plan, visible: &Visible) -> Charts {
        charts::from_keys(recorder, visible, visible.geometry.shape.id_count(), |recorder, charting| {
            let inputs = cut_charts::Inputs {
                geometry: &visible.geometry.bindings,
                visible: &visible.triangles,
                charting,
                atomics: &recorder.atomics(),
                triangle_charts: &self.triangle_charts,
                share_layers: self.kind.is_flat(),
            };
            recorder.compute(inputs.join_cut_charts(), visible.each());
        })
    }

    fn flat_boxes(
        &self,
        recorder: &mut Recorder,
        plan: &Plan,
        visible: &Visible,
        charts: &Charts,
    ) -> Option<ChartBoxes> {
        let kind = match self.kind {
            Cut::Meshlets | Cut::Unwrapped => return None,
            Cut::Patches => BoxKind::Patch,
            Cut::FlatMeshlets => BoxKind::FlatMeshlet,
        };
        Some(ChartBoxes { boxes: measure_patches(recorder, plan, visible, charts, self), cells: None, kind })
    }

    fn static_layout(
        &self,
        recorder: &mut Recorder,
        plan: &Plan,
        visible: &Visible,
        charts: &Charts,
    ) -> Option<Layout> {
        let prepared = self.static_layout.as_ref()?;
        // Nothing reads their sizes, but their count says whether the placements have room.
        let stored_boxes = recorder.buffer::<glam::UVec4>("no boxes", 1);
        let boxes = Boxes { box_count: charts.count.clone(), stored_boxes };
        let packed = adopt(recorder, plan, visible, self, prepared).or_whole_screen(recorder, plan, &boxes);
        Some(Layout { charts: charts.clone(), boxes, packed, cells: None, flat_charts: None })
    }

    fn locate(&self, recorder: &mut Recorder, plan: &Plan, visible: &Visible, layout: &mut Layout) {
        layout.flat_charts =
            self.kind.is_flat().then(|| locate_pixels(recorder, plan, visible, &layout.packed, self));
    }

    fn folds(&self) -> Option<[f64; 2]> {
        self.folds
    }
}

fn measure_patches(
    recorder: &mut Recorder,
    plan: &Plan,
    visible: &Visible,
    charts: &Charts,
    cut: &CutCharts,
) -> Boxes {
    recorder.stage(Stage::Boxes);
    let boxes = Boxes::empty(recorder, plan, &charts.count);
    let inputs = measure::Inputs {
        key_views: None,
        view: &visible.view,
        geometry: &visible.geometry.bindings,
        visible: &visible.triangles,
        shape: &plan.shape(recorder),
        bounds: &boxes,
        growing: &boxes.growing(),
        atomics: &recorder.atomics(),
        patch_points: &cut.triangle_gauges,
    };
    recorder.compute(inputs.measure_patches(), visible.each());
    boxes
}

fn adopt(
    recorder: &mut Recorder,
    plan: &Plan,
    visible: &Visible,
    cut: &CutCharts,
    prepared: &StaticLayout,
) -> Packed {
    recorder.stage(Stage::Pack);
    let StaticLayout { first_charts, count, packing, placements } = prepared;
    let placed = Placed::empty(recorder, plan);
    let inputs = static_atlas::Inputs {
        geometry: &visible.geometry.bindings,
        visible: &visible.triangles,
        shape: &plan.shape(recorder),
        placing: &placed,
        static_packing: packing,
        static_placements: placements,
        first_charts,
        static_charts: &cut.triangle_charts,
        adopted_charts: &scan::empty_set(recorder, "adopted charts", plan.box_capacity),
    };
    recorder.compute(inputs.adopt_packing(), Work::Groups(1));
    recorder.compute(inputs.adopt_placements(), visible.each());
    Packed::new(placed, count.clone())
}

fn locate_pixels(
    recorder: &mut Recorder,
    plan: &Plan,
    visible: &Visible,
    packed: &Packed,
    cut: &CutCharts,
) -> flat_charts::Bindings {
    recorder.stage(Stage::Shade);
    let points =
        TextureShape::new(plan.size, wgpu::TextureFormat::Rg32Uint).layers(plan.layers_and_samples());
    let flat_charts = flat_charts::Bindings {
        triangle_points: cut.triangle_points.clone(),
        pixel_points: recorder.texture("pixel points", points.storage()),
    };
    let inputs = locate::Inputs {
        key_views: None,
        view: &visible.view,
        geometry: &visible.geometry.bindings,
        pixels: &visible.pixels,
        visible: &visible.triangles,
        layout: &packed.bindings(),
        flat_charts: &flat_charts,
        pixel_points_out: &flat_charts.pixel_points,
    };
    recorder.compute(inputs.locate_pixels(), Work::Grid(plan.size));
    flat_charts
}
