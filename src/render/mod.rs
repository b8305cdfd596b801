//! Draws frames of a scene, and reports on them.

#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod device_tests;
mod frame;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod headbox_tests;
mod key_layout;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod light_tests;
mod novel;
mod output;
mod picture;
mod recipe;
mod reports;
#[cfg(all(test, feature = "command", feature = "rivals", not(target_arch = "wasm32")))]
mod rule_tests;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod screen_tests;
mod serving;
mod settling;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod shader_tests;
mod sources;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod tests;
#[cfg(any(test, target_arch = "wasm32"))]
mod warm_up;

use std::cell::RefCell;
use std::rc::Rc;

use crate::atlas::View;
use crate::camera::Camera;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, Pool, Readback, Recorder, Timer};
use crate::gpu_scene::GpuScene;
use crate::reuse::Kept;
use crate::scene::Scene;
use crate::settings::{Effective, Reuse, Settings};
use crate::texels::AtlasFrame;
use crate::trace::{Change, Progress};
use frame::FrameInputs;
use key_layout::KeyLayout;
pub(crate) use novel::Unshaded;
use output::Frame;
pub use picture::Picture;
pub(crate) use recipe::*;
pub(crate) use serving::Novel;
use sources::{Prepared, ReadySource};

/// Draws a scene. Nothing waits for the GPU until a picture or the figures are asked for.
pub struct Renderer {
    pub(crate) scene: Rc<GpuScene>,
    pub(crate) prepared: Rc<RefCell<Prepared>>,
    /// Frames take the first, unless it holds the frame that they draw on.
    pub(crate) pools: [Pool; 2],
    /// For an atlas of key views: the layout that goes with each of those pools.
    layout_pools: [Pool; 2],
    /// For novel views, with the recipe that it was last swept for.
    novel_pool: Pool,
    novel_recipe: Option<Recipe>,
    /// For the passes that count what the last frame holds.
    census_pool: Pool,
    novel_census_pool: Pool,
    counts_pool: Pool,
    pub(crate) readback: Readback,
    pub(crate) drawn: Option<Drawn>,
    pub(crate) novel: Option<Novel>,
    pub(crate) kept: Option<Kept>,
    timer: Timer,
    /// Renderers with different seeds share no random numbers.
    pub(crate) seed: u16,
}

/// What was last shaded. That is the last frame, unless a novel one has been drawn from its atlas.
pub(crate) struct Drawn {
    /// As they were asked for.
    pub settings: Settings,
    effective: Effective,
    pub camera: Camera,
    view: View,
    pub recipe: Recipe,
    pub frame: Frame,
    pub key_layout: Option<KeyLayout>,
    /// What [`Frame::count`] has made of it, which many novel frames may share.
    census: Option<(wgpu::Buffer, Vec<wgpu::Buffer>)>,
    /// Whether novel frames may go on drawing from its atlas.
    serves_later_frames: bool,
    /// Which of the pools holds it.
    pool: usize,
    /// `Some` if its light is traced.
    progress: Option<Progress>,
    /// Whether it drew on a kept frame.
    pub reusing: bool,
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
            pools: Default::default(),
            layout_pools: Default::default(),
            novel_pool: Pool::default(),
            novel_recipe: None,
            census_pool: Pool::default(),
            novel_census_pool: Pool::default(),
            counts_pool: Pool::default(),
            readback: Readback::default(),
            drawn: None,
            novel: None,
            kept: None,
            seed: 0,
        }
    }

    /// Does a few milliseconds of the work that some methods need once for a scene. Returns the share
    /// that is done, from 0 to 1, or `None` when [`Renderer::render`] would have none of it left to do.
    pub fn prepare(&self, settings: &Settings) -> Result<Option<f32>> {
        let recipe = Recipe::new(&self.scene, settings)?;
        let Some((source, atlas)) = recipe.charts() else { return Ok(None) };
        self.prepared.borrow_mut().advance(&self.scene, source, atlas)
    }

    /// Submits one frame. With `reuse`, a `headbox` or traced light, it draws on those before it.
    pub fn render(&mut self, settings: &Settings) -> Result<()> {
        self.render_times(settings, 1)
    }

    /// Submits the same frame up to this many times, back to back. Its times are their mean.
    pub(crate) fn render_times(&mut self, settings: &Settings, times: u32) -> Result<()> {
        let effective = effective(&self.scene, settings).settings;
        if effective.has_key_views() || effective.is_frozen() {
            return self.render_novel(settings, &effective, times);
        }
        self.render_as(settings, Recipe::new(&self.scene, settings)?, times)?;
        (self.novel_pool, self.novel_census_pool) = Default::default();
        Ok(())
    }

    pub(crate) fn render_as(&mut self, asked: &Settings, recipe: Recipe, times: u32) -> Result<()> {
        let scene = &*self.scene.clone();
        #[cfg(not(target_arch = "wasm32"))]
        self.check_shader(asked)?;
        let effective = effective(scene, asked);
        let settings = &effective.settings;
        let camera = scene.camera(settings)?;
        let source = &self.source(&recipe)?;
        let (posed, environment_light) = (&scene.pose(settings)?, &scene.environment_light(settings)?);
        let (view, bvh) = (camera.view(settings, &scene.model), self.bvh(&recipe)?);
        let progress = bvh.as_ref().map(|bvh| {
            bvh.update(scene, posed, environment_light);
            self.progress(settings, &recipe, &view)
        });
        let change = progress.map_or(Change::Light, |progress| progress.change);
        let changed = self.drawn.as_ref().is_some_and(|drawn| drawn.recipe != recipe);
        if changed && change == Change::Light {
            self.make_room_for(&recipe);
        }
        let kept = self.kept.take().filter(|kept| kept.serves(settings, &camera, &scene.model));
        let last = self.drawn.as_ref().filter(|_| change != Change::Light);
        let pool = match last {
            Some(drawn) if change == Change::Nothing => drawn.pool,
            // A frame that reads an earlier one's layout must leave that one's pool alone.
            Some(drawn) => 1 - drawn.pool,
            None => kept.as_ref().map_or(0, |kept| 1 - kept.pool),
        };

        self.timer.start(&scene.gpu);
        let key_layout = recipe.headbox.as_ref().zip(recipe.atlas()).map(|(headbox, method)| {
            let standing =
                last.filter(|_| change == Change::Nothing).and_then(|last| last.key_layout.clone());
            standing.unwrap_or_else(|| {
                let record = |recorder: &mut Recorder| {
                    KeyLayout::record(recorder, (scene, posed), (&camera, &view), headbox, method)
                };
                let key_layout = self.timer.submit_part(&scene.gpu, &mut self.layout_pools[pool], record);
                self.layout_pools[pool].sweep();
                key_layout
            })
        });
        let inputs = FrameInputs {
            scene,
            posed,
            environment_light,
            settings,
            recipe: &recipe,
            source,
            camera: &camera,
            view,
            kept: kept.as_ref(),
            tracing: bvh.as_deref().zip(progress.as_ref()),
            last: last.map(|drawn| &drawn.frame),
            key_layout: key_layout.as_ref(),
        };
        // A traced frame adds to the light, so it cannot be repeated.
        let times = if recipe.traced { 1 } else { times };
        let frame = self
            .timer
            .submit_times(&scene.gpu, &mut self.pools[pool], times, |recorder| inputs.record(recorder));
        // Traced light outlives a change of recipe, whose leavings may then lie in either pool.
        if changed || recipe.traced {
            self.pools[pool].sweep();
        }

        let (reusing, age) = (kept.is_some(), kept.as_ref().map_or(1, |kept| kept.age + 1));
        self.kept = match (recipe.reuse, kept) {
            (Reuse::Off, _) => None,
            (Reuse::Atlas, Some(kept)) => Some(Kept { age, ..kept }),
            _ => frame.atlas.clone().zip(frame.pixel_light.clone()).map(|(atlas, pixel_light)| {
                let (picture, view_projection) = (frame.plain_color.clone(), view.view_projection);
                Kept {
                    atlas,
                    picture,
                    pixel_light,
                    pool,
                    camera,
                    view_projection,
                    settings: settings.clone(),
                    age,
                }
            }),
        };
        if key_layout.is_none() {
            self.layout_pools = Default::default();
        }
        self.novel = None;
        self.drawn = Some(Drawn {
            settings: asked.clone(),
            effective,
            camera,
            view,
            recipe,
            frame,
            key_layout,
            census: None,
            serves_later_frames: true,
            pool,
            progress,
            reusing,
        });
        Ok(())
    }

    /// A browser's compiler answers later, so the page asks before it renders.
    #[cfg(not(target_arch = "wasm32"))]
    fn check_shader(&self, settings: &Settings) -> Result<()> {
        use std::task::{Context, Poll, Waker};
        let is_new =
            |_: &&String| self.drawn.as_ref().is_none_or(|drawn| drawn.settings.shader != settings.shader);
        let Some(source) = settings.shader.as_ref().filter(is_new) else { return Ok(()) };
        let checking = std::pin::pin!(crate::shading::user_shader::check(&self.scene.gpu, source));
        match checking.poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(outcome) => outcome,
            Poll::Pending => Ok(()),
        }
    }

    /// Makes the next frame draw on none before it.
    pub(crate) fn forget(&mut self) {
        self.kept = None;
        self.drawn.iter_mut().for_each(|drawn| (drawn.progress, drawn.serves_later_frames) = (None, false));
    }

    fn source(&self, recipe: &Recipe) -> Result<ReadySource> {
        let Some((source, atlas)) = recipe.charts() else { return Ok(ReadySource::Connected) };
        self.prepared.borrow_mut().finish(&self.scene, source, atlas)
    }

    /// Frees what a new recipe cannot use. With an atlas of the same size, much of the first pool can stay.
    fn make_room_for(&mut self, recipe: &Recipe) {
        let side = |recipe: &Recipe| recipe.atlas().map(|method| method.plan.atlas);
        if self.drawn.take().is_some_and(|drawn| side(&drawn.recipe) != side(recipe)) {
            self.pools[0] = Pool::default();
        }
        (self.pools[1], self.layout_pools[1], self.kept, self.novel) = Default::default();
    }

    pub(crate) fn last(&self) -> Result<&Drawn> {
        self.drawn.as_ref().ok_or_else(|| Error::new("No frame has been drawn yet. Render one first."))
    }

    /// The last frame's settings, as they were asked for.
    pub(crate) fn asked(&self) -> Result<&Settings> {
        self.novel.as_ref().map_or_else(|| Ok(&self.last()?.settings), |novel| Ok(&novel.settings))
    }

    /// The last frame, as it is shown.
    pub(crate) fn color(&self) -> Result<&wgpu::TextureView> {
        self.novel.as_ref().map_or_else(|| Ok(&self.last()?.frame.color), |novel| Ok(&novel.color))
    }

    /// The picture whose error is measured: the last frame without the tint of reuse, or the leftmost of its views.
    pub(crate) fn measured(&self) -> Result<&wgpu::TextureView> {
        self.novel
            .as_ref()
            .map_or_else(|| Ok(&self.last()?.frame.plain_color), |novel| Ok(&novel.leftmost.color))
    }

    /// The settings of a single view that shows what [`Renderer::measured`] does, if the frame has these.
    pub(crate) fn measured_view(&self, settings: &Settings) -> Settings {
        let Some([leftmost, _, ..]) = self.novel.as_ref().map(|novel| &novel.cameras[..]) else {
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
