//! Draws frames of a scene, and reports on them.

#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod device_tests;
mod frame;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod headbox_tests;
mod history;
mod key_layout;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod light_tests;
mod novel;
mod output;
mod pacing;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod pacing_tests;
mod picture;
mod recipe;
mod renewal;
mod reports;
#[cfg(all(test, feature = "command", feature = "rivals", not(target_arch = "wasm32")))]
mod rule_tests;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod screen_tests;
mod serving;
mod settling;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod shader_tests;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod snapshot_tests;
mod sources;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod tests;
#[cfg(any(test, target_arch = "wasm32"))]
mod warm_up;

use std::cell::RefCell;
use std::rc::Rc;

use glam::UVec2;

use crate::camera::Camera;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, Pool, Readback, Timer};
use crate::gpu_scene::{GpuScene, Setup};
use crate::layout::{ChartMaker, Connected};
use crate::scene::Scene;
use crate::settings::{Auto, Effective, Settings};
use crate::texels::AtlasFrame;
use crate::trace::{Adaptation, Meter, Metered};
use frame::FrameInputs;
#[cfg(target_arch = "wasm32")]
pub(crate) use history::Novel;
pub(crate) use history::{Drawn, FrameHistory, Service};
use key_layout::KeyLayout;
pub(crate) use novel::Unshaded;
pub use picture::Picture;
pub(crate) use recipe::*;
use renewal::Slot;
use sources::Prepared;

/// Draws a scene. Nothing waits for the GPU until a picture or the figures are asked for.
pub struct Renderer {
    pub(crate) scene: Rc<GpuScene>,
    pub(crate) prepared: Rc<RefCell<Prepared>>,
    pub(crate) history: FrameHistory,
    /// For the passes that count what the last frame holds.
    census_pool: Pool,
    novel_census_pool: Pool,
    counts_pool: Pool,
    pub(crate) readback: Readback,
    leader: Option<Leader>,
    pub(crate) timer: Timer,
    /// Renderers with different seeds share no random numbers.
    pub(crate) seed: u16,
    /// Whether two views are shown in turn, and so converge.
    pub(crate) wiggles: bool,
    /// The columns and rows of a quilt, if they are not the usual ones.
    pub(crate) quilt_grid: Option<UVec2>,
}

/// What a reference takes from the frame that it is compared with, so that only the method differs.
struct Leader {
    /// The one that the sun's shadow is fitted to.
    camera: Camera,
    /// That of the view that is measured, which no setting holds.
    skew: f32,
    metered: Option<Metered>,
}

impl Renderer {
    /// Opens a GPU and uploads `scene`. The device has WebGPU's default limits unless the scene needs more.
    pub async fn new(scene: Scene) -> Result<Self> {
        Self::with_settings(scene, &Settings::default()).await
    }

    /// As [`Renderer::new`], with the settings that apply to the upload: `texture_budget` and `variant`.
    pub async fn with_settings(scene: Scene, settings: &Settings) -> Result<Self> {
        let gpu = Gpu::with_binding_size(GpuScene::binding_size(&scene)).await?;
        Self::on(&gpu, Rc::new(scene), settings).await
    }

    pub(crate) async fn on(gpu: &Gpu, scene: Rc<Scene>, settings: &Settings) -> Result<Self> {
        Ok(Self::of(Rc::new(GpuScene::new(gpu, scene, settings).await?), Rc::default()))
    }

    /// Another renderer of the same scene, which shares its geometry and textures.
    pub(crate) fn sibling(&self) -> Self {
        Self::of(self.scene.clone(), self.prepared.clone())
    }

    fn of(scene: Rc<GpuScene>, prepared: Rc<RefCell<Prepared>>) -> Self {
        Self {
            timer: Timer::new(),
            scene,
            prepared,
            history: FrameHistory::default(),
            census_pool: Pool::default(),
            novel_census_pool: Pool::default(),
            counts_pool: Pool::default(),
            readback: Readback::default(),
            leader: None,
            seed: 0,
            wiggles: false,
            quilt_grid: None,
        }
    }

    /// Does a few milliseconds of the work that some methods need once for a scene. Returns the share
    /// that is done, from 0 to 1, or `None` when [`Renderer::render`] would have none of it left to do.
    pub fn prepare(&self, settings: &Settings) -> Result<Option<f32>> {
        let recipe = Recipe::new(&self.scene, &self.effective(settings))?;
        let Some((source, atlas)) = recipe.charts() else { return Ok(None) };
        self.prepared.borrow_mut().advance(&self.scene, source, atlas)
    }

    /// Submits one frame. With `reuse`, a `headbox` or traced light, it draws on those before it.
    pub fn render(&mut self, settings: &Settings) -> Result<()> {
        self.render_times(settings, 1)
    }

    /// Submits the same frame up to this many times, back to back. Its times are their mean.
    pub(crate) fn render_times(&mut self, asked: &Settings, times: u32) -> Result<()> {
        let settings = &self.effective(asked);
        self.history.service = Service::Own;
        if settings.has_headbox() && !settings.is_frozen() {
            return self.render_with_headbox(settings, times);
        }
        (self.history.last_request, self.history.renewal) = (None, None);
        self.render_unpaced(settings, times)
    }

    /// Any atlas that the frame needs is made at once.
    fn render_unpaced(&mut self, settings: &Effective, times: u32) -> Result<()> {
        if settings.has_key_views() || settings.is_frozen() {
            return self.render_novel(settings, times);
        }
        self.shade(settings, Recipe::new(&self.scene, settings)?, times)?;
        self.history.free_novel_pool();
        self.novel_census_pool = Pool::default();
        Ok(())
    }

    pub(crate) fn effective(&self, asked: &Settings) -> Effective {
        effective(&self.scene, asked)
    }

    /// Submits a frame that shades. With key views it draws no picture.
    pub(crate) fn shade(&mut self, settings: &Effective, recipe: Recipe, times: u32) -> Result<()> {
        self.shade_laid_out(settings, recipe, times, None)
    }

    /// The same, with the layout of key views if that has been made `ahead`.
    fn shade_laid_out(
        &mut self,
        settings: &Effective,
        recipe: Recipe,
        times: u32,
        ahead: Option<(KeyLayout, Slot)>,
    ) -> Result<()> {
        let scene = &*self.scene.clone();
        #[cfg(not(target_arch = "wasm32"))]
        self.check_shader(&settings.asked)?;
        let leader = self.leader.as_ref();
        let setup = Setup::new(
            scene,
            settings,
            leader.map(|leader| &leader.camera).or(self.history.renewal_camera()),
        )?;
        let setup =
            &setup.seen_by(&Camera { skew: leader.map_or(0.0, |leader| leader.skew), ..setup.camera });
        let (chart_maker, bvh) = (&*self.chart_maker(&recipe)?, self.bvh(&recipe)?);
        bvh.iter().for_each(|bvh| bvh.update(scene, &setup.posed, &setup.environment_light));
        let mut inherited = self.history.inherit(setup, &recipe, self.seed);
        if let Some((key_layout, slot)) = ahead {
            self.history.adopt_layout(&mut inherited, Some(key_layout), slot);
        }

        self.timer.start(&scene.gpu);
        if recipe.headbox.is_some() && inherited.key_layout.is_none() {
            let pool = &mut self.history.slot(&inherited).layout_pool;
            inherited.key_layout = self
                .timer
                .submit_part(&scene.gpu, pool, |recorder| KeyLayout::record(recorder, setup, &recipe));
            pool.sweep();
        }
        let is_metered = recipe.traced && settings.exposure == Auto::Auto;
        let adaptation = is_metered.then(|| Adaptation::new(&scene.gpu, &mut self.history.adaptation_pool));
        let meter = adaptation.as_ref().zip(inherited.progress).map(|(adaptation, progress)| {
            match self.leader.as_ref().and_then(|leader| leader.metered.as_ref()) {
                Some(metered) => Meter::Following(metered),
                None => Meter::after(inherited.exposure_change, &progress, adaptation),
            }
        });
        let inputs = FrameInputs {
            setup,
            recipe: &recipe,
            chart_maker,
            tracing: bvh.as_deref().zip(inherited.progress.as_ref()),
            meter,
            last: inherited.last.as_ref(),
            kept: inherited.kept(),
            key_layout: inherited.key_layout.as_ref(),
        };
        // A traced frame adds to the light, so it cannot be repeated.
        let (times, pool) = (if recipe.traced { 1 } else { times }, &mut self.history.slot(&inherited).pool);
        let frame = self.timer.submit_times(&scene.gpu, pool, times, |recorder| inputs.record(recorder));
        self.history.remember(inherited, setup, recipe, frame);
        Ok(())
    }

    /// A browser's compiler answers later, so the page asks before it renders.
    #[cfg(not(target_arch = "wasm32"))]
    fn check_shader(&self, settings: &Settings) -> Result<()> {
        use std::task::{Context, Poll, Waker};
        let is_new = |_: &&String| {
            self.history.drawn().is_none_or(|drawn| drawn.settings.asked.shader != settings.shader)
        };
        let Some(source) = settings.shader.as_ref().filter(is_new) else { return Ok(()) };
        let checking = std::pin::pin!(crate::shading::user_shader::check(&self.scene.gpu, source));
        match checking.poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(outcome) => outcome,
            Poll::Pending => Ok(()),
        }
    }

    /// Gives the frames from now on the shadows and the exposure of `leader`'s last one.
    pub(crate) fn follow(&mut self, leader: &Self) {
        let history = &leader.history;
        self.leader = history.drawn().zip(history.shadow_camera()).map(|(drawn, &camera)| Leader {
            camera,
            skew: history.novel().map_or(0.0, |novel| novel.cameras[0].skew),
            metered: drawn.frame.metered.clone(),
        });
    }

    fn chart_maker(&self, recipe: &Recipe) -> Result<Box<dyn ChartMaker>> {
        let Some((source, atlas)) = recipe.charts() else { return Ok(Box::new(Connected)) };
        self.prepared.borrow_mut().finish(&self.scene, source, atlas)
    }

    pub(crate) fn last(&self) -> Result<&Drawn> {
        self.history.drawn().ok_or_else(|| Error::new("No frame has been drawn yet. Render one first."))
    }

    /// The last frame's.
    pub(crate) fn settings(&self) -> Result<&Effective> {
        self.history.novel().map_or_else(|| Ok(&self.last()?.settings), |novel| Ok(&novel.settings))
    }

    /// The last frame, as it is shown.
    pub(crate) fn color(&self) -> Result<&wgpu::TextureView> {
        self.history.novel().map_or_else(|| Ok(&self.last()?.frame.color), |novel| Ok(&novel.color))
    }

    /// The picture whose error is measured: the last frame without the tint of reuse, or the leftmost of its views.
    pub(crate) fn measured(&self) -> Result<&wgpu::TextureView> {
        self.history
            .novel()
            .map_or_else(|| Ok(&self.last()?.frame.plain_color), |novel| Ok(&novel.leftmost.color))
    }

    /// The settings of a single view that shows what [`Renderer::measured`] does, if the frame has these.
    pub(crate) fn measured_view(&self, settings: &Settings) -> Settings {
        let Some([leftmost, _, ..]) = self.history.novel().map(|novel| &novel.cameras[..]) else {
            return settings.clone();
        };
        leftmost.in_settings(&self.scene.model, settings)
    }

    pub(crate) fn last_atlas(&self) -> Result<&AtlasFrame> {
        let without =
            || Error::new("This method has no atlas. Choose one that has, such as fastatlas or tight.");
        self.last()?.frame.atlas.as_ref().ok_or_else(without)
    }
}
