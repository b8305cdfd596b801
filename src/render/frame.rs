//! A frame, from the first pass to the last.

use glam::UVec2;

use crate::atlas::{Plan, VisibleTriangle, boxes, charts, order, pack, visibility};
use crate::camera::Camera;
use crate::error::{Error, Result};
use crate::gpu::Recorder;
use crate::rivals;
use crate::settings::{Method, Settings};
use crate::shading::{forward, resolve, texels};
use crate::stage::{Frame, Posed, Stage};

pub(super) fn record(
    recorder: &mut Recorder,
    stage: &Stage,
    posed: &Posed,
    camera: &Camera,
    recipe: &Recipe,
    extra_lights: u32,
) {
    let size = recipe.size;
    let frame = Frame::new(stage, camera, size, posed.lights + extra_lights);
    let batches = stage.draws.batches(&posed.transforms, &frame.view_projection);
    match &recipe.shading {
        Shading::Forward(shaded_size) => forward::record(recorder, stage, &batches, &frame, *shaded_size),
        Shading::Atlas(plan) => {
            plan.begin(recorder, &frame);
            visibility::record(recorder, plan, stage, &batches, size);
            if let Some(rival) = plan.rival {
                rivals::record(recorder, rival, plan, stage, size);
            } else {
                charts::record(recorder, plan, stage, size);
                boxes::record(recorder, plan, size);
                order::record(recorder, plan);
                pack::record(recorder, plan);
            }
            texels::record(recorder, plan, stage, &batches);
            resolve::record(recorder, plan, size);
        }
    }
}

/// All that decides which passes and buffers a frame has. While it stays the same, none are made.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Recipe {
    pub size: UVec2,
    pub shading: Shading,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shading {
    /// With the size at which it is shaded.
    Forward(UVec2),
    Atlas(Plan),
}

impl Recipe {
    pub fn new(stage: &Stage, settings: &Settings) -> Result<Self> {
        let size = settings.frame_size();
        let shading = match settings.method {
            Method::Forward => Shading::Forward(size),
            Method::Upsample => {
                let scaled = (size.as_vec2() * settings.rate).round().as_uvec2();
                Shading::Forward(scaled.clamp(UVec2::ONE, UVec2::splat(8192)))
            }
            _ => {
                let needed =
                    u64::from(Plan::visible_capacity(stage, size)) * size_of::<VisibleTriangle>() as u64;
                if needed > stage.gpu.max_binding_size() {
                    return Err(Error::new(format!(
                        "At {}x{} this scene can show more triangles than the GPU's buffers hold. Use a smaller size.",
                        size.x, size.y
                    )));
                }
                Shading::Atlas(Plan::new(settings, stage.layers()))
            }
        };
        Ok(Self { size, shading })
    }

    pub fn plan(&self) -> Option<&Plan> {
        match &self.shading {
            Shading::Forward(_) => None,
            Shading::Atlas(plan) => Some(plan),
        }
    }

    pub fn depth_size(&self) -> UVec2 {
        match self.shading {
            Shading::Forward(shaded_size) => shaded_size,
            Shading::Atlas(_) => self.size,
        }
    }
}
