//! Colours of a glTF scene: the atlas, the frame drawn from it, and forward rendering to compare them with.

pub(crate) mod atlas;
pub(crate) mod backdrop;
mod depth_test;
pub(crate) mod forward;
pub(crate) mod key_views;
pub(crate) mod light;
pub(crate) mod pixel_light;
mod records;
pub(crate) mod resolve;
pub(crate) mod user_shader;

use std::mem::offset_of;

use glam::{U8Vec3, UVec2, Vec3};

use crate::camera::aspect;
use crate::gpu::{Raster, Recorder, TextureShape};
use crate::gpu_scene::{BoundMaterial, Daylight, Setup};
use crate::settings::{Environment, Part};
use crate::shaders::atlas::view;
use crate::shaders::gpu_scene::{environment_light, implicit_gradients, lights};
use crate::shaders::groups;
use crate::shaders::shading::{background, glass, tone};
use crate::trace::{Exposure, Metered};
use records::SkyRays;

/// What lights a frame, and what lies behind it.
#[derive(Clone)]
pub(crate) struct Illumination {
    pub lights: lights::Bindings,
    pub environment_light: environment_light::Bindings,
    tone: tone::Bindings,
    /// Black until [`backdrop::record`] has drawn it.
    glass: glass::Bindings,
    sky_rays: wgpu::Buffer,
    /// As for direct light. The meter of traced light starts from it.
    pub exposure: Exposure,
    /// `Some` where forward rendering takes the punctual lights from an atlas, or traced light.
    held: Option<pixel_light::Held>,
}

impl Illumination {
    /// Refracts what `other` does.
    pub fn share_backdrop(&mut self, other: &Self) {
        self.glass = other.glass.clone();
    }

    pub fn new(recorder: &mut Recorder, setup: &Setup) -> Self {
        let Setup { scene, settings, posed, environment_light, shadow, camera, .. } = setup;
        let (exposed, [right, up, center]) =
            (posed.lights.expose(recorder, settings, environment_light, shadow), camera.axes());
        // A studio is there to light the model, and not to be seen.
        let (blur, dimming) =
            if environment_light.source == Environment::Studio { (1.0, 0.6) } else { (0.3, 1.0) };
        let color = settings.background.given().map(|color| U8Vec3::from(color.0).as_vec3() / 255.0);
        let part = match settings.part {
            Part::All => tone::WHOLE,
            Part::Light => tone::LIGHT_ALONE,
            Part::Material => tone::MATERIAL_ALONE,
        };
        let rays = SkyRays {
            center,
            right: right * camera.spread() * aspect(settings.frame_size()),
            up: up * camera.spread(),
            blur,
            gain: exposed.background_gain * dimming,
            plain: f32::from(color.is_some()),
            color: color.unwrap_or(Vec3::ZERO),
            ..SkyRays::default()
        };
        Self {
            lights: exposed.bindings,
            environment_light: environment_light.bindings.clone(),
            tone: tone::Bindings { output: tone::ENCODED, part },
            glass: glass::Bindings {
                backdrop: recorder.texture("no backdrop", TextureShape::color(UVec2::ONE)),
                backdrop_sampler: scene.gpu.linear_sampler.clone(),
            },
            sky_rays: recorder.uniform("sky rays", &rays),
            exposure: Exposure { scene: exposed.exposure, background: rays.gain },
            held: None,
        }
    }

    pub fn bindings(&self) -> groups::Lighting<'_> {
        let Self { lights, environment_light, tone, glass, .. } = self;
        groups::Lighting { lights, environment_light, tone, glass }
    }

    /// Takes the exposure that the meter of traced light has found.
    pub fn expose(&self, recorder: &mut Recorder, metered: &Metered) {
        let scene = (&self.lights.daylight, offset_of!(Daylight, exposure));
        metered.expose(recorder, scene, (&self.sky_rays, offset_of!(SkyRays, gain)));
    }

    /// Glass then refracts this one texel, which holds light.
    pub fn with_even_backdrop(mut self, backdrop: &wgpu::TextureView) -> Self {
        self.glass.backdrop = backdrop.clone();
        self
    }

    /// For a picture of light, before the tone curve.
    pub fn linear(&self) -> Self {
        self.with_output(tone::LIGHT)
    }

    fn with_output(&self, output: u32) -> Self {
        Self { tone: tone::Bindings { output, ..self.tone }, ..self.clone() }
    }

    /// Into the open render pass.
    pub fn draw_background(&self, recorder: &mut Recorder, view: &view::Bindings, raster: &Raster) {
        let Self { environment_light, sky_rays, tone, .. } = self;
        let inputs = background::Inputs { view, environment_light, sky_rays, tone };
        recorder.fill(inputs.draw_background(), raster);
    }
}

/// Only a fragment shader can be given `implicit_gradients`.
pub(crate) fn material_bindings<'a>(
    material: &'a BoundMaterial,
    implicit_gradients: Option<&'a implicit_gradients::Bindings>,
) -> groups::Material<'a> {
    groups::Material { material: &material.core, extended: material.extended.as_ref(), implicit_gradients }
}
