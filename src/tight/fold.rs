//! Stage 5 of `tight`: the exact fold, and its search for the scale.

use super::records::SearchRound;
use crate::atlas::pack::{Fold, MOST_CANDIDATES};
use crate::atlas::{Boxes, Candidate, Ordered, Plan};
use crate::gpu::{Recorder, Work};
use crate::shaders::tight::exact_fold;

/// The paper's evenly spaced scales.
pub(crate) fn even_round(plan: &Plan) -> SearchRound {
    SearchRound { candidates: plan.scales, divisions: plan.scales, turns: 1, refines: 0 }
}

/// First the full scale, which is the usual answer. Otherwise the search narrows in, and also lays the two
/// tallest boxes on their sides.
pub(crate) fn search_rounds(plan: &Plan) -> [SearchRound; 4] {
    let finer = |divisions| SearchRound { candidates: MOST_CANDIDATES, divisions, turns: 4, refines: 1 };
    [
        SearchRound { candidates: 1, divisions: 1, ..even_round(plan) },
        even_round(plan),
        finer(256),
        finer(4096),
    ]
}

pub(crate) fn record(recorder: &mut Recorder, plan: &Plan, boxes: &Boxes, ordered: Ordered) -> Fold {
    let mut fold = Fold { exact: true, ..Fold::new(recorder, plan, boxes, ordered, 1) };
    for round in search_rounds(plan) {
        fold.push.pack_candidates = recorder.buffer::<Candidate>("round's candidates", round.candidates);
        try_round(recorder, &fold, round);
        fold.choose(recorder);
    }
    place(recorder, plan, &fold);
    fold
}

pub(crate) fn try_round(recorder: &mut Recorder, fold: &Fold, round: SearchRound) {
    let search_round = recorder.constant("search round", &round);
    recorder.compute(inputs(fold, &search_round).try_round(), Work::Groups(round.candidates));
}

/// Places the boxes as the fold's best candidate has them.
pub(crate) fn place(recorder: &mut Recorder, plan: &Plan, fold: &Fold) {
    let search_round = recorder.constant("search round", &even_round(plan));
    recorder.compute(inputs(fold, &search_round).place_exactly(), Work::Groups(1));
}

fn inputs<'a>(fold: &'a Fold, search_round: &'a wgpu::Buffer) -> exact_fold::Inputs<'a> {
    let Fold { shape, boxes, ordered, push, placed, .. } = fold;
    exact_fold::Inputs { shape, bounds: boxes, ordered, push, placing: placed, search_round }
}
