//! Steady chart colours, and the chart under the pointer.

use glam::{UVec2, UVec4};

use super::records::Picked;
use super::request::PaneName;
use crate::atlas::Boxes;
use crate::gpu::{Recorder, Work};
use crate::shaders::app::labels::{self, LABEL_COUNT};
use crate::shaders::app::{canvas, label_charts};
use crate::texels::AtlasFrame;

/// What the views of charts and boxes draw with.
pub(super) struct Labelled<'a> {
    pub atlas: &'a AtlasFrame,
    /// On the screen. Flat charts have none there, so theirs are all empty.
    pub boxes: Boxes,
    pub labels: labels::Bindings,
    /// The arguments that draw a quad a box, those that run an invocation a box, and those that draw their numbers.
    pub box_launches: wgpu::Buffer,
}

/// How many IDs have a label. Past what a binding holds, charts only lose their steady colours.
pub(super) fn labelled_ids(atlas: &AtlasFrame) -> u32 {
    (atlas.visible.geometry.shape.id_count() * atlas.plan.views).min(1 << 25)
}

/// `triangle_labels` is as the last frame left it, or as this one has if it is not `fresh`. `pane` is pointed at.
pub(super) fn record<'a>(
    recorder: &mut Recorder,
    atlas: &'a AtlasFrame,
    triangle_labels: &wgpu::Buffer,
    fresh: bool,
    canvas: &canvas::Bindings,
    pane: Option<PaneName>,
) -> Labelled<'a> {
    let AtlasFrame { plan, visible, layout, .. } = atlas;
    let mut boxes = layout.boxes.clone();
    if layout.flat_charts.is_some() {
        boxes.stored_boxes = recorder.buffer::<UVec4>("empty boxes", plan.box_capacity);
    }
    let labels = labels::Bindings {
        triangle_labels: triangle_labels.clone(),
        box_charts: recorder.buffer::<UVec2>("box charts", plan.box_capacity),
        picked: recorder.zeroed::<Picked>("picked", 1),
    };
    let box_launches = recorder.buffer::<UVec4>("box launches", 3);
    let inputs = label_charts::Inputs {
        view: &visible.view,
        pixels: &visible.pixels,
        visible: &visible.triangles,
        shape: &atlas.shape,
        bounds: &boxes,
        layout: &atlas.placements,
        cells: layout.cells.as_ref(),
        key_views: visible.key_views.as_ref(),
        canvas,
        chart_count: &layout.charts.count,
        chart_sizes: &recorder.buffer::<UVec4>("chart sizes", visible.geometry.shape.visible_capacity(plan)),
        label_claims: &recorder.buffer::<u32>("label claims", LABEL_COUNT),
        box_triangles: &recorder.buffer::<u32>("box triangles", plan.box_capacity),
        triangle_labels_out: triangle_labels,
        box_charts_out: &labels.box_charts,
        box_launches: &box_launches,
        picked_out: &labels.picked,
    };
    let each_box = Work::Indirect(&box_launches, 1);
    if fresh {
        for buffer in [inputs.chart_sizes, inputs.label_claims, inputs.box_triangles] {
            recorder.clear(buffer);
        }
        recorder.compute(inputs.measure_by_pixels(), Work::Grid(plan.size));
        recorder.compute(inputs.measure_by_triangles(), visible.each());
        recorder.compute(inputs.claim_labels(), visible.each());
        recorder.compute(inputs.forget_sizes(), Work::List(labelled_ids(atlas)));
        recorder.compute(inputs.label_triangles(), visible.each());
        recorder.compute(inputs.launch_boxes(), Work::Groups(1));
        recorder.compute(inputs.label_boxes(), each_box);
    }
    match pane {
        Some(PaneName::Frame) => recorder.compute(inputs.pick_in_frame(), Work::Groups(1)),
        Some(PaneName::Atlas) => recorder.compute(inputs.pick_in_atlas(), each_box),
        None => {}
    }
    Labelled { atlas, boxes, labels, box_launches }
}
