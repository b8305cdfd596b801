//! A scene on the GPU, posed and lit, ready for any number of renderers.

mod budget;
mod deform;
mod depth;
mod draws;
mod environment_light;
mod exposure;
mod in_view;
mod lighting;
mod materials;
mod records;
mod setup;
mod shadow;
mod textures;

use std::cell::RefCell;
use std::rc::Rc;

pub(crate) use depth::Depths;
pub(crate) use draws::{Batch, Draws, INDEXED_BUFFERS, Run};
pub(crate) use environment_light::EnvironmentLight;
pub(crate) use in_view::InView;
pub(crate) use materials::BoundMaterial;
pub(crate) use records::Daylight;
pub(crate) use setup::Setup;
pub(crate) use shadow::SunShadow;

use crate::atlas::{Geometry, VisibleTriangle};
use crate::camera::Camera;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, Pool};
use crate::scene::{Panorama, Scene, SceneCamera, Vertex};
use crate::settings::{Auto, Clip, Environment, Settings};
use crate::shaders::atlas::geometry;
use crate::shaders::gpu_scene::vertices;
use crate::warnings::Warnings;
use deform::GpuRig;
use lighting::Lights;
use materials::Materials;
use shadow::ShadowMaps;

pub(crate) struct GpuScene {
    pub gpu: Gpu,
    pub model: Rc<Scene>,
    pub draws: Draws,
    pub materials: Materials,
    pub warnings: Warnings,
    /// The settings that it was uploaded with.
    texture_budget: u32,
    variant: Option<String>,
    pub vertices: vertices::Bindings,
    indices: wgpu::Buffer,
    rig: Option<GpuRig>,
    sun_sampler: wgpu::Sampler,
    shadow_maps: RefCell<ShadowMaps>,
    /// Owns what was uploaded once.
    uploads: Pool,
    /// Owns what each pose writes anew.
    pub pose_pool: RefCell<Pool>,
    posed: RefCell<Option<Rc<Posed>>>,
    environment_light: RefCell<Option<Rc<EnvironmentLight>>>,
}

/// What changes with the animation's time.
pub(crate) struct Posed {
    pub geometry: Geometry,
    pub transforms: Vec<glam::Affine3A>,
    pub cameras: Vec<SceneCamera>,
    pub lights: Lights,
    /// The animation, its time, whether the exposure is automatic, and `sun_from`.
    moment: (Option<Clip>, f32, bool, Option<glam::Vec2>),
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

    /// Of the settings, it takes `texture_budget` and `variant`.
    pub async fn new(gpu: &Gpu, model: Rc<Scene>, settings: &Settings) -> Result<Self> {
        let texture_budget = settings.texture_budget.unwrap_or(gpu.texture_budget());
        let draws = Draws::new(
            &model,
            settings.variant.as_deref().map(|name| find_variant(&model, name)).transpose()?,
        );
        let needed = Self::geometry_size(&model).max(draws.binding_size());
        if needed > gpu.max_binding_size() {
            return Err(Error::new(format!(
                "The scene's geometry needs a buffer of {} MB, and this GPU allows {} MB. Simplify the model, or use instances.",
                needed >> 20,
                gpu.max_binding_size() >> 20
            )));
        }
        let mut warnings = Warnings::default();
        warnings.extend(&model.warnings);
        warnings.extend(lighting::too_many_lights(&model.lights));
        let drawn = draws.parts.iter().map(|part| part.primitive.material).collect();
        let materials = Materials::new(gpu, &model, drawn, texture_budget, &mut warnings).await;
        let mut uploads = Pool::default();
        let (scene_vertices, indices, rig) = gpu.submit(&mut uploads, |recorder| {
            let vertices = recorder.upload::<Vertex>("vertices", &model.vertices);
            (vertices, recorder.upload("indices", &model.indices), GpuRig::upload(recorder, &model))
        });
        let vertices = vertices::Bindings {
            scene_vertices,
            has_vertex_colors: model.vertices.iter().any(|vertex| vertex.color != [u16::MAX; 4])
                || model.rig.displacements.iter().any(|morph| morph.color != [0.0; 4]),
        };
        gpu.finished().await?;
        Ok(Self {
            gpu: gpu.clone(),
            model,
            draws,
            materials,
            warnings,
            texture_budget,
            variant: settings.variant.clone(),
            vertices,
            indices,
            rig,
            sun_sampler: lighting::sun_sampler(&gpu.device),
            shadow_maps: RefCell::default(),
            uploads,
            pose_pool: RefCell::default(),
            posed: RefCell::default(),
            environment_light: RefCell::default(),
        })
    }

    pub fn is_uploaded_for(&self, settings: &Settings) -> bool {
        settings.texture_budget.is_none_or(|budget| budget == self.texture_budget)
            && settings.variant == self.variant
    }

    /// Makes the environment in `settings`, unless it is the last one.
    pub fn environment_light(&self, settings: &Settings) -> Result<Rc<EnvironmentLight>> {
        let source = match &settings.environment {
            Environment::Auto if self.model.subject.is_object => Environment::Studio,
            Environment::Auto => Environment::Sky,
            chosen => chosen.clone(),
        };
        if let Some(last) = self.last_environment_light(&source) {
            return Ok(last);
        }
        let panorama = match &source {
            Environment::File(name) => Some(Panorama::open(name)?),
            other => (*other == Environment::Studio).then(Panorama::studio),
        };
        Ok(self.surround(source, panorama))
    }

    pub fn last_environment_light(&self, source: &Environment) -> Option<Rc<EnvironmentLight>> {
        self.environment_light.borrow().clone().filter(|last| last.source == *source)
    }

    pub fn surround(&self, source: Environment, panorama: Option<Panorama>) -> Rc<EnvironmentLight> {
        self.environment_light
            .borrow_mut()
            .insert(Rc::new(EnvironmentLight::new(&self.gpu, source, panorama)))
            .clone()
    }

    /// Moves the scene to the time in `settings`, unless it is there already.
    pub fn pose(&self, settings: &Settings) -> Result<Rc<Posed>> {
        let time = if self.model.duration() > 0.0 { settings.time } else { 0.0 };
        let moment = (settings.animation, time, settings.exposure == Auto::Auto, settings.sun_from);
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
            let lights = lighting::light(recorder, self, &pose, settings);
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

    /// Draws whatever the last shadow maps lack for this pose and camera.
    pub fn sun_shadow(&self, posed: &Rc<Posed>, camera: &Camera) -> SunShadow {
        self.shadow_maps.borrow_mut().update(self, posed, camera)
    }

    pub fn bytes(&self) -> u64 {
        let environment_light = self.environment_light.borrow().as_ref().map_or(0, |last| last.pool.bytes());
        let pools =
            [self.uploads.bytes(), self.pose_pool.borrow().bytes(), self.shadow_maps.borrow().pool.bytes()];
        environment_light + self.materials.bytes() + pools.iter().sum::<u64>()
    }
}

/// By its name, or else by its number.
fn find_variant(model: &Scene, name: &str) -> Result<usize> {
    let named = model.variants.iter().position(|own| own.trim() == name);
    named.or(name.parse().ok().filter(|index| *index < model.variants.len())).ok_or_else(|| {
        let remedy = match model.variants.join(", ") {
            all if all.is_empty() => "It has none, so leave variant out".into(),
            all => format!("Choose one of: {all:.400}"),
        };
        Error::in_settings(&["variant"], format!("The scene has no variant \"{name}\". {remedy}."))
    })
}
