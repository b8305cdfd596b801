//! Runs a fold again to learn what it does not keep: every candidate's full height, for their plot, and one
//! candidate's layout even if it does not fit, for the moving boxes.

use super::records::{ReplayExtent, ReplayedBox};
use crate::atlas::pack::Fold;
use crate::atlas::{Candidate, Ordered, Placement, Plan};
use crate::gpu::{Recorder, Work};
use crate::shaders::app::replay;
use crate::tight;

const ROWS: u32 = 4096;

pub(super) struct Replay {
    /// `None` stands for the winner.
    pub candidate: Option<u32>,
    pub ordered: Ordered,
    pub boxes: wgpu::Buffer,
    pub row_tops: wgpu::Buffer,
    pub extent: wgpu::Buffer,
}

/// Returns a [`Candidate`] for each of the evenly spaced scales, with the full height that it needs.
pub(super) fn measure(recorder: &mut Recorder, plan: &Plan, fold: &Fold) -> wgpu::Buffer {
    let mut fold = fold.clone();
    fold.push.pack_candidates = recorder.buffer::<Candidate>("all candidates", plan.scales);
    fold.push.best_candidate = recorder.constant("no candidate", &Candidate::default());
    fold.push.measure_all = true;
    if fold.exact {
        tight::fold::try_round(recorder, &fold, tight::fold::even_round(plan));
    } else {
        recorder.compute(fold.inputs().try_scales(), Work::Groups(plan.scales));
    }
    fold.push.pack_candidates
}

/// Lays out one of the candidates that [`measure`] gave, or else the winner.
pub(super) fn record(
    recorder: &mut Recorder,
    plan: &Plan,
    fold: &Fold,
    chosen: Option<(&wgpu::Buffer, u32)>,
) -> Replay {
    let mut fold = fold.clone();
    let copy = recorder.buffer::<Candidate>("replayed candidate", 1);
    if let Some((candidates, index)) = chosen {
        let size = size_of::<Candidate>() as u64;
        let start = u64::from(index.min(plan.scales - 1)) * size;
        recorder.encoder().copy_buffer_to_buffer(candidates, start, &copy, 0, size);
        fold.push.best_candidate = copy;
    }
    fold.placed.placements_out = recorder.zeroed::<Placement>("replayed placements", plan.box_capacity);
    if fold.exact {
        tight::fold::place(recorder, plan, &fold);
    } else {
        recorder.compute(fold.inputs().place_boxes(), Work::Groups(1));
    }

    let replayed = Replay {
        candidate: chosen.map(|(_, index)| index),
        ordered: fold.ordered.clone(),
        boxes: recorder.buffer::<ReplayedBox>("replayed boxes", plan.box_capacity),
        row_tops: recorder.zeroed::<u32>("row tops", ROWS),
        extent: recorder.buffer::<ReplayExtent>("replay extent", 1),
    };
    let inputs = replay::Inputs {
        shape: &fold.shape,
        ordered: &fold.ordered,
        replayed_candidate: &fold.push.best_candidate,
        replayed_placements: &fold.placed.placements_out,
        replayed_boxes_out: &replayed.boxes,
        row_tops_out: &replayed.row_tops,
        replay_extent_out: &replayed.extent,
    };
    recorder.compute(inputs.unfold_rows(), Work::Groups(1));
    replayed
}
