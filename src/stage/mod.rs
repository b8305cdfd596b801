//! A scene on the GPU, posed and lit, ready for any number of renderers.

mod deform;
mod depth;
mod draws;
mod frame;
mod lighting;
mod materials;
mod textures;

use std::cell::{Ref, RefCell};
use std::rc::Rc;

pub(crate) use depth::{DepthOutput, draw_depth};
pub(crate) use draws::{Batch, Draws, Pulling};
pub(crate) use frame::Frame;

use crate::camera::Camera;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, Recorder, Resources, Shader};
use crate::rivals::Prepared;
use crate::scene::{Scene, SceneCamera, Vertex};
use crate::settings::Settings;
use materials::Materials;

/// How many BLEND surfaces show at one pixel; those behind them are dropped.
pub(crate) const BLEND_LAYERS: u32 = 4;

pub(crate) struct Stage {
    pub gpu: Gpu,
    pub scene: Rc<Scene>,
    pub draws: Draws,
    pub materials: Materials,
    pub warnings: Vec<String>,
    pub prepared: RefCell<Prepared>,
    posed: RefCell<Posed>,
}

/// What changes with the animation's time.
#[derive(Default)]
pub(crate) struct Posed {
    pub resources: Resources,
    pub transforms: Vec<glam::Affine3A>,
    pub cameras: Vec<SceneCamera>,
    /// The file's lights, less the one that is the sun.
    pub lights: u32,
    moment: Option<(Option<usize>, f32)>,
}

impl Stage {
    /// The largest storage binding that drawing `scene` can need.
    pub fn binding_size(scene: &Scene) -> u64 {
        let visible = scene.triangles() * size_of::<crate::atlas::VisibleTriangle>() as u64;
        visible.max(Self::geometry_size(scene))
    }

    fn geometry_size(scene: &Scene) -> u64 {
        let mesh = size_of_val(&scene.vertices[..]).max(size_of_val(&scene.indices[..]));
        deform::binding_size(scene).max(mesh as u64)
    }

    pub async fn new(gpu: &Gpu, scene: Rc<Scene>) -> Result<Self> {
        let draws = Draws::new(&scene);
        let needed = Self::geometry_size(&scene).max(draws.binding_size());
        if needed > gpu.max_binding_size() {
            return Err(Error::new(format!(
                "The scene's geometry needs a buffer of {} MB, and this GPU allows {} MB. Simplify the model, or use instances.",
                needed >> 20,
                gpu.max_binding_size() >> 20
            )));
        }
        let mut warnings = scene.warnings.clone();
        let materials = Materials::new(gpu, &scene, &mut warnings).await;
        let mut posed = Posed::default();
        let mut recorder = Recorder::new(gpu, &mut posed.resources);
        recorder.upload::<Vertex>("scene_vertices", &scene.vertices);
        recorder.upload("scene_indices", &scene.indices);
        recorder.submit();
        gpu.finished().await?;
        let (prepared, posed) = (RefCell::default(), RefCell::new(posed));
        Ok(Self { gpu: gpu.clone(), scene, draws, materials, warnings, prepared, posed })
    }

    /// Moves the scene and its shadows to the time in `settings`, unless they are there already.
    pub fn pose(&self, settings: &Settings) -> Result<Ref<'_, Posed>> {
        let moment = (settings.animation, if self.scene.duration() > 0.0 { settings.time } else { 0.0 });
        if self.posed.borrow().moment != Some(moment) {
            let posed = &mut *self.posed.borrow_mut();
            let mut recorder = Recorder::new(&self.gpu, &mut posed.resources);
            let pose = deform::pose(&mut recorder, &self.scene, moment.0, moment.1)?;
            self.draws.upload(&mut recorder, &pose.transforms);
            posed.lights = lighting::light(&mut recorder, self, &pose);
            recorder.submit();
            (posed.transforms, posed.cameras, posed.moment) = (pose.transforms, pose.cameras, Some(moment));
        }
        Ok(self.posed.borrow())
    }

    pub fn camera(&self, settings: &Settings) -> Result<Camera> {
        Camera::new(&self.scene, &self.pose(settings)?.cameras, settings)
    }

    /// Layers of the visibility buffer: one for what is opaque, and more if anything blends.
    pub fn layers(&self) -> u32 {
        if self.draws.blended_triangles > 0 { 1 + BLEND_LAYERS } else { 1 }
    }

    pub fn bytes(&self) -> u64 {
        self.materials.bytes() + self.posed.borrow().resources.bytes() + self.prepared.borrow().bytes()
    }
}

/// The structs and constants that any shader about the scene may use.
pub(crate) fn scene_shader() -> Shader {
    Shader::default()
        .declare::<Frame>()
        .declare::<draws::Draw>()
        .declare::<materials::Material>()
        .declare::<lighting::Light>()
        .declare::<lighting::Sun>()
        .number("MAX_LIGHTS", lighting::MAX_LIGHTS)
}
