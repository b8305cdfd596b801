//! What the settings ask of a frame.

use glam::UVec2;

use crate::atlas::{Plan, VisibleTriangle};
use crate::error::{Error, Result};
use crate::settings::{Effect, Method, Reuse, Settings};
use crate::stage::Stage;

/// All that decides which passes and buffers a frame has. While it stays the same, none are made.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Recipe {
    pub size: UVec2,
    pub shading: Shading,
    pub effect: Effect,
    /// How many times smaller the effect's second atlas is; 1 without one.
    pub shrink: u32,
    /// `Off` where the settings ask for reuse that cannot be had.
    pub reuse: Reuse,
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
        let (effect, decoupled) =
            (settings.effect, matches!(&shading, Shading::Atlas(plan) if plan.rival.is_none()));
        let shrink = if decoupled { effect.shrink() } else { 1 };
        let reuse = if decoupled && effect == Effect::None { settings.reuse } else { Reuse::Off };
        Ok(Self { size, shading, effect, shrink, reuse })
    }

    /// What `plan` becomes once a second atlas, or a kept frame, has given some pixels their colour.
    pub fn shaded_plan(&self, plan: &Plan, reusing: bool) -> Plan {
        if reusing || self.shrink > 1 { plan.filling() } else { plan.clone() }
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
