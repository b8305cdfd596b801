//! What the settings ask of a frame.

use glam::UVec2;

use super::sources::ChartSource;
use crate::atlas::{UNIT_SCALE, VisibleTriangle};
use crate::camera::is_orthographic;
use crate::error::{Error, Result};
use crate::gpu_scene::GpuScene;
use crate::headbox::{Headbox, TYPICAL_SAMPLES};
use crate::scene::{LightKind, Material};
use crate::settings::{Effect, Effective, Holds, Method, Reuse, SceneFacts, Settings};
use crate::texels::{AtlasMethod, Content};

/// All that decides which passes and buffers a frame has. While it stays the same, none are made.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Recipe {
    pub size: UVec2,
    pub samples: u32,
    pub shading: Shading,
    pub effect: Effect,
    /// How many times smaller the effect's second atlas is; 1 without one.
    pub shrink: u32,
    pub reuse: Reuse,
    pub traced: bool,
    /// `Some` if the atlas has key views.
    pub headbox: Option<Headbox>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shading {
    /// With the size at which it is shaded.
    Forward(UVec2),
    Atlas(ChartSource, AtlasMethod),
}

/// What the table of rules makes of the settings, in this scene.
pub(super) fn effective(scene: &GpuScene, asked: &Settings) -> Effective {
    let model = &scene.model;
    Effective::new(
        asked,
        &SceneFacts {
            triangles: u64::from(scene.draws.shape.solid_triangles + scene.draws.shape.blended_triangles),
            is_still: model.duration() == 0.0,
            has_sun: model.lights.iter().any(|light| light.kind == LightKind::Directional),
            lacks_punctual_lights: !model.has_punctual_lights(),
            is_orthographic: is_orthographic(model, asked),
        },
    )
}

/// The set of the visible triangles takes a quarter of a byte for each ID, and must fit a binding.
const MOST_IDS: u64 = 1 << 29;

fn plan_headbox(scene: &GpuScene, settings: &Effective) -> Result<Headbox> {
    // Direct light behind glass is shaded in each frame, and an atlas of colour has glass as it looks from the middle.
    let has_glass = scene.model.materials.iter().any(Material::is_glass);
    let peels_glass = has_glass && settings.is_traced() && settings.holds == Holds::Light;
    Ok(Headbox::new(settings, &scene.model, &scene.camera(settings)?, peels_glass))
}

fn check_id_count(scene: &GpuScene, headbox: &Headbox) -> Result<()> {
    let views = headbox.key_view_count();
    if u64::from(views) * u64::from(scene.draws.shape.id_count()) > MOST_IDS {
        return Err(Error::in_settings(
            &["headbox", "headbox_turn"],
            format!(
                "This scene has too many triangles for a headbox of {views} key views. Use a smaller headbox_turn, or simplify the model."
            ),
        ));
    }
    Ok(())
}

impl Recipe {
    pub fn new(scene: &GpuScene, settings: &Effective) -> Result<Self> {
        let headbox = settings.has_key_views().then(|| plan_headbox(scene, settings)).transpose()?;
        Self::with_headbox(scene, settings, headbox)
    }

    /// With this headbox, whatever the settings say of one.
    pub fn with_headbox(scene: &GpuScene, settings: &Effective, headbox: Option<Headbox>) -> Result<Self> {
        let size = settings.frame_size();
        headbox.iter().try_for_each(|headbox| check_id_count(scene, headbox))?;
        let shading = match ChartSource::of(settings.method)? {
            None => Shading::Forward(settings.shaded_size()),
            Some(source) => {
                let layers = scene.draws.shape.layers();
                let method = match &headbox {
                    Some(own) => AtlasMethod::for_key_views(
                        settings,
                        own.size(),
                        own.rate,
                        own.key_view_count(),
                        layers > 1,
                    ),
                    None => AtlasMethod::new(settings, size, layers),
                };
                let needed = u64::from(scene.draws.shape.visible_capacity(&method.plan))
                    * size_of::<VisibleTriangle>() as u64;
                if needed > scene.gpu.max_binding_size() {
                    return Err(Error::in_settings(
                        &["size"],
                        format!(
                            "At {}x{} this scene can show more triangles than the GPU's buffers hold. Use a smaller size.",
                            size.x, size.y
                        ),
                    ));
                }
                Shading::Atlas(source, method)
            }
        };
        let Settings { samples, effect, reuse, .. } = **settings;
        Ok(Self {
            size,
            samples,
            shading,
            effect,
            shrink: settings.shrink(),
            reuse,
            traced: settings.is_traced(),
            headbox,
        })
    }

    pub fn atlas(&self) -> Option<&AtlasMethod> {
        match &self.shading {
            Shading::Forward(_) => None,
            Shading::Atlas(_, method) => Some(method),
        }
    }

    /// How many pixels or texels a frame with these settings shades if the scene fills it.
    pub fn nominal_samples(&self, settings: &Effective) -> f32 {
        match self.atlas().filter(|_| self.headbox.is_some()) {
            Some(method) => TYPICAL_SAMPLES * method.plan.nominal_texels(),
            None => settings.nominal_samples(),
        }
    }

    /// Whether a live frame shades the pixels that its key views lack. Otherwise it fills them from the nearest texels:
    /// traced light has no paths to spare, and forward rendering cannot shade one of a pixel's samples alone.
    pub fn shades_what_it_lacks(&self) -> bool {
        let holds_color = self.atlas().is_some_and(|method| method.texels.content == Content::Color);
        !self.traced && (self.samples == 1 || !holds_color)
    }

    pub fn is_screen(&self) -> bool {
        self.atlas().is_some_and(|method| method.screen.is_some())
    }

    /// Where its charts come from, and the side of its atlas.
    pub fn charts(&self) -> Option<(ChartSource, u32)> {
        match &self.shading {
            Shading::Forward(_) => None,
            Shading::Atlas(source, method) => Some((*source, method.plan.atlas)),
        }
    }

    /// With an atlas, what lies behind glass is shaded at its rate too, but never above 1.
    fn backdrop_rate(&self) -> Option<f32> {
        let resolution = self.headbox.as_ref().map_or(1.0, |headbox| headbox.resolution);
        Some((resolution * self.atlas()?.plan.rate as f32 / UNIT_SCALE as f32).min(1.0))
    }

    /// Traced light has its own atlas there, so that picture keeps the frame's size.
    pub fn backdrop_size(&self) -> UVec2 {
        let rate = self.backdrop_rate().filter(|_| !self.traced);
        rate.map_or(self.depth_size(), |rate| (self.size.as_vec2() * rate).ceil().as_uvec2())
    }

    /// With an atlas, the traced light behind glass has a second one: `tight`'s, or for `screen` its own buffer,
    /// which holds light at the same rate.
    pub fn backdrop_method(&self, layers: u32) -> Option<AtlasMethod> {
        let (plan, size, rate) = (&self.atlas()?.plan, self.size, self.backdrop_rate()?);
        // Twice the texels leave room for gutters and gaps.
        let texels = (2.0 * rate * rate * size.element_product() as f32) as u32;
        let atlas = texels.isqrt().next_power_of_two().min(plan.atlas).max(256);
        let method = if self.is_screen() { Method::Screen } else { Method::Tight };
        Some(AtlasMethod::new(&Effective::for_backdrop(method, atlas, rate), size, layers))
    }

    pub fn depth_size(&self) -> UVec2 {
        match self.shading {
            Shading::Forward(shaded_size) => shaded_size,
            Shading::Atlas(..) => self.size,
        }
    }
}
