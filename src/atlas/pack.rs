//! Stage 5: finds the largest scale at which the boxes fit, and places them.

use super::{Boxes, Candidate, Ordered, Packing, Placement, Plan};
use crate::gpu::{Recorder, Stage, Work};
use crate::shaders::atlas::{choose, pack, push, shape};

/// A [`Packing`], and a [`Placement`] for each box.
pub(crate) type Placed = crate::shaders::atlas::placing::Bindings;

pub(crate) use choose::MOST_CANDIDATES;

impl Placed {
    /// For a packer to write to.
    pub fn empty(recorder: &mut Recorder, plan: &Plan) -> Self {
        Self {
            packing_out: recorder.zeroed::<Packing>("packing", 1),
            placements_out: recorder.buffer::<Placement>("placements", plan.box_capacity),
        }
    }
}

/// What a fold works with: the paper's here, and `tight`'s too.
#[derive(Clone)]
pub(crate) struct Fold {
    pub shape: shape::Bindings,
    pub boxes: Boxes,
    pub ordered: Ordered,
    pub push: push::Bindings,
    pub placed: Placed,
    /// Whether it is `tight`'s.
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page reads it"))]
    pub exact: bool,
}

impl Fold {
    /// With room for `candidates` at first.
    pub fn new(
        recorder: &mut Recorder,
        plan: &Plan,
        boxes: &Boxes,
        ordered: Ordered,
        candidates: u32,
    ) -> Self {
        recorder.stage(Stage::Pack);
        let push = push::Bindings {
            pack_fronts: recorder.buffer::<u32>("fronts", MOST_CANDIDATES * plan.atlas),
            pack_candidates: recorder.buffer::<Candidate>("candidates", candidates),
            best_candidate: recorder.zeroed::<Candidate>("best candidate", 1),
            measure_all: false,
        };
        let placed = Placed::empty(recorder, plan);
        Self { shape: plan.shape(recorder), boxes: boxes.clone(), ordered, push, placed, exact: false }
    }

    pub fn inputs(&self) -> pack::Inputs<'_> {
        let Self { shape, boxes, ordered, push, placed, .. } = self;
        pack::Inputs { shape, bounds: boxes, ordered, push, placing: placed }
    }

    /// Keeps the best of the candidates that were last tried, if it beats the best so far.
    pub fn choose(&self, recorder: &mut Recorder) {
        let inputs = choose::Inputs {
            shape: &self.shape,
            placing: &self.placed,
            tried_candidates: &self.push.pack_candidates,
            best_candidate_out: &self.push.best_candidate,
        };
        recorder.compute(inputs.choose_scale(), Work::Groups(1));
    }
}

pub(crate) fn record(recorder: &mut Recorder, plan: &Plan, boxes: &Boxes, ordered: Ordered) -> Fold {
    let fold = Fold::new(recorder, plan, boxes, ordered, plan.scales);
    recorder.compute(fold.inputs().try_scales(), Work::Groups(plan.scales));
    fold.choose(recorder);
    recorder.compute(fold.inputs().place_boxes(), Work::Groups(1));
    fold
}
