//! Decides whether a frame that asks for a headbox gets it, and when the next atlas is made. Only the cameras of the
//! frames so far count, never a clock, so one path always gives the same pictures.

use super::history::Service;
use super::renewal::{RENEWAL_FRAMES, Renewal, Slot, keeps_texels};
use super::serving::Timed;
use super::{Recipe, Renderer, Unshaded};
use crate::camera::{Camera, starting_camera};
use crate::error::Result;
use crate::gpu_scene::Setup;
use crate::headbox::{Headbox, Motion};
use crate::settings::{Cached, Effective};

/// The memory that a second atlas may bring the renderer to, in units of `texture_budget`. On a phone that is 200 MB.
const MEMORY_BUDGETS: u64 = 4;

impl Renderer {
    pub(super) fn render_with_headbox(&mut self, settings: &Effective, times: u32) -> Result<()> {
        // An error must leave the last frame as it is.
        self.quilt(settings)?;
        let camera = self.scene.camera(settings)?;
        let wanted = &settings.for_shared_atlas(starting_camera(&self.scene.model, settings));
        let headbox = Recipe::new(&self.scene, wanted)?.headbox;
        let serving = self.history.shared_atlas(settings, wanted, &camera);
        let serving = serving.and_then(|drawn| Some((drawn.recipe.headbox.clone()?, drawn.camera)));
        let last = self.history.last_request.replace((wanted.clone(), camera));
        let last = last.filter(|(last, _)| wanted.keeps(Cached::SharedAtlas, &last.at_time(wanted.time)));
        let moved = last.filter(|(last, last_camera)| *last_camera != camera || last.time != wanted.time);
        let (Some((last, last_camera)), Some(headbox)) = (moved, headbox) else {
            // Nothing moves, so nobody sees the atlas being made at once.
            self.history.renewal.take_if(|_| serving.is_none());
            return self.render_unpaced(settings, times);
        };

        let motion = Motion::new(&headbox, &last_camera, &camera);
        let pays =
            last.time == wanted.time && !motion.is_too_fast() && self.has_room_for_two_atlases(settings);
        let is_ready = |renewal: &Renewal| renewal.parts_left() == 0 && serves(renewal, wanted, &camera);
        if let Some((renewal, slot)) =
            self.history.renewal.take_if(|(own, _)| serving.is_none() && is_ready(own))
        {
            return self.render_renewed(settings, *renewal, slot);
        }
        let leaves =
            serving.as_ref().map_or(Some(0), |(own, middle)| frames_until_outside(own, middle, &motion));
        match leaves.filter(|_| pays) {
            Some(frames) => self.plan_renewal(wanted, &motion, frames)?,
            None => drop(self.history.renewal.take_if(|_| serving.is_none())),
        }
        let renews = pays && leaves.is_some();
        let times = if renews { 1 } else { times };
        if serving.is_some() {
            self.render_unpaced(settings, times)?;
        } else {
            self.render_unpaced(&settings.without_headbox(), times)?;
            self.history.service = Service::Plain;
        }
        if renews { self.renew_some() } else { Ok(()) }
    }

    /// Makes a whole atlas in parts, which no frame uses, so that a benchmark has built their pipelines.
    pub(crate) fn rehearse_renewal(&mut self) -> Result<()> {
        let Some((wanted, camera)) = self.history.last_request.clone() else { return Ok(()) };
        let recipe = Recipe::new(&self.scene, &wanted)?;
        self.history.start_renewal(Renewal::new(wanted, camera, recipe));
        (0..RENEWAL_FRAMES).try_for_each(|_| self.renew_some())
    }

    fn has_room_for_two_atlases(&self, settings: &Effective) -> bool {
        let budget = settings.texture_budget.unwrap_or(self.scene.gpu.texture_budget());
        self.scene.bytes() + 2 * self.history.headbox_bytes <= MEMORY_BUDGETS * 1_000_000 * u64::from(budget)
    }

    /// Starts the next atlas, unless the one under way will serve the camera, which `leaves` its box in so many frames.
    fn plan_renewal(&mut self, wanted: &Effective, motion: &Motion, leaves: u32) -> Result<()> {
        let will_serve = self.history.renewal.as_ref().is_some_and(|(renewal, _)| {
            let is_ready_in = renewal.parts_left().div_ceil(renewal.parts_a_frame());
            // Arriving a frame or two early only costs plain frames.
            (0..3).any(|late| serves(renewal, wanted, &motion.after((leaves.max(is_ready_in) + late) as f32)))
        });
        if !will_serve {
            let Camera { eye, target, .. } = motion.box_entered_after(RENEWAL_FRAMES);
            let settings =
                wanted.aimed([eye, target].map(|point| self.scene.model.origin + point.as_dvec3()));
            let (camera, recipe) = (self.scene.camera(&settings)?, Recipe::new(&self.scene, &settings)?);
            self.history.start_renewal(Renewal::new(settings, camera, recipe));
        }
        Ok(())
    }

    /// Submits one frame's share of the next atlas.
    fn renew_some(&mut self) -> Result<()> {
        let Some(settings) = self.history.renewal.as_ref().map(|(renewal, _)| renewal.settings.clone())
        else {
            return Ok(());
        };
        let (scene, setup) = (&*self.scene, &Setup::new(&self.scene, &settings, None)?);
        let last = self.history.original_atlas(&settings).filter(|_| keeps_texels(setup)).cloned();
        let Some((renewal, slot)) = &mut self.history.renewal else { return Ok(()) };
        for _ in 0..renewal.parts_a_frame().min(renewal.parts_left()) {
            let pool = renewal.pool(slot);
            self.timer.submit_part(&scene.gpu, pool, |recorder| {
                renewal.record_part(recorder, setup, last.as_ref())
            });
        }
        Ok(())
    }

    /// The first frame from an atlas that was made ahead.
    fn render_renewed(&mut self, settings: &Effective, mut renewal: Renewal, slot: Slot) -> Result<()> {
        let own = &renewal.settings.continued_by(settings);
        if let Some(frame) = renewal.shaded_frame() {
            self.history.adopt(&Setup::new(&self.scene, own, None)?, renewal, slot, frame);
            self.submit_novel(settings, Unshaded::Shaded, None, Timed::AfterShading)?;
        } else {
            self.shade_laid_out(own, renewal.recipe, 1, renewal.key_layout.zip(Some(slot)))?;
            self.submit_novel(settings, Unshaded::Shaded, None, Timed::WithShading)?;
        }
        self.history.service = Service::Renewed;
        Ok(())
    }
}

fn serves(renewal: &Renewal, wanted: &Effective, camera: &Camera) -> bool {
    wanted.keeps(Cached::SharedAtlas, &renewal.settings)
        && renewal.recipe.headbox.as_ref().is_some_and(|headbox| headbox.serves(&renewal.camera, camera))
}

/// `None` if that is further off than the next atlas takes to make.
fn frames_until_outside(headbox: &Headbox, middle: &Camera, motion: &Motion) -> Option<u32> {
    (1..=RENEWAL_FRAMES).find(|frames| !headbox.serves(middle, &motion.after(*frames as f32)))
}
