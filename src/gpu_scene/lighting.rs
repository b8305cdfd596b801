//! Sets up direct lighting: the sun, the file's punctual lights, and the extra point lights that make shading costly.

use glam::{Vec2, Vec3};

use super::records::{Daylight, Light};
use super::{EnvironmentLight, GpuScene, SunShadow, exposure};
use crate::gpu::Recorder;
use crate::scene::{self, Bounds, LightKind, Pose, radius};
use crate::settings::{Auto, Environment, MAX_EXTRA_LIGHTS, Settings};
use crate::shaders::gpu_scene::lights::{self, MAX_LIGHTS};

const MAX_FILE_LIGHTS: u32 = MAX_LIGHTS - MAX_EXTRA_LIGHTS;
/// The direction and intensity of the sun that is added to a file without one. It is steep enough to reach
/// the floor of a courtyard.
const ADDED_SUN: (Vec3, Vec3) = (Vec3::new(0.5, 0.85, 0.13), Vec3::new(3.4, 3.1, 2.6));
/// The mean luminance of the analytic sky, and what automatic exposure brings a file's panorama to.
const USUAL_AMBIENT: f32 = 0.7;

pub(crate) struct Lights {
    /// The file's sun, or else the added one.
    pub(super) toward_sun: Vec3,
    /// `None` if the file has no sun.
    sun_intensity: Option<Vec3>,
    sun_sampler: wgpu::Sampler,
    /// Holds the file's lights except its sun, and then all the extra lights.
    punctual: wgpu::Buffer,
    file_lights: u32,
    /// Automatic exposure meters this and the albedo.
    punctual_illuminance: f32,
    albedo: f32,
}

/// The lights of a frame.
pub(crate) struct Exposed {
    pub bindings: lights::Bindings,
    pub exposure: f32,
    /// Multiplies the environment where it is the background.
    pub background_gain: f32,
}

impl Lights {
    pub fn expose(
        &self,
        recorder: &mut Recorder,
        settings: &Settings,
        environment_light: &EnvironmentLight,
        shadow: &SunShadow,
    ) -> Exposed {
        let adds_sun = settings.sun && self.sun_intensity.is_none();
        let (gain, ambient) = match (&environment_light.source, settings.exposure) {
            (Environment::None, _) => (0.0, 0.0),
            (Environment::Auto | Environment::Sky, _) => (1.0, USUAL_AMBIENT),
            (Environment::File(_), Auto::Auto) => (USUAL_AMBIENT, USUAL_AMBIENT),
            (Environment::File(_) | Environment::Studio, _) => {
                (environment_light.mean, 1.5 * environment_light.mean)
            }
        };
        // Most of an interior never sees the added sun, so the sky makes up for it.
        let fill = if adds_sun && environment_light.source == Environment::Sky { 1.6 } else { 1.0 };
        let intensity = if adds_sun { ADDED_SUN.1 } else { self.sun_intensity.unwrap_or_default() };
        let direct = self.punctual_illuminance + if adds_sun { intensity.max_element() } else { 0.0 };
        let exposure = settings
            .exposure
            .given()
            .map_or(exposure::automatic(self.albedo, ambient * fill, direct), f32::exp2);
        let daylight =
            Daylight { toward: self.toward_sun, intensity, sky: gain * fill, exposure, ..shadow.daylight };
        let bindings = lights::Bindings {
            daylight: recorder.uniform("daylight", &daylight),
            sun_depth: shadow.layers.clone(),
            sun_sampler: self.sun_sampler.clone(),
            punctual_lights: self.punctual.clone(),
            light_count: recorder.uniform("light count", &(self.file_lights + settings.lights)),
        };
        Exposed { bindings, exposure, background_gain: gain * exposure }
    }
}

/// Uploads the lights. With automatic exposure, the file's lights are dimmed if they would burn out.
pub(super) fn light(recorder: &mut Recorder, scene: &GpuScene, pose: &Pose, settings: &Settings) -> Lights {
    let (bounds, punctual_illuminance) = (&scene.model.bounds, exposure::punctual_illuminance(&scene.model));
    let gain =
        if settings.exposure == Auto::Auto { exposure::punctual_gain(punctual_illuminance) } else { 1.0 };
    let mut own: Vec<_> = pose
        .lights
        .iter()
        .map(|light| scene::Light { intensity: light.intensity * gain, ..*light })
        .collect();
    let sun =
        own.iter().position(|light| light.kind == LightKind::Directional).map(|index| own.remove(index));
    let mut lights: Vec<_> =
        own.iter().map(|light| file_light(light, bounds)).take(MAX_FILE_LIGHTS as usize).collect();
    let file_lights = lights.len() as u32;
    lights.extend((0..MAX_LIGHTS - file_lights).map(|index| extra_light(index, bounds)));

    Lights {
        toward_sun: sun.map_or(toward_added_sun(settings), |sun| -sun.direction),
        sun_intensity: sun.map(|sun| sun.intensity),
        sun_sampler: scene.sun_sampler.clone(),
        punctual: recorder.upload("lights", &lights),
        file_lights,
        punctual_illuminance: punctual_illuminance * gain,
        albedo: scene.model.subject.albedo,
    }
}

fn toward_added_sun(settings: &Settings) -> Vec3 {
    settings.sun_from.map_or(ADDED_SUN.0.normalize(), |degrees| {
        let [azimuth, elevation] = degrees.to_array().map(|angle| Vec2::from_angle(angle.to_radians()));
        Vec3::new(azimuth.y * elevation.x, elevation.y, azimuth.x * elevation.x)
    })
}

/// A warning if the file has more lights than the shader takes.
pub(super) fn too_many_lights(lights: &[scene::Light]) -> Option<String> {
    let has_sun = lights.iter().any(|light| light.kind == LightKind::Directional);
    let warning =
        || format!("The file has {} lights, and only the first {MAX_FILE_LIGHTS} shine.", lights.len());
    (lights.len() > (MAX_FILE_LIGHTS + u32::from(has_sun)) as usize).then(warning)
}

/// Makes the comparison sampler for percentage-closer filtering (PCF). Each sample blends the depth tests of four texels.
pub(super) fn sun_sampler(device: &wgpu::Device) -> wgpu::Sampler {
    device.create_sampler(&wgpu::SamplerDescriptor {
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        compare: Some(wgpu::CompareFunction::GreaterEqual),
        ..Default::default()
    })
}

fn file_light(light: &scene::Light, bounds: &Bounds) -> Light {
    let point = Light {
        position: light.position,
        inverse_range2: light.range.map_or(0.0, |range| range.powi(-2)),
        intensity: light.intensity,
        // The light's radius is at most a centimetre, so that a wide floor dims no point light.
        core2: (radius(bounds) * 1e-3).min(0.01).powi(2),
        cone_axis: Vec3::ZERO,
        cone_offset: 1.0,
    };
    match light.kind {
        LightKind::Point => point,
        LightKind::Spot { inner, outer } => {
            let cone_scale = 1.0 / (inner.cos() - outer.cos()).max(1e-3);
            Light {
                cone_axis: -light.direction * cone_scale,
                cone_offset: -outer.cos() * cone_scale,
                ..point
            }
        }
        // It becomes a distant point light, which keeps one kind of light in the shader's loop.
        LightKind::Directional => {
            let distance = radius(bounds) * 1e3;
            let position = bounds.center() - light.direction * distance;
            Light { position, intensity: light.intensity * distance * distance, inverse_range2: 0.0, ..point }
        }
    }
}

/// The extra lights are spread evenly by the R3 low-discrepancy sequence (Roberts 2018). Each is dimmer than the one
/// before, so that any number of them lights the scene without overexposing it.
fn extra_light(index: u32, bounds: &Bounds) -> Light {
    let step = index as f32 + 1.0;
    let unit_position = (Vec3::new(0.819_172_5, 0.671_043_6, 0.549_700_5) * step + 0.5).fract();
    let hue = step * 2.399_963;
    let color = Vec3::from([0.0, 2.1, 4.2].map(|phase| 0.7 + 0.3 * (hue + phase).cos()));
    let scale2 = radius(bounds).powi(2);
    Light {
        position: bounds.min + (bounds.max - bounds.min) * (0.1 + 0.8 * unit_position),
        inverse_range2: 0.0,
        intensity: color * scale2 * 0.25 / (step + 30.0),
        core2: scale2 * 0.004,
        cone_axis: Vec3::ZERO,
        cone_offset: 1.0,
    }
}
