//! The scene, its pose, its light and the camera, put together for one picture.

use std::rc::Rc;

use super::{EnvironmentLight, GpuScene, InView, Posed, SunShadow};
use crate::atlas::View;
use crate::camera::Camera;
use crate::error::Result;
use crate::gpu::Recorder;
use crate::settings::Effective;

#[derive(Clone)]
pub(crate) struct Setup<'a> {
    pub scene: &'a GpuScene,
    pub settings: &'a Effective,
    pub posed: Rc<Posed>,
    pub environment_light: Rc<EnvironmentLight>,
    pub shadow: SunShadow,
    pub camera: Camera,
    pub view: View,
}

impl<'a> Setup<'a> {
    /// The sun's shadow is fitted to the camera `shadowed_for`, or else to that of the settings.
    pub fn new(scene: &'a GpuScene, settings: &'a Effective, shadowed_for: Option<&Camera>) -> Result<Self> {
        let (camera, posed) = (scene.camera(settings)?, scene.pose(settings)?);
        let environment_light = scene.environment_light(settings)?;
        let shadow = scene.sun_shadow(&posed, shadowed_for.unwrap_or(&camera));
        Ok(Self {
            scene,
            settings,
            posed,
            environment_light,
            shadow,
            camera,
            view: camera.view(settings, &scene.model),
        })
    }

    /// The same pose and light, from another camera.
    pub fn seen_by(&self, camera: &Camera) -> Self {
        Self { camera: *camera, view: camera.view(self.settings, &self.scene.model), ..self.clone() }
    }

    pub fn in_view(&self, recorder: &mut Recorder, view: &View) -> InView<'_> {
        InView::new(recorder, self.scene, &self.posed.geometry, &self.posed.transforms, view)
    }
}
