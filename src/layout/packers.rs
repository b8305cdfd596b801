//! The packers.
//!
//! # The contract
//!
//! A packer takes [`ChartBoxes`] and gives [`Packed`]. `shaders/atlas/placing.wesl` says what it must write there. It
//! may order the boxes with stage 4, and need not care for boxes that do not fit: the screen then becomes one
//! chart.
//!
//! To add one, write its shader under `shaders/packers`, and name it in `PackerChoice` in `settings/choices.rs` and in
//! [`Packer`]. The compiler then points at each `match` that lacks it.

use glam::UVec4;

use crate::atlas::pack::{self, Fold};
use crate::atlas::{Boxes, Ordered, Placed, Plan, order};
use crate::gpu::{Recorder, Stage, Work};
use crate::settings::{Method, PackerChoice, Settings};
use crate::shaders::packers::{blocks, classes, superblocks, whole_screen};
use crate::tight::{self, Cells};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Packer {
    /// The paper's.
    Fold,
    ExactFold,
    Superblocks,
}

/// What a box's sides are measured in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BoxKind {
    /// Pixels, to be scaled by the rate and given a gutter.
    Projected,
    /// These two are in texels, border included. Only superblocks take them.
    Patch,
    FlatMeshlet,
}

/// What stage 3 hands to a packer.
pub(crate) struct ChartBoxes {
    pub boxes: Boxes,
    /// `Some` where cells cut the charts.
    pub cells: Option<Cells>,
    pub kind: BoxKind,
}

#[derive(Clone)]
pub(crate) struct Packed {
    pub placed: Placed,
    /// A [`Count`](crate::gpu::Count) of the boxes that are not empty.
    pub count: wgpu::Buffer,
    /// Whether all boxes have the packing's scale.
    pub one_scale: bool,
    /// What a fold worked with, so that the page can replay it.
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page reads it"))]
    pub fold: Option<Fold>,
}

impl Packer {
    pub fn chosen(settings: &Settings) -> Self {
        match settings.packer {
            PackerChoice::Auto if !settings.folds() => Self::Superblocks,
            PackerChoice::Auto | PackerChoice::Fold => match settings.method {
                Method::Tight if settings.exact_fold => Self::ExactFold,
                Method::Static => Self::ExactFold,
                _ => Self::Fold,
            },
            PackerChoice::Superblock => Self::Superblocks,
        }
    }

    /// Stage 4.
    pub fn order(self, recorder: &mut Recorder, plan: &Plan, boxes: &ChartBoxes) -> Ordered {
        match self {
            Self::Fold | Self::ExactFold => order::record(recorder, plan, &boxes.boxes),
            Self::Superblocks => order_by_class(recorder, plan, boxes),
        }
    }

    /// Stage 5.
    pub fn pack(self, recorder: &mut Recorder, plan: &Plan, boxes: &ChartBoxes, ordered: Ordered) -> Packed {
        let packed = match self {
            Self::Fold => pack::record(recorder, plan, &boxes.boxes, ordered).into(),
            Self::ExactFold => tight::fold::record(recorder, plan, &boxes.boxes, ordered).into(),
            Self::Superblocks => pack_superblocks(recorder, plan, boxes, &ordered),
        };
        Packed { one_scale: self.has_one_scale(), ..packed }.or_whole_screen(recorder, plan, &boxes.boxes)
    }

    /// Whether it gives all boxes the same scale.
    pub fn has_one_scale(self) -> bool {
        match self {
            Self::Fold | Self::ExactFold => true,
            Self::Superblocks => false,
        }
    }

    /// Why so many boxes could not be packed, and the remedy.
    pub fn misfit(self, boxes: u32, atlas: u32) -> (String, &'static str) {
        match self {
            Self::Fold | Self::ExactFold => {
                (format!("{boxes} boxes do not fit an atlas of {atlas} at any scale"), "Use a larger atlas")
            }
            Self::Superblocks => (
                format!("{boxes} blocks do not fit an atlas of {atlas} in superblocks of any size"),
                "Use a larger atlas, or another method",
            ),
        }
    }
}

impl From<Fold> for Packed {
    fn from(fold: Fold) -> Self {
        let (placed, count) = (fold.placed.clone(), fold.ordered.ordered_count.clone());
        Self { fold: Some(fold), ..Self::new(placed, count) }
    }
}

impl Packed {
    pub fn new(placed: Placed, count: wgpu::Buffer) -> Self {
        Self { placed, count, one_scale: false, fold: None }
    }

    /// Makes the screen one chart if the boxes did not fit.
    pub fn or_whole_screen(self, recorder: &mut Recorder, plan: &Plan, boxes: &Boxes) -> Self {
        let inputs = whole_screen::Inputs {
            shape: &plan.shape(recorder),
            bounds: boxes,
            placing: &self.placed,
            screen_extent: &recorder
                .constant("screen extent", &plan.size.extend(plan.layers_and_samples()).extend(0)),
        };
        recorder.compute(inputs.pack_whole_screen(), Work::Groups(1));
        self
    }
}

fn blocks_of(kind: BoxKind) -> blocks::Bindings {
    // The exponent of the largest superblock that each method's authors report, where halving starts.
    let largest_level = if kind == BoxKind::Patch { 8 } else { 11 };
    blocks::Bindings { flat_boxes: kind != BoxKind::Projected, largest_level }
}

/// Superblocks order the boxes by their size class.
fn order_by_class(
    recorder: &mut Recorder,
    plan: &Plan,
    ChartBoxes { boxes, kind, .. }: &ChartBoxes,
) -> Ordered {
    recorder.stage(Stage::Order);
    let classes =
        Boxes { stored_boxes: recorder.buffer::<UVec4>("classes", plan.box_capacity), ..boxes.clone() };
    let (shape, blocks, class_boxes) = (&plan.shape(recorder), &blocks_of(*kind), &classes.stored_boxes);
    recorder.compute(
        classes::Inputs { shape, bounds: boxes, blocks, class_boxes }.classify_boxes(),
        boxes.each(),
    );
    order::record(recorder, plan, &classes)
}

fn pack_superblocks(recorder: &mut Recorder, plan: &Plan, boxes: &ChartBoxes, ordered: &Ordered) -> Packed {
    recorder.stage(Stage::Pack);
    let (placed, shape, blocks) =
        (Placed::empty(recorder, plan), &plan.shape(recorder), &blocks_of(boxes.kind));
    let class_starts = &recorder.buffer::<UVec4>("class starts", (blocks.largest_level + 1).pow(2));
    let inputs =
        superblocks::Inputs { shape, bounds: &boxes.boxes, blocks, ordered, placing: &placed, class_starts };
    recorder.compute(inputs.clear_placements(), boxes.boxes.each());
    recorder.compute(inputs.choose_superblock(), Work::Groups(1));
    recorder.compute(inputs.place_blocks(), Work::Counted(&ordered.ordered_count));
    Packed::new(placed, ordered.ordered_count.clone())
}
