//! One scene on the GPU, with all that the page can ask of it. Nothing here waits: what takes time
//! returns a promise.

mod baking;
mod input;
mod reports;
mod stream;
mod tracing;

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::Promise;
use wasm_bindgen::prelude::*;

use super::canvases::Pictures;
use super::json::{from_json, parse_settings, promise};
use super::outlines;
use super::panes::Panes;
use super::request::{Request, View};
use super::views::Views;
use crate::error::Result;
use crate::gpu::{Gpu, PipelineKey, Pool};
use crate::gpu_scene::GpuScene;
use crate::measure::Comparison;
use crate::render::{Renderer, Service, Unshaded};
use crate::scene::{LoadedScene, Panorama, Scene};
use crate::settings::{Effective, Environment, Settings};

thread_local! {
    /// Scenes share a device while it lasts, and with it the pipelines that have been built.
    static GPU: RefCell<Option<Gpu>> = const { RefCell::new(None) };
}

#[wasm_bindgen]
pub struct Viewer {
    pub(super) renderer: Renderer,
    views: Views,
    /// Against forward rendering.
    error: Option<Comparison>,
    /// Its reference is the method that is compared.
    comparison: Option<Comparison>,
    stream: Option<stream::Stream>,
    /// For the figure of the clip.
    figure_pool: Pool,
    /// What the last dry run found.
    missing: Vec<PipelineKey>,
}

#[wasm_bindgen]
impl Viewer {
    #[wasm_bindgen(unchecked_return_type = "Promise<Viewer>")]
    pub fn open(scene: LoadedScene, settings: &str) -> Result<Promise> {
        Ok(promise(Self::of(Rc::new(scene.into_scene()), parse_settings(settings)?)))
    }

    /// The same scene again: with another budget or variant, or on a new device after this one is lost.
    #[wasm_bindgen(unchecked_return_type = "Promise<Viewer>")]
    pub fn reopen(&self, settings: &str) -> Result<Promise> {
        Ok(promise(Self::of(self.renderer.scene.model.clone(), parse_settings(settings)?)))
    }

    /// The browser's `GPUDevice`.
    #[wasm_bindgen(
        unchecked_return_type = "{lost: Promise<unknown>, adapterInfo?: Record<string, string | boolean>}"
    )]
    pub fn device(&self) -> JsValue {
        self.gpu().device.as_webgpu().map_or(JsValue::NULL, |device| device.clone().into())
    }

    /// Drops all that frames have made, which after a fault may be unusable.
    pub fn reset(&mut self) {
        *self = Self::around(self.renderer.sibling());
    }

    /// As [`Renderer::prepare`].
    pub fn prepare(&self, settings: &str) -> Result<Option<f32>> {
        self.renderer.prepare(&parse_settings(settings)?)
    }

    /// Whether frames with these settings can do without `reopen`.
    #[wasm_bindgen(js_name = isUploadedFor)]
    pub fn is_uploaded_for(&self, settings: &str) -> Result<bool> {
        Ok(self.renderer.scene.is_uploaded_for(&parse_settings(settings)?))
    }

    /// The file that `surround` must be given before frames with these settings, if there is one.
    #[wasm_bindgen(js_name = lackedEnvironment)]
    pub fn lacked_environment(&self, settings: &str) -> Result<Option<String>> {
        let source = parse_settings(settings)?.environment;
        let lacked = self.renderer.scene.last_environment_light(&source).is_none();
        Ok(if let (Environment::File(name), true) = (source, lacked) { Some(name) } else { None })
    }

    /// `values` are what the decoders have made of that file.
    pub fn surround(&self, name: String, values: &[f32]) {
        self.renderer.scene.surround(Environment::File(name), Some(Panorama::from_values(values)));
    }

    /// Returns how many pipelines frames with these settings have yet to build. Without settings, those that
    /// pointing at the last frame has.
    #[wasm_bindgen(js_name = planWarmUp)]
    pub fn plan_warm_up(&mut self, settings: Option<String>) -> Result<usize> {
        self.missing = match (settings, self.renderer.last_atlas()) {
            (Some(settings), _) => self.renderer.missing_pipelines(&parse_settings(&settings)?)?,
            (None, Ok(atlas)) => self.views.missing_pipelines(self.gpu(), atlas),
            (None, Err(_)) => Vec::new(),
        };
        Ok(self.missing.len())
    }

    /// Asks the device for one of those, and keeps nothing. `web/page/frames/pipelines.js` says why.
    #[wasm_bindgen(js_name = describePipeline)]
    pub fn describe_pipeline(&self, index: usize) {
        self.missing.get(index).into_iter().for_each(|pipeline| self.gpu().describe(pipeline));
    }

    #[wasm_bindgen(js_name = buildPipeline)]
    pub fn build_pipeline(&self, index: usize) {
        self.missing.get(index).into_iter().for_each(|pipeline| self.gpu().build(pipeline.clone()));
    }

    /// Submits a frame. Returns whether it shaded the whole atlas, which it need not inside a headbox or with reuse.
    pub fn render(&mut self, settings: &str) -> Result<bool> {
        (self.stream, self.views.decoded_atlas) = (None, None);
        self.renderer.render(&parse_settings(settings)?)?;
        let has_shaded = self.renderer.history.novel().is_none_or(|novel| novel.has_shaded);
        if has_shaded {
            self.views.follow(&self.renderer)?;
        }
        Ok(has_shaded && !self.renderer.last()?.reusing && self.renderer.history.service == Service::Own)
    }

    /// Whether the last frame did without its headbox. Another from the same camera makes that.
    #[wasm_bindgen(js_name = lacksHeadbox)]
    pub fn lacks_headbox(&self) -> bool {
        self.renderer.history.service == Service::Plain
    }

    /// Says whether the views are shown in turn.
    pub fn wiggle(&mut self, wiggles: bool) {
        self.renderer.wiggles = wiggles;
    }

    /// Shades the atlas that `drawNovelView` then draws from.
    pub fn freeze(&mut self, settings: &str) -> Result<()> {
        self.stream = None;
        self.renderer.shade_atlas(&self.effective(settings)?)?;
        self.views.follow(&self.renderer)
    }

    /// Submits a frame that is drawn from the last atlas, without shading.
    #[wasm_bindgen(js_name = drawNovelView)]
    pub fn draw_novel_view(&mut self, settings: &str) -> Result<()> {
        let unshaded = if self.stream.is_some() { Unshaded::Filled } else { Unshaded::Marked };
        self.renderer.draw_novel(&self.effective(settings)?, unshaded, self.views.decoded_atlas.as_ref())
    }

    /// Submits the frame that is shown beyond the wipe, or stops showing one.
    pub fn compare(&mut self, settings: Option<String>) -> Result<()> {
        let Some(settings) = settings else {
            self.comparison = None;
            return Ok(());
        };
        let comparison = self.comparison.get_or_insert_with(|| Comparison::new(&self.renderer));
        comparison.reference.follow(&self.renderer);
        comparison.reference.render(&parse_settings(&settings)?)
    }

    /// Draws both canvases.
    pub fn present(&mut self, panes: &Panes, request: &str) -> Result<()> {
        let request: Request = from_json(request)?;
        let measured =
            self.comparison.as_ref().or(self.error.as_ref()).filter(|_| request.view == View::Error);
        let (novel, edges) =
            (self.renderer.history.novel(), outlines::edges(&self.renderer, request.view == View::Eyes));
        let pictures = match measured.and_then(|comparison| comparison.map.clone()) {
            Some(map) => Pictures { left: map, right: None, novel, edges },
            None => Pictures { left: self.renderer.color()?.clone(), right: self.compared(), novel, edges },
        };
        self.views.present(&self.renderer, panes, &pictures, &request)
    }

    /// Settles once the GPU has done all that was submitted, and rejects with what went wrong.
    #[wasm_bindgen(unchecked_return_type = "Promise<void>")]
    pub fn finished(&self) -> Promise {
        let gpu = self.gpu().clone();
        promise(async move { gpu.finished().await.map(|()| JsValue::UNDEFINED) })
    }
}

impl Viewer {
    async fn of(scene: Rc<Scene>, settings: Settings) -> Result<Self> {
        let needed = GpuScene::binding_size(&scene);
        let serves = |gpu: &Gpu| {
            let most = gpu.adapter.limits().max_storage_buffer_binding_size;
            !gpu.is_lost() && gpu.device.limits().max_storage_buffer_binding_size >= needed.min(most)
        };
        let gpu = match GPU.with_borrow(Clone::clone).filter(serves) {
            Some(gpu) => gpu,
            None => Gpu::with_binding_size(needed).await?,
        };
        GPU.set(Some(gpu.clone()));
        Ok(Self::around(Renderer::on(&gpu, scene, &settings).await?))
    }

    fn around(renderer: Renderer) -> Self {
        Self {
            renderer,
            views: Views::default(),
            error: None,
            comparison: None,
            stream: None,
            figure_pool: Pool::default(),
            missing: Vec::new(),
        }
    }

    pub(super) fn effective(&self, settings: &str) -> Result<Effective> {
        Ok(self.renderer.effective(&parse_settings(settings)?))
    }

    fn gpu(&self) -> &Gpu {
        &self.renderer.scene.gpu
    }

    /// The GPU memory that the page takes beside the renderer's.
    fn bytes_for_showing(&self) -> u64 {
        let comparisons = self.error.iter().chain(&self.comparison).map(Comparison::bytes);
        self.views.bytes() + comparisons.chain(self.stream.iter().map(stream::Stream::bytes)).sum::<u64>()
    }

    fn compared(&self) -> Option<wgpu::TextureView> {
        Some(self.comparison.as_ref()?.reference.color().ok()?.clone())
    }
}
