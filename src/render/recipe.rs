//! What the settings ask of a frame.

use glam::UVec2;

use super::sources::ChartSource;
use crate::atlas::{Plan, UNIT_SCALE, VisibleTriangle};
use crate::error::{Error, Result};
use crate::gpu_scene::GpuScene;
use crate::layout::Packer;
use crate::settings::{Effect, Lighting, Method, Reuse, Settings};
use crate::trace::{MOST_SAMPLES, MOST_TRIANGLES};

/// All that decides which passes and buffers a frame has. While it stays the same, none are made.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Recipe {
    pub size: UVec2,
    pub samples: u32,
    pub shading: Shading,
    pub effect: Effect,
    /// How many times smaller the effect's second atlas is; 1 without one.
    pub shrink: u32,
    /// `Off` where the settings ask for reuse that cannot be had.
    pub reuse: Reuse,
    /// `false` also where the settings ask for traced light that cannot be had.
    pub traced: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shading {
    /// With the size at which it is shaded.
    Forward(UVec2),
    Atlas(AtlasMethod),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct AtlasMethod {
    pub source: ChartSource,
    pub packer: Packer,
    pub plan: Plan,
}

impl Recipe {
    pub fn new(scene: &GpuScene, settings: &Settings) -> Result<Self> {
        let recipe = Self::as_asked(scene, settings)?;
        if recipe.traced && recipe.beyond_tracing(scene).is_some() {
            return Self::as_asked(scene, &Settings { lighting: Lighting::Direct, ..settings.clone() });
        }
        Ok(recipe)
    }

    /// Why its light cannot be traced, and the remedy.
    pub fn beyond_tracing(&self, scene: &GpuScene) -> Option<String> {
        let (triangles, samples) = (scene.model.triangles(), self.nominal_samples() as u32);
        if triangles > MOST_TRIANGLES {
            Some(format!(
                "The light is not traced: the scene has {triangles} triangles, and the limit is {MOST_TRIANGLES}. Simplify the model."
            ))
        } else {
            (samples > MOST_SAMPLES).then(|| format!(
                "The light is not traced: the frame has {samples} samples, and the limit is {MOST_SAMPLES}. Use a smaller size or a lower rate."
            ))
        }
    }

    /// How many pixels or texels a full screen shades.
    pub fn nominal_samples(&self) -> f32 {
        match &self.shading {
            Shading::Forward(size) => size.element_product() as f32,
            Shading::Atlas(method) => method.plan.nominal_texels(),
        }
    }

    fn as_asked(scene: &GpuScene, settings: &Settings) -> Result<Self> {
        let size = settings.frame_size();
        let shading = match ChartSource::of(settings.method)? {
            None if settings.method == Method::Upsample => {
                let scaled = (size.as_vec2() * settings.rate).round().as_uvec2();
                Shading::Forward(scaled.clamp(UVec2::ONE, UVec2::splat(8192)))
            }
            None => Shading::Forward(size),
            Some(source) => {
                let plan = Plan::new(settings, size, scene.draws.shape.layers());
                let needed = u64::from(scene.draws.shape.visible_capacity(&plan))
                    * size_of::<VisibleTriangle>() as u64;
                if needed > scene.gpu.max_binding_size() {
                    return Err(Error::new(format!(
                        "At {}x{} this scene can show more triangles than the GPU's buffers hold. Use a smaller size.",
                        size.x, size.y
                    )));
                }
                Shading::Atlas(AtlasMethod { source, packer: Packer::chosen(settings), plan })
            }
        };
        // Reuse and a second atlas need charts that all lie on one grid.
        let is_ours =
            |method: &AtlasMethod| method.source == ChartSource::Connected && method.packer.has_one_scale();
        let (effect, decoupled) =
            (settings.effect, matches!(&shading, Shading::Atlas(method) if is_ours(method)));
        let shrink = if decoupled { settings.shrink() } else { 1 };
        let traced = settings.lighting == Lighting::Traced;
        let reuse = if decoupled && effect == Effect::None && !traced { settings.reuse } else { Reuse::Off };
        Ok(Self { size, samples: settings.samples, shading, effect, shrink, reuse, traced })
    }

    pub fn atlas(&self) -> Option<&AtlasMethod> {
        match &self.shading {
            Shading::Forward(_) => None,
            Shading::Atlas(method) => Some(method),
        }
    }

    /// What lies behind glass is shaded at the frame's rate too, but never above 1.
    pub fn backdrop_size(&self) -> UVec2 {
        let Some(method) = self.atlas() else { return self.depth_size() };
        let rate = (method.plan.rate as f32 / UNIT_SCALE as f32).min(1.0);
        (self.size.as_vec2() * rate).ceil().as_uvec2()
    }

    pub fn depth_size(&self) -> UVec2 {
        match self.shading {
            Shading::Forward(shaded_size) => shaded_size,
            Shading::Atlas(_) => self.size,
        }
    }
}
