//! Stage 5: finds the largest scale at which the boxes fit, and places them.

use super::{Candidate, Plan, SearchRound};
use crate::gpu::{Recorder, Step, Work};

const WINNER: u32 = u32::MAX;

/// The paper tries its scales once. The exact fold first tries the full scale, which is the usual
/// answer, and otherwise narrows in, also laying the two tallest boxes on their sides.
pub(crate) fn search_rounds(plan: &Plan) -> Vec<SearchRound> {
    let even =
        SearchRound { first: 0, candidates: plan.scales, divisions: plan.scales, turns: 1, refines: 0 };
    if !plan.exact_fold {
        return vec![even];
    }
    let finer = |first, divisions| SearchRound { first, candidates: 64, divisions, turns: 4, refines: 1 };
    let full = SearchRound { first: plan.scales, candidates: 1, divisions: 1, ..even };
    vec![full, even, finer(plan.scales + 1, 256), finer(plan.scales + 65, 4096)]
}

pub(crate) fn record(recorder: &mut Recorder, plan: &Plan) {
    recorder.step(Step::Pack);
    let rounds = search_rounds(plan);
    recorder.buffer::<u32>("pack_fronts", 64 * plan.atlas);
    recorder.buffer::<Candidate>("pack_candidates", rounds.iter().map(|round| round.candidates).sum());

    let (pack, choose) = (plan.shader("atlas/pack"), plan.shader("atlas/choose"));
    for round in rounds {
        recorder.uniform("search_round", &round);
        recorder.compute(&pack, "try_scales", Work::Groups(round.candidates));
        recorder.compute(&choose, "choose_scale", Work::Groups(1));
    }
    settle(recorder, plan);
    place(recorder, plan, WINNER);
}

/// Sizes the shading to the tally's `used_height`. If its `scale` is 0, the screen becomes one chart.
pub(crate) fn settle(recorder: &mut Recorder, plan: &Plan) {
    recorder.compute(&plan.shader("atlas/choose"), "settle_layout", Work::Groups(1));
}

/// Writes one candidate's layout to whatever is bound as `box_placements`, even if it does not fit.
pub(crate) fn place(recorder: &mut Recorder, plan: &Plan, candidate: u32) {
    recorder.uniform("placed_candidate", &candidate);
    recorder.compute(&plan.shader("atlas/pack"), "place_boxes", Work::Groups(1));
}
