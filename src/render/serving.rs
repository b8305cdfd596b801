//! An atlas that outlives its view: when it is shaded anew, and the frames that are drawn from it meanwhile.

use super::frame::FrameInputs;
use super::history::Novel;
use super::novel::{NovelInputs, Unshaded};
use super::{Recipe, Renderer};
use crate::camera::starting_camera;
use crate::error::Result;
use crate::gpu::Pool;
use crate::gpu_scene::Setup;
use crate::headbox::Quilt;
use crate::settings::Effective;

/// What a novel frame's time is that of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Timed {
    /// The frame and the shading of its atlas, which has just been submitted.
    WithShading,
    /// The frame alone, which is the first from an atlas that earlier frames have shaded.
    AfterShading,
    /// The frame alone, as the mean of so many repeats.
    Alone(u32),
}

impl Renderer {
    /// A frame with key views or a frozen atlas.
    pub(super) fn render_novel(&mut self, settings: &Effective, times: u32) -> Result<()> {
        // An error must leave the last frame as it is.
        self.quilt(settings)?;
        let camera = self.scene.camera(settings)?;
        let wanted = settings.for_shared_atlas(starting_camera(&self.scene.model, settings));
        let to_shade = match self.history.shared_atlas(settings, &wanted, &camera) {
            Some(drawn) => (self.settled() < 1.0).then(|| drawn.settings.continued_by(settings)),
            None => Some(wanted),
        };
        if let Some(settings) = &to_shade {
            self.shade(settings, Recipe::new(&self.scene, settings)?, 1)?;
        }
        let unshaded = if settings.is_frozen() { Unshaded::Marked } else { Unshaded::Shaded };
        let timed = if to_shade.is_some() { Timed::WithShading } else { Timed::Alone(times) };
        self.submit_novel(settings, unshaded, None, timed)
    }

    pub(super) fn quilt(&self, settings: &Effective) -> Result<Quilt> {
        Quilt::new(settings.views, settings.frame_size(), self.quilt_grid)
    }

    /// Shades the atlas for exactly this camera. With key views, no picture is drawn.
    #[cfg(any(test, target_arch = "wasm32"))]
    pub(crate) fn shade_atlas(&mut self, settings: &Effective) -> Result<()> {
        (self.history.last_request, self.history.renewal) = (None, None);
        self.history.service = super::Service::Own;
        let settings = &settings.for_shared_atlas(starting_camera(&self.scene.model, settings));
        self.shade(settings, Recipe::new(&self.scene, settings)?, 1)
    }

    /// Draws a frame from the last atlas, and shades nothing. `colors` takes that atlas's place.
    #[cfg(any(test, target_arch = "wasm32"))]
    pub(crate) fn draw_novel(
        &mut self,
        settings: &Effective,
        unshaded: Unshaded,
        colors: Option<&wgpu::TextureView>,
    ) -> Result<()> {
        let timed = if self.history.novel().is_some() { Timed::Alone(1) } else { Timed::WithShading };
        self.submit_novel(settings, unshaded, colors, timed)
    }

    pub(super) fn submit_novel(
        &mut self,
        settings: &Effective,
        unshaded: Unshaded,
        colors: Option<&wgpu::TextureView>,
        timed: Timed,
    ) -> Result<()> {
        let (scene, drawn) = (&*self.scene.clone(), self.last()?);
        // The box, the baseline and the shadows stay those of the camera that the atlas was made for.
        let recipe = Recipe::with_headbox(scene, settings, drawn.recipe.headbox.clone())?;
        let setup = &Setup::new(scene, settings, self.history.shadow_camera())?;
        let cameras = recipe
            .headbox
            .as_ref()
            .map_or(vec![setup.camera], |headbox| headbox.row(&setup.camera, self.wiggles));
        let quilt = Quilt::new(cameras.len() as u32, settings.frame_size(), self.quilt_grid)?;
        let (shaded, atlas) = (&drawn.frame.clone(), &self.last_atlas()?.clone());
        let (frame, colors) =
            (FrameInputs::plain(setup, &recipe), colors.unwrap_or(&atlas.filter.atlas_color));
        let inputs = NovelInputs { frame, shaded, atlas, colors, unshaded, quilt, cameras: &cameras };

        let (timer, pool) = (&mut self.timer, self.history.novel_pool());
        let (color, leftmost) = match timed {
            Timed::WithShading => timer.submit_part(&scene.gpu, pool, |recorder| inputs.record(recorder)),
            Timed::AfterShading => {
                timer.start(&scene.gpu);
                timer.submit(&scene.gpu, pool, |recorder| inputs.record(recorder))
            }
            Timed::Alone(times) => {
                timer.start(&scene.gpu);
                timer.submit_times(&scene.gpu, pool, times, |recorder| inputs.record(recorder))
            }
        };
        let (settings, has_shaded) = (settings.clone(), !matches!(timed, Timed::Alone(_)));
        self.history.remember_novel(Novel {
            settings,
            recipe,
            cameras,
            quilt,
            color,
            leftmost,
            unshaded,
            has_shaded,
        });
        Ok(())
    }

    /// For a stream, whose two renderers take turns at drawing.
    #[cfg(target_arch = "wasm32")]
    pub(crate) fn take_novel_pools(&mut self, other: &mut Self) {
        self.history.take_novel_pool(&mut other.history);
        self.novel_census_pool = std::mem::take(&mut other.novel_census_pool);
    }

    /// If the last frame was a novel one: its covered pixels and its unshaded ones.
    pub(super) fn count_novel(&self, pool: &mut Pool) -> Result<Option<wgpu::Buffer>> {
        let Some(Novel { settings, recipe, cameras, quilt, leftmost, unshaded, .. }) = self.history.novel()
        else {
            return Ok(None);
        };
        let (drawn, atlas) = (self.last()?, self.last_atlas()?);
        let setup = &Setup::new(&self.scene, settings, self.history.shadow_camera())?;
        let (frame, shaded, colors) =
            (FrameInputs::plain(setup, recipe), &drawn.frame, &atlas.filter.atlas_color);
        let inputs =
            NovelInputs { frame, shaded, atlas, colors, unshaded: *unshaded, quilt: *quilt, cameras };
        Ok(Some(self.scene.gpu.submit(pool, |recorder| inputs.count(recorder, leftmost))))
    }
}
