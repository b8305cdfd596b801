//! The choices of stages 2 to 5, and the [`Layout`] that they end with.

#[cfg(all(feature = "command", any(test, target_arch = "wasm32")))]
pub(crate) mod given_triangles;
mod packers;
mod screen;
#[cfg(feature = "gltf")]
pub(crate) mod standalone;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod tests;

pub(crate) use packers::{BoxKind, ChartBoxes, Packed, Packer};
pub(crate) use screen::ScreenBuffer;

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

/// What stage 3 bounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bounding {
    /// As in the paper.
    Triangles,
    /// The visible pixels, as `tight` does. Screen cells of this side may cut the charts.
    Pixels { cell: Option<u32> },
}

impl Bounding {
    /// Stage 3 for any charts that are projected to the screen.
    pub fn record(
        self,
        recorder: &mut Recorder,
        plan: &Plan,
        visible: &Visible,
        charts: &Charts,
    ) -> ChartBoxes {
        let (boxes, cells) = match self {
            Self::Triangles => (boxes::record(recorder, plan, visible, charts), None),
            Self::Pixels { cell } => tight::boxes::record(recorder, plan, cell, visible, charts),
        };
        ChartBoxes { boxes, cells, kind: BoxKind::Projected }
    }
}

/// Makes a frame's charts and their boxes. What it leaves out is done as in the paper.
pub(crate) trait ChartMaker {
    /// Stage 2. It gives each visible triangle a chart, such as through [`charts::from_keys`].
    fn charts(&self, recorder: &mut Recorder, plan: &Plan, visible: &Visible) -> Charts {
        charts::record(recorder, plan, visible)
    }

    /// Stage 3 for charts that were laid flat ahead of time. Their boxes are measured in texels.
    fn flat_boxes(&self, _: &mut Recorder, _: &Plan, _: &Visible, _: &Charts) -> Option<ChartBoxes> {
        None
    }

    /// Stages 3 to 5 for charts that were packed once for the whole scene.
    fn static_layout(&self, _: &mut Recorder, _: &Plan, _: &Visible, _: &Charts) -> Option<Layout> {
        None
    }

    /// Completes the layout of flat charts with each pixel's place in them.
    fn locate(&self, _: &mut Recorder, _: &Plan, _: &Visible, _: &mut Layout) {}

    /// The shares of the scene's triangles and charts that have folded over, for charts that can.
    fn folds(&self) -> Option<[f64; 2]> {
        None
    }
}

/// The paper's charts: the connected pieces of what is visible.
pub(crate) struct Connected;

impl ChartMaker for Connected {}

impl Layout {
    /// Stages 2 to 5. A rival brings its own `maker` of charts, and `tight` its own `bounding` and `packer`.
    pub fn record(
        recorder: &mut Recorder,
        plan: &Plan,
        visible: &Visible,
        maker: &dyn ChartMaker,
        bounding: Bounding,
        packer: Packer,
    ) -> Self {
        let charts = maker.charts(recorder, plan, visible);
        let mut layout = maker.static_layout(recorder, plan, visible, &charts).unwrap_or_else(|| {
            let flat = maker.flat_boxes(recorder, plan, visible, &charts);
            let boxes = flat.unwrap_or_else(|| bounding.record(recorder, plan, visible, &charts));
            let ordered = packer.order(recorder, plan, &boxes);
            let packed = packer.pack(recorder, plan, &boxes, ordered);
            Self::new(charts, boxes, packed)
        });
        maker.locate(recorder, plan, visible, &mut layout);
        layout
    }

    pub fn new(charts: Charts, ChartBoxes { boxes, cells, .. }: ChartBoxes, packed: Packed) -> Self {
        Self { charts, boxes, packed, cells, flat_charts: None }
    }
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
