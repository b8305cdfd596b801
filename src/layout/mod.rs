//! Stages 2 to 5 as a whole: from the visible triangles to a [`Layout`].

mod packers;
#[cfg(feature = "gltf")]
pub(crate) mod standalone;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod tests;

pub(crate) use packers::{BoxKind, Packed, Packer};

use crate::atlas::{Boxes, Charts, Plan, Visible, boxes, charts};
use crate::gpu::Recorder;
use crate::shaders::atlas::layout;
use crate::shaders::texels::flat_charts;
use crate::tight::{self, Cells};

/// Where each visible pixel's surface lies in the atlas.
#[derive(Clone)]
pub(crate) struct Layout {
    pub charts: Charts,
    pub boxes: Boxes,
    pub packed: Packed,
    /// `Some` where cells cut the charts.
    pub cells: Option<Cells>,
    /// `Some` where the charts were laid flat ahead of time, rather than projected.
    pub flat_charts: Option<flat_charts::Bindings>,
}

/// With the paper's charts.
pub(crate) fn record(recorder: &mut Recorder, plan: &Plan, packer: Packer, visible: &Visible) -> Layout {
    let charts = charts::record(recorder, plan, visible);
    project(recorder, plan, packer, visible, charts)
}

/// Stages 3 to 5 for any charts that are projected to the screen.
pub(crate) fn project(
    recorder: &mut Recorder,
    plan: &Plan,
    packer: Packer,
    visible: &Visible,
    charts: Charts,
) -> Layout {
    let (boxes, cells) = if plan.pixel_boxes {
        tight::boxes::record(recorder, plan, visible, &charts)
    } else {
        (boxes::record(recorder, plan, visible, &charts), None)
    };
    let packed = packer.record(recorder, plan, &boxes, BoxKind::Projected);
    Layout { charts, boxes, packed, cells, flat_charts: None }
}

impl Packed {
    /// As the stages after the packer read it.
    pub fn bindings(&self) -> layout::Bindings {
        layout::Bindings {
            packing: self.placed.packing_out.clone(),
            box_placements: self.placed.placements_out.clone(),
            one_scale: self.one_scale,
        }
    }
}
