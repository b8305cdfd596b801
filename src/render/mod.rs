//! Draws frames of a scene, and reports on them.

mod frame;
mod picture;

use std::rc::Rc;

use glam::UVec2;

use crate::atlas::{Plan, Tally};
use crate::camera::Camera;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, Readback, Recorder, Resources, Timer};
use crate::metrics::{Figures, census};
use crate::scene::Scene;
use crate::settings::Settings;
use crate::stage::Stage;
pub(crate) use frame::Recipe;
pub use picture::Picture;

/// Draws a scene. Nothing waits for the GPU until a picture or the figures are asked for.
pub struct Renderer {
    pub(crate) stage: Rc<Stage>,
    /// The last frame's buffers and textures, under their names in the shaders.
    pub(crate) resources: Resources,
    pub(crate) readback: Readback,
    pub(crate) drawn: Option<Drawn>,
    timer: Timer,
}

/// What the last frame was.
#[derive(Clone)]
pub(crate) struct Drawn {
    pub settings: Settings,
    pub camera: Camera,
    pub recipe: Recipe,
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
        Self { stage, resources: Resources::default(), readback: Readback::default(), drawn: None, timer }
    }

    /// Does a few milliseconds of the work that some methods need once for a scene. Returns the share
    /// that is done, from 0 to 1, or `None` when [`Renderer::render`] would have none of it left to do.
    pub fn prepare(&self, settings: &Settings) -> Result<Option<f32>> {
        let recipe = Recipe::new(&self.stage, settings)?;
        recipe.plan().map_or(Ok(None), |plan| self.stage.prepared.borrow_mut().advance(&self.stage, plan))
    }

    /// Submits one frame.
    pub fn render(&mut self, settings: &Settings) -> Result<()> {
        self.render_as(settings, Recipe::new(&self.stage, settings)?)
    }

    pub(crate) fn render_as(&mut self, settings: &Settings, recipe: Recipe) -> Result<()> {
        let camera = self.stage.camera(settings)?;
        let prepared = recipe.plan().map(|plan| self.stage.prepared.borrow_mut().finish(&self.stage, plan));
        let prepared = prepared.transpose()?;
        if self.drawn.as_ref().is_some_and(|drawn| drawn.recipe != recipe) {
            self.resources = Resources::default();
        }
        prepared.iter().for_each(|prepared| self.resources.bind_all(prepared));
        let posed = self.stage.pose(settings)?;
        self.resources.bind_all(&posed.resources);
        let mut recorder = Recorder::new(&self.stage.gpu, &mut self.resources).timed(&mut self.timer);
        frame::record(&mut recorder, &self.stage, &posed, &camera, &recipe, settings.lights);
        recorder.submit();
        self.drawn = Some(Drawn { settings: settings.clone(), camera, recipe });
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

    fn start_figures(&mut self) -> Result<impl Future<Output = Result<Figures>> + use<>> {
        let recipe = self.last()?.recipe.clone();
        let gpu = self.stage.gpu.clone();
        let times = self.timer.read(&gpu, &self.readback);
        let mut recorder = self.recorder();
        census::record(&mut recorder, recipe.plan());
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
        Ok(async move {
            figures.ms = times.await?;
            let rows = rows.await?;
            match (tally, recipe.plan()) {
                (Some(tally), Some(plan)) => figures.count_atlas(&rows, &tally.await?[0], plan),
                _ => figures.count_forward(&rows, area(recipe.size) / area(recipe.depth_size())),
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
