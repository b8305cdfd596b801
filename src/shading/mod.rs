//! Colours of a glTF scene: the atlas, the frame drawn from it, and forward rendering to compare them with.

pub(crate) mod atlas;
pub(crate) mod forward;
mod records;
pub(crate) mod resolve;

use glam::UVec2;

use crate::camera::{Camera, aspect};
use crate::gpu::Recorder;
use crate::shaders::shading::{lighting, sky};
use records::SkyRays;

/// What lights a frame, and what lies behind it.
pub(crate) struct Environment {
    pub lighting: lighting::Bindings,
    pub sky: sky::Bindings,
}

pub(crate) fn sky(recorder: &mut Recorder, camera: &Camera, size: UVec2) -> sky::Bindings {
    let [right, up, forward] = camera.axes();
    let [center, right, up] =
        [forward, right * camera.spread() * aspect(size), up * camera.spread()].map(|ray| ray.extend(0.0));
    sky::Bindings { sky_rays: recorder.uniform("sky rays", &SkyRays { center, right, up }) }
}
