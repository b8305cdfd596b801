//! What the renderer does for traced light: it keeps the BVH, and carries the light on from frame to frame.

use std::rc::Rc;

use super::{Drawn, Recipe, Renderer};
use crate::atlas::View;
use crate::error::Result;
use crate::scene::Material;
use crate::settings::Settings;
use crate::trace::{Bvh, Change, Progress};

impl Renderer {
    /// How far the last frame's traced light has settled, from 0 to 1. Each further frame with the same settings adds
    /// to it. Direct light is settled at once.
    pub fn settled(&self) -> f32 {
        self.drawn.as_ref().and_then(|drawn| drawn.progress).map_or(1.0, |progress| progress.settled())
    }

    /// Renders until the light has settled, a frame at a time so that no submit is long.
    pub async fn settle(&mut self, settings: &Settings) -> Result<()> {
        self.render(settings)?;
        while self.settled() < 1.0 {
            self.scene.gpu.finished().await?;
            self.render(settings)?;
        }
        Ok(())
    }

    /// `None` unless the recipe is traced. The page builds it in a worker, and hands it over before it is needed.
    pub(crate) fn bvh(&self, recipe: &Recipe) -> Result<Option<Rc<Bvh>>> {
        if !recipe.traced {
            return Ok(None);
        }
        let bvh = &mut self.prepared.borrow_mut().bvh;
        #[cfg(not(target_arch = "wasm32"))]
        if bvh.is_none() {
            *bvh = Some(Rc::new(Bvh::build(&self.scene)));
        }
        let lacking =
            || crate::error::Error::new("Traced light is not ready yet. Wait for the page to show it.");
        bvh.clone().map(Some).ok_or_else(lacking)
    }

    /// What a traced frame with these settings will add to the last one's light.
    pub(super) fn progress(&self, settings: &Settings, recipe: &Recipe, view: &View) -> Progress {
        let last = self.drawn.as_ref().filter(|drawn| drawn.progress.is_some());
        let change = last.map_or(Change::Light, |last| self.change_since(last, settings, recipe, view));
        // What lies behind glass takes as many samples again.
        let pictures = 1.0 + f32::from(self.scene.model.materials.iter().any(Material::is_glass));
        Progress::after(
            last.and_then(|last| last.progress.as_ref()),
            change,
            self.seed,
            pictures * recipe.nominal_samples(settings),
            settings,
        )
    }

    pub(super) fn change_since(
        &self,
        last: &Drawn,
        settings: &Settings,
        recipe: &Recipe,
        view: &View,
    ) -> Change {
        let same_samples = last.recipe == *recipe && last.view == *view;
        let change = Change::between(&last.effective.settings, settings, same_samples);
        // Only an atlas's light is reprojected, and a rival's layout lasts only while its charts do.
        let same_charts = recipe.charts().is_some() && recipe.charts() == last.recipe.charts();
        // A screen buffer's side follows the frame's size and the rate.
        let reprojects = same_charts || (recipe.is_screen() && last.recipe.is_screen());
        if change == Change::Nothing || reprojects { change } else { Change::Light }
    }
}
