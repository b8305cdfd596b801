//! Draws frames of a scene, and reports on them.

mod frame;
mod picture;
mod recipe;

use std::collections::BTreeMap;
use std::rc::Rc;

use glam::UVec2;

use crate::atlas::{Plan, Tally};
use crate::camera::Camera;
use crate::effects;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, Readback, Recorder, Resources, Timer};
use crate::metrics::{Figures, census};
use crate::reuse::Kept;
use crate::scene::Scene;
use crate::settings::{Effect, Reuse, Settings};
use crate::stage::{Frame, Stage};
use frame::Shot;
pub use picture::Picture;
pub(crate) use recipe::*;

/// Draws a scene. Nothing waits for the GPU until a picture or the figures are asked for.
pub struct Renderer {
    pub(crate) stage: Rc<Stage>,
    /// The last frame's buffers and textures, under their names in the shaders.
    pub(crate) resources: Resources,
    pub(crate) readback: Readback,
    pub(crate) drawn: Option<Drawn>,
    pub(crate) kept: Option<Kept>,
    timer: Timer,
}

/// What the last frame was.
#[derive(Clone)]
pub(crate) struct Drawn {
    pub settings: Settings,
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page reads it"))]
    pub camera: Camera,
    pub recipe: Recipe,
    /// Whether it drew on a kept frame.
    pub reusing: bool,
}

impl Renderer {
    /// Opens a GPU and uploads `scene`. The device has WebGPU's default limits unless the scene needs more.
    pub async fn new(scene: Scene) -> Result<Self> {
        Self::on(&Gpu::with_binding_size(Stage::binding_size(&scene)).await?, Rc::new(scene)).await
    }

    pub(crate) async fn on(gpu: &Gpu, scene: Rc<Scene>) -> Result<Self> {
        Ok(Self::of(Rc::new(Stage::new(gpu, scene).await?)))
    }

    /// Another renderer of the same scene, which shares its geometry and textures.
    pub(crate) fn sibling(&self) -> Self {
        Self::of(self.stage.clone())
    }

    fn of(stage: Rc<Stage>) -> Self {
        let timer = Timer::new(&stage.gpu);
        Self {
            stage,
            resources: Resources::default(),
            readback: Readback::default(),
            drawn: None,
            kept: None,
            timer,
        }
    }

    /// Does a few milliseconds of the work that some methods need once for a scene. Returns the share
    /// that is done, from 0 to 1, or `None` when [`Renderer::render`] would have none of it left to do.
    pub fn prepare(&self, settings: &Settings) -> Result<Option<f32>> {
        let recipe = Recipe::new(&self.stage, settings)?;
        recipe.plan().map_or(Ok(None), |plan| self.stage.prepared.borrow_mut().advance(&self.stage, plan))
    }

    /// Submits one frame. With `reuse`, it draws on those before it.
    pub fn render(&mut self, settings: &Settings) -> Result<()> {
        self.render_as(settings, Recipe::new(&self.stage, settings)?)
    }

    pub(crate) fn render_as(&mut self, settings: &Settings, recipe: Recipe) -> Result<()> {
        let stage = &*self.stage;
        let camera = stage.camera(settings)?;
        let prepared =
            recipe.plan().map(|plan| stage.prepared.borrow_mut().finish(stage, plan)).transpose()?;
        let posed = stage.pose(settings)?;
        if self.drawn.as_ref().is_some_and(|drawn| drawn.recipe != recipe) {
            (self.resources, self.kept) = (Resources::default(), None);
        }
        let kept = self.kept.take().filter(|kept| kept.serves(settings, &camera, stage));
        let copy = kept.as_ref().map_or(0, |kept| 1 - kept.copy);
        let frame = Frame::new(stage, &camera, settings, posed.lights);
        let batches = &stage.draws.batches(&posed.transforms, &frame.view_projection);

        prepared.iter().for_each(|prepared| self.resources.bind_all(prepared));
        self.resources.bind_all(&posed.resources);
        let mut recorder = Recorder::new(&stage.gpu, &mut self.resources).timed(&mut self.timer);
        if recipe.effect != Effect::None {
            effects::focus(&mut recorder, settings, stage, &camera, &frame);
        }
        let shot = Shot { stage, settings, recipe: &recipe, frame, batches, kept: kept.as_ref() };
        recorder.in_copy(copy, |recorder| shot.record(recorder));
        recorder.submit();

        let (reusing, age) = (kept.is_some(), kept.as_ref().map_or(1, |kept| kept.age + 1));
        self.kept = match (recipe.reuse, kept) {
            (Reuse::Off, _) => None,
            (Reuse::Atlas, Some(kept)) => Some(Kept { age, ..kept }),
            _ => {
                let (bindings, view_projection) = (self.resources.bindings(), frame.view_projection);
                Some(Kept { bindings, copy, camera, view_projection, settings: settings.clone(), age })
            }
        };
        self.drawn = Some(Drawn { settings: settings.clone(), camera, recipe, reusing });
        Ok(())
    }

    /// For passes that look at the last frame. They are not timed.
    pub(crate) fn recorder(&mut self) -> Recorder<'_> {
        Recorder::new(&self.stage.gpu, &mut self.resources)
    }

    pub(crate) fn last(&self) -> Result<&Drawn> {
        self.drawn.as_ref().ok_or_else(|| Error::new("No frame has been drawn yet. Render one first."))
    }

    /// The last frame's figures. The next frame may be submitted before they arrive.
    pub fn figures(&mut self) -> impl Future<Output = Result<Figures>> + use<> {
        let pending = self.start_figures();
        async { pending?.await }
    }

    /// The last frame's `ms`.
    pub(crate) fn times(&self) -> impl Future<Output = Result<BTreeMap<&'static str, f64>>> + use<> {
        self.timer.read(&self.stage.gpu, &self.readback)
    }

    fn start_figures(&mut self) -> Result<impl Future<Output = Result<Figures>> + use<>> {
        let Drawn { settings, recipe, reusing, .. } = self.last()?.clone();
        let gpu = self.stage.gpu.clone();
        let times = self.times();
        let mut recorder = self.recorder();
        census::record(&mut recorder, recipe.plan().map(|plan| recipe.shaded_plan(plan, reusing)).as_ref());
        recorder.submit();

        let rows = self.readback.buffer(&gpu, &self.resources.buffer("census_rows"));
        let tally =
            recipe.plan().map(|_| self.readback.buffer::<Tally>(&gpu, &self.resources.buffer("tally")));
        let mut figures = Figures {
            adapter: gpu.adapter_name(),
            triangles: self.stage.scene.triangles(),
            memory_bytes: self.stage.bytes() + self.resources.bytes(),
            warnings: self.stage.warnings.clone(),
            ..Figures::default()
        };
        if recipe.reuse != settings.reuse {
            let warning = "Nothing is reused. Choose the method fastatlas or tight, and no effect.";
            figures.warnings.push(warning.into());
        }
        Ok(async move {
            figures.ms = times.await?;
            let rows = rows.await?;
            match (tally, recipe.plan()) {
                (Some(tally), Some(plan)) => figures.count_atlas(&rows, &tally.await?[0], plan),
                _ => figures.count_forward(&rows, area(recipe.size) / area(recipe.depth_size())),
            }
            if reusing {
                figures.count_reused(&rows);
            }
            Ok(figures)
        })
    }

    /// The last frame.
    pub fn frame(&self) -> impl Future<Output = Result<Picture>> + use<> {
        self.picture(self.last().map(|_| "color"))
    }

    /// The last frame's atlas. Texels that were not shaded are transparent.
    pub fn atlas(&self) -> impl Future<Output = Result<Picture>> + use<> {
        self.picture(self.plan().map(|_| "atlas_color"))
    }

    pub(crate) fn plan(&self) -> Result<&Plan> {
        let without =
            || Error::new("This method has no atlas. Choose one that has, such as fastatlas or tight.");
        self.last()?.recipe.plan().ok_or_else(without)
    }

    /// Reads back the RGBA texture of this name.
    pub(crate) fn picture(
        &self,
        name: Result<&'static str>,
    ) -> impl Future<Output = Result<Picture>> + use<> {
        Picture::read(&self.stage.gpu, &self.readback, name.map(|name| self.resources.view(name)))
    }
}

fn area(size: UVec2) -> f64 {
    f64::from(size.element_product())
}
