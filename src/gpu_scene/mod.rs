//! A scene on the GPU, posed and lit, ready for any number of renderers.

mod budget;
mod deform;
mod depth;
mod draws;
mod lighting;
mod materials;
mod records;
mod textures;

use std::cell::RefCell;
use std::rc::Rc;

pub(crate) use depth::InView;
pub(crate) use draws::{Batch, Draws, INDEXED_BUFFERS};

use crate::atlas::{Geometry, VisibleTriangle};
use crate::camera::Camera;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, Pool};
use crate::scene::{Scene, SceneCamera, Vertex};
use crate::settings::Settings;
use crate::shaders::atlas::geometry;
use crate::shaders::gpu_scene::vertices;
use deform::GpuRig;
use lighting::Lights;
use materials::Materials;

pub(crate) struct GpuScene {
    pub gpu: Gpu,
    pub model: Rc<Scene>,
    pub draws: Draws,
    pub materials: Materials,
    pub warnings: Vec<String>,
    /// In MB.
    pub texture_budget: u32,
    pub vertices: vertices::Bindings,
    indices: wgpu::Buffer,
    rig: Option<GpuRig>,
    sun_sampler: wgpu::Sampler,
    /// Owns what was uploaded once.
    uploads: Pool,
    /// Owns what each pose writes anew.
    pub pose_pool: RefCell<Pool>,
    posed: RefCell<Option<Rc<Posed>>>,
}

/// What changes with the animation's time.
pub(crate) struct Posed {
    pub geometry: Geometry,
    pub transforms: Vec<glam::Affine3A>,
    pub cameras: Vec<SceneCamera>,
    pub lights: Lights,
    moment: (Option<usize>, f32),
}

impl GpuScene {
    /// The largest storage binding that drawing `model` can need.
    pub fn binding_size(model: &Scene) -> u64 {
        (model.triangles() * size_of::<VisibleTriangle>() as u64).max(Self::geometry_size(model))
    }

    fn geometry_size(model: &Scene) -> u64 {
        let mesh = size_of_val(&model.vertices[..]).max(size_of_val(&model.indices[..]));
        deform::binding_size(model).max(mesh as u64)
    }

    pub async fn new(gpu: &Gpu, model: Rc<Scene>, texture_budget: u32) -> Result<Self> {
        let draws = Draws::new(&model);
        let needed = Self::geometry_size(&model).max(draws.binding_size());
        if needed > gpu.max_binding_size() {
            return Err(Error::new(format!(
                "The scene's geometry needs a buffer of {} MB, and this GPU allows {} MB. Simplify the model, or use instances.",
                needed >> 20,
                gpu.max_binding_size() >> 20
            )));
        }
        let mut warnings = model.warnings.clone();
        let materials = Materials::new(gpu, &model, texture_budget, &mut warnings).await;
        let mut uploads = Pool::default();
        let (scene_vertices, indices, rig) = gpu.submit(&mut uploads, |recorder| {
            let vertices = recorder.upload::<Vertex>("vertices", &model.vertices);
            (vertices, recorder.upload("indices", &model.indices), GpuRig::upload(recorder, &model))
        });
        gpu.finished().await?;
        Ok(Self {
            gpu: gpu.clone(),
            model,
            draws,
            materials,
            warnings,
            texture_budget,
            vertices: vertices::Bindings { scene_vertices },
            indices,
            rig,
            sun_sampler: lighting::sun_sampler(&gpu.device),
            uploads,
            pose_pool: RefCell::default(),
            posed: RefCell::default(),
        })
    }

    /// Moves the scene and its shadows to the time in `settings`, unless they are there already.
    pub fn pose(&self, settings: &Settings) -> Result<Rc<Posed>> {
        let moment = (settings.animation, if self.model.duration() > 0.0 { settings.time } else { 0.0 });
        if let Some(posed) = self.posed.borrow().as_ref().filter(|posed| posed.moment == moment) {
            return Ok(posed.clone());
        }
        let pose = deform::pose(&self.model, moment.0, moment.1)?;
        let (geometry, lights) = self.gpu.submit(&mut self.pose_pool.borrow_mut(), |recorder| {
            if let Some(rig) = &self.rig {
                rig.deform(recorder, &pose, &self.vertices.scene_vertices);
            }
            let bindings = geometry::Bindings {
                geometry_shape: recorder.constant("geometry shape", &self.draws.shape),
                vertex_words: self.vertices.scene_vertices.clone(),
                scene_indices: self.indices.clone(),
                scene_draws: self.draws.upload(recorder, &pose.transforms),
            };
            let welded_vertices = self.draws.welded_vertices as u32;
            let geometry = Geometry { bindings, shape: self.draws.shape, welded_vertices };
            let lights = lighting::light(recorder, self, &geometry, &pose);
            (geometry, lights)
        });
        let posed =
            Rc::new(Posed { geometry, transforms: pose.transforms, cameras: pose.cameras, lights, moment });
        self.posed.replace(Some(posed.clone()));
        Ok(posed)
    }

    pub fn camera(&self, settings: &Settings) -> Result<Camera> {
        Camera::new(&self.model, &self.pose(settings)?.cameras, settings)
    }

    pub fn bytes(&self) -> u64 {
        self.materials.bytes() + self.uploads.bytes() + self.pose_pool.borrow().bytes()
    }
}
