//! Poses the scene for a moment of an animation.

use glam::Affine3A;

use crate::error::Result;
use crate::gpu::Recorder;
use crate::scene::{Light, Scene, SceneCamera};

pub(super) struct Pose {
    /// One for each of `Scene::instances`.
    pub transforms: Vec<Affine3A>,
    pub lights: Vec<Light>,
    pub cameras: Vec<SceneCamera>,
}

/// The scene at rest.
pub(super) fn pose(
    _recorder: &mut Recorder,
    scene: &Scene,
    _animation: Option<usize>,
    _time: f32,
) -> Result<Pose> {
    let transforms = scene.instances.iter().map(|instance| instance.transform).collect();
    Ok(Pose { transforms, lights: scene.lights.clone(), cameras: scene.cameras.clone() })
}
