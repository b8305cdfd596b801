//! A frame, from the first pass to the last.

use super::{Recipe, Shading};
use crate::atlas::{Plan, boxes, charts, order, pack, visibility};
use crate::effects;
use crate::gpu::Recorder;
use crate::reuse::{self, Kept};
use crate::rivals;
use crate::settings::{Effect, Settings};
use crate::shading::{forward, resolve, texels};
use crate::stage::{Batch, Frame, Stage};

/// What a frame is made from.
pub(super) struct Shot<'a> {
    pub stage: &'a Stage,
    pub settings: &'a Settings,
    pub recipe: &'a Recipe,
    pub frame: Frame,
    pub batches: &'a [Batch],
    pub kept: Option<&'a Kept>,
}

impl Shot<'_> {
    /// Leaves the picture in `color`, and without the tint of reuse in `plain_color`.
    pub fn record(&self, recorder: &mut Recorder) {
        let Self { stage, settings, recipe, frame, batches, .. } = self;
        match &recipe.shading {
            Shading::Forward(shaded_size) => forward::record(recorder, stage, batches, frame, *shaded_size),
            Shading::Atlas(plan) => self.through_atlas(recorder, plan),
        }
        if recipe.effect != Effect::None {
            effects::blur(recorder, recipe.effect, frame.size);
        }
        recorder.alias("plain_color", "color");
        if settings.tint_reused && self.kept.is_some() {
            reuse::tint(recorder, frame.size);
        }
    }

    fn through_atlas(&self, recorder: &mut Recorder, plan: &Plan) {
        let Self { stage, recipe, frame, batches, .. } = self;
        let (size, packed) = (frame.size, &plan.shrunk(recipe.shrink));
        packed.begin(recorder, frame);
        visibility::record(recorder, packed, stage, batches, size);
        if let Some(rival) = plan.rival {
            rivals::record(recorder, rival, plan, stage, size);
        } else {
            charts::record(recorder, packed, stage, size);
            boxes::record(recorder, packed, size);
            order::record(recorder, packed);
            pack::record(recorder, packed);
        }

        if recipe.shrink > 1 {
            effects::shade_coarse(recorder, recipe.effect, packed, stage, batches, size);
            effects::enlarge_layout(recorder, recipe.effect, plan, frame);
        } else if let Some(kept) = self.kept {
            kept.look_up(recorder, plan, frame);
        }

        let shaded = &recipe.shaded_plan(plan, self.kept.is_some());
        texels::record(recorder, shaded, stage, batches);
        resolve::record(recorder, shaded, size);
    }
}
