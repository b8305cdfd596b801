//! An atlas that outlives its view: when it is shaded anew, and the frames that are drawn from it meanwhile.

use super::frame::FrameInputs;
use super::novel::{NovelInputs, NovelPicture, Unshaded};
use super::sources::ReadySource;
use super::{Drawn, Recipe, Renderer, effective};
use crate::camera::Camera;
use crate::error::Result;
use crate::gpu::Pool;
use crate::gpu_scene::GpuScene;
use crate::headbox::Quilt;
use crate::settings::Settings;

/// The last frame, if it was drawn from an atlas that was shaded for another camera, or for several.
pub(crate) struct Novel {
    /// As they were asked for.
    pub settings: Settings,
    recipe: Recipe,
    /// One for each view, from the left.
    pub cameras: Vec<Camera>,
    pub quilt: Quilt,
    pub color: wgpu::TextureView,
    pub leftmost: NovelPicture,
    pub unshaded: Unshaded,
    /// Whether this frame shaded the atlas too.
    pub has_shaded: bool,
}

impl Renderer {
    /// A frame with key views or a frozen atlas. `settings` are the effective ones.
    pub(super) fn render_novel(&mut self, asked: &Settings, settings: &Settings, times: u32) -> Result<()> {
        // An error must leave the last frame as it is.
        Quilt::new(settings.views, settings.frame_size())?;
        let camera = self.scene.camera(settings)?;
        let wanted = for_atlas(settings);
        let is_same = |drawn: &&Drawn| {
            let Some(headbox) = drawn.recipe.headbox.as_ref().filter(|_| !settings.is_frozen()) else {
                return drawn.settings == wanted;
            };
            without_camera(&drawn.settings) == without_camera(&wanted)
                && headbox.serves(&drawn.camera, &camera)
        };
        let kept = self.drawn.as_ref().filter(|drawn| drawn.serves_later_frames).filter(is_same);
        let has_shaded = kept.is_none() || self.settled() < 1.0;
        if has_shaded {
            let made_for = kept.map_or(wanted, |drawn| Settings {
                path_budget: settings.path_budget,
                ..drawn.settings.clone()
            });
            self.shade_atlas(&made_for)?;
        }
        let unshaded = if settings.is_frozen() { Unshaded::Marked } else { Unshaded::Shaded };
        self.draw_novel_times(asked, unshaded, None, (!has_shaded).then_some(times))
    }

    /// Shades the atlas for exactly this camera. With key views, no picture is drawn.
    pub(crate) fn shade_atlas(&mut self, asked: &Settings) -> Result<()> {
        let settings = &for_atlas(&effective(&self.scene, asked).settings);
        self.render_as(settings, Recipe::new(&self.scene, settings)?, 1)
    }

    /// Draws a frame from the last atlas, and shades nothing. `colors` takes that atlas's place.
    #[cfg(any(test, target_arch = "wasm32"))]
    pub(crate) fn draw_novel(
        &mut self,
        asked: &Settings,
        unshaded: Unshaded,
        colors: Option<&wgpu::TextureView>,
    ) -> Result<()> {
        // The first frame from an atlas carries the time of its shading.
        self.draw_novel_times(asked, unshaded, colors, self.novel.is_some().then_some(1))
    }

    /// Without `times`, it is part of the frame that has just shaded the atlas.
    fn draw_novel_times(
        &mut self,
        asked: &Settings,
        unshaded: Unshaded,
        colors: Option<&wgpu::TextureView>,
        times: Option<u32>,
    ) -> Result<()> {
        let (scene, recipe) = (self.scene.clone(), Recipe::new(&self.scene, asked)?);
        let (shaded, atlas) = (self.last()?.frame.clone(), self.last_atlas()?.clone());
        let camera = scene.camera(asked)?;
        let cameras = recipe.headbox.as_ref().map_or(vec![camera], |headbox| headbox.row(&camera));
        let quilt = Quilt::new(cameras.len() as u32, asked.frame_size())?;
        let colors = colors.unwrap_or(&atlas.filter.atlas_color);
        let (timer, pool) = (&mut self.timer, &mut self.novel_pool);
        let (color, leftmost) = with_frame_inputs(&scene, asked, &recipe, |frame| {
            let inputs = NovelInputs {
                frame,
                shaded: &shaded,
                atlas: &atlas,
                colors,
                unshaded,
                quilt,
                cameras: &cameras,
            };
            let Some(times) = times else {
                return timer.submit_part(&scene.gpu, pool, |recorder| inputs.record(recorder));
            };
            timer.start(&scene.gpu);
            timer.submit_times(&scene.gpu, pool, times, |recorder| inputs.record(recorder))
        })?;
        if self.novel_recipe.replace(recipe.clone()).as_ref() != Some(&recipe) {
            self.novel_pool.sweep();
        }
        let (settings, has_shaded) = (asked.clone(), times.is_none());
        self.novel = Some(Novel { settings, recipe, cameras, quilt, color, leftmost, unshaded, has_shaded });
        Ok(())
    }

    /// For a stream, whose two renderers take turns at drawing: one set of a novel view's textures serves both.
    #[cfg(target_arch = "wasm32")]
    pub(crate) fn take_novel_pools(&mut self, other: &mut Self) {
        self.novel_pool = std::mem::take(&mut other.novel_pool);
        self.novel_census_pool = std::mem::take(&mut other.novel_census_pool);
        (self.novel_recipe, self.novel, other.novel) = (other.novel_recipe.take(), None, None);
    }

    /// If the last frame was a novel one: its covered pixels and its unshaded ones.
    pub(super) fn count_novel(&self, pool: &mut Pool) -> Result<Option<wgpu::Buffer>> {
        let Some(Novel { settings, recipe, cameras, quilt, leftmost, unshaded, .. }) = &self.novel else {
            return Ok(None);
        };
        let (shaded, atlas) = (&self.last()?.frame, self.last_atlas()?);
        with_frame_inputs(&self.scene, settings, recipe, |frame| {
            let colors = &atlas.filter.atlas_color;
            let inputs =
                NovelInputs { frame, shaded, atlas, colors, unshaded: *unshaded, quilt: *quilt, cameras };
            Some(self.scene.gpu.submit(pool, |recorder| inputs.count(recorder, leftmost)))
        })
    }
}

/// The settings that the atlas is shaded with, from the effective ones of a frame.
fn for_atlas(settings: &Settings) -> Settings {
    Settings {
        eye: settings.frozen_eye.or(settings.eye),
        target: settings.frozen_target.or(settings.target),
        frozen_eye: None,
        frozen_target: None,
        samples: if settings.has_key_views() { 1 } else { settings.samples },
        ..settings.clone()
    }
}

/// What is left decides how an atlas looks. The budget of paths only says how soon it does.
fn without_camera(settings: &Settings) -> Settings {
    Settings { camera: None, eye: None, target: None, fov: None, path_budget: 0, ..settings.clone() }
}

/// Hands `work` the inputs of a frame that has no history and traces nothing.
pub(super) fn with_frame_inputs<T>(
    scene: &GpuScene,
    asked: &Settings,
    recipe: &Recipe,
    work: impl FnOnce(FrameInputs) -> T,
) -> Result<T> {
    let settings = &effective(scene, asked).settings;
    let (camera, posed, environment_light) =
        (&scene.camera(settings)?, &scene.pose(settings)?, &scene.environment_light(settings)?);
    let (source, view) = (&ReadySource::Connected, camera.view(settings, &scene.model));
    let (tracing, last, kept, key_layout) = (None, None, None, None);
    Ok(work(FrameInputs {
        scene,
        posed,
        environment_light,
        settings,
        recipe,
        source,
        camera,
        view,
        tracing,
        last,
        kept,
        key_layout,
    }))
}
