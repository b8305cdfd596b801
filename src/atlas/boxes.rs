//! Stage 3: bounds the charts on the screen.

use glam::UVec4;

use super::{Charts, Plan, Visible};
use crate::gpu::{Recorder, Stage, Work};
use crate::shaders::atlas::{blinn, boxes, empty_boxes, growing};

pub(crate) type Boxes = crate::shaders::atlas::bounds::Bindings;

impl Boxes {
    /// As many empty boxes as `count` says.
    pub fn empty(recorder: &mut Recorder, plan: &Plan, count: &wgpu::Buffer) -> Self {
        let stored_boxes = recorder.buffer::<UVec4>("boxes", plan.box_capacity);
        let (bounds, shape) = (Self { box_count: count.clone(), stored_boxes }, &plan.shape(recorder));
        let inputs = empty_boxes::Inputs { shape, bounds: &bounds, emptied_boxes: &bounds.stored_boxes };
        recorder.compute(inputs.empty_boxes(), bounds.each());
        bounds
    }

    pub fn growing(&self) -> growing::Bindings {
        growing::Bindings { growing_boxes: self.stored_boxes.clone() }
    }

    /// An invocation for each box.
    pub fn each(&self) -> Work<'_> {
        Work::Counted(&self.box_count)
    }
}

pub(crate) fn record(recorder: &mut Recorder, plan: &Plan, visible: &Visible, charts: &Charts) -> Boxes {
    recorder.stage(Stage::Boxes);
    let boxes = Boxes::empty(recorder, plan, &charts.count);
    let inputs = boxes::Inputs {
        view: &visible.view,
        geometry: &visible.geometry.bindings,
        visible: &visible.triangles,
        key_views: visible.key_views.as_ref(),
        shape: &plan.shape(recorder),
        blinn: &blinn::Bindings { clip: plan.clip },
        bounds: &boxes,
        growing: &boxes.growing(),
        atomics: &recorder.atomics(),
    };
    recorder.compute(inputs.bound_triangles(), visible.each());
    boxes
}
