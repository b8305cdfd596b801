//! The sun with its shadow map, the file's lights, and the extra ones that make shading costly.

use glam::camera::rh::{proj::directx, view};
use glam::{Affine3A, Mat4, UVec2, Vec3};

use super::records::{Light, Sun};
use super::{GpuScene, InView};
use crate::atlas::{Geometry, View};
use crate::camera::radius;
use crate::gpu::{Recorder, TextureShape};
use crate::scene::{self, Bounds, LightKind, Pose};
use crate::settings::MAX_EXTRA_LIGHTS;
use crate::shaders::shading::lighting::{self, MAX_LIGHTS};

const MAX_FILE_LIGHTS: u32 = MAX_LIGHTS - MAX_EXTRA_LIGHTS;
const SHADOW_SIDE: u32 = 2048;
/// A sun given in real lux would burn the picture out, as there is no exposure control.
const BRIGHTEST_SUN: f32 = 6.0;

pub(crate) struct Lights {
    sun: wgpu::Buffer,
    sun_depth: wgpu::TextureView,
    sun_sampler: wgpu::Sampler,
    /// The file's, less the one that is the sun, and then all the extra ones.
    punctual: wgpu::Buffer,
    file_lights: u32,
}

impl Lights {
    /// With this many of the extra lights.
    pub fn bindings(&self, recorder: &mut Recorder, extra: u32) -> lighting::Bindings {
        lighting::Bindings {
            sun: self.sun.clone(),
            sun_depth: self.sun_depth.clone(),
            sun_sampler: self.sun_sampler.clone(),
            punctual_lights: self.punctual.clone(),
            light_count: recorder.uniform("light count", &(self.file_lights + extra)),
        }
    }
}

/// Uploads the lights and draws the shadow map.
pub(super) fn light(recorder: &mut Recorder, scene: &GpuScene, geometry: &Geometry, pose: &Pose) -> Lights {
    let bounds = &scene.model.bounds;
    let sun_index = pose.lights.iter().position(|light| light.kind == LightKind::Directional);
    let others = pose.lights.iter().enumerate().filter(|(index, _)| Some(*index) != sun_index);
    let mut lights: Vec<_> =
        others.map(|(_, light)| file_light(light, bounds)).take(MAX_FILE_LIGHTS as usize).collect();
    let file_lights = lights.len() as u32;
    lights.extend((0..MAX_LIGHTS - file_lights).map(|index| extra_light(index, bounds)));

    let sun = sun(sun_index.map(|index| &pose.lights[index]), &scene.model.reach);
    let size = UVec2::splat(SHADOW_SIDE);
    let sun_depth =
        recorder.texture("shadow map", TextureShape::new(size, wgpu::TextureFormat::Depth16Unorm));
    let view = View { view_projection: sun.view_projection, size, ..View::default() };
    InView::new(recorder, scene, geometry, &pose.transforms, &view).draw_shadows(recorder, &sun_depth);
    Lights {
        sun: recorder.uniform("sun", &sun),
        sun_depth,
        sun_sampler: scene.sun_sampler.clone(),
        punctual: recorder.upload("lights", &lights),
        file_lights,
    }
}

pub(super) fn sun_sampler(device: &wgpu::Device) -> wgpu::Sampler {
    device.create_sampler(&wgpu::SamplerDescriptor {
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        compare: Some(wgpu::CompareFunction::GreaterEqual),
        ..Default::default()
    })
}

fn sun(light: Option<&scene::Light>, bounds: &Bounds) -> Sun {
    // The default is steep enough to reach the floor of a courtyard.
    let default = (Vec3::new(0.5, 0.85, 0.13).normalize(), Vec3::new(3.4, 3.1, 2.6));
    let (toward, intensity) = light.map_or(default, |light| (-light.direction, limited(light.intensity)));
    let view: Affine3A = view::look_to_affine3a(Vec3::ZERO, -toward, toward.any_orthonormal_vector());
    let seen = bounds.transformed(&view);
    // Room for the filter's reach, and for parts that move.
    let margin = Vec3::new(0.02, 0.02, 1.0) * radius(bounds);
    let (min, max) = (seen.min - margin, seen.max + margin);
    Sun {
        view_projection: directx::orthographic(min.x, max.x, min.y, max.y, -min.z, -max.z) * Mat4::from(view),
        toward,
        texel_size: (max - min).truncate().max_element() / SHADOW_SIDE as f32,
        intensity,
        // Most of an interior never sees the default sun, so the sky makes up for it.
        sky: if light.is_some() { 1.0 } else { 1.6 },
    }
}

fn limited(intensity: Vec3) -> Vec3 {
    intensity * (BRIGHTEST_SUN / intensity.max_element().max(BRIGHTEST_SUN))
}

fn file_light(light: &scene::Light, bounds: &Bounds) -> Light {
    let point = Light {
        position: light.position,
        inverse_range2: light.range.map_or(0.0, |range| range.powi(-2)),
        intensity: light.intensity,
        core2: (radius(bounds) * 1e-3).powi(2),
        cone_axis: Vec3::ZERO,
        cone_offset: 1.0,
    };
    match light.kind {
        LightKind::Point => point,
        LightKind::Spot { inner, outer } => {
            let steepness = 1.0 / (inner.cos() - outer.cos()).max(1e-3);
            Light { cone_axis: -light.direction * steepness, cone_offset: -outer.cos() * steepness, ..point }
        }
        // A point light far away, which keeps one kind of light in the shader's loop.
        LightKind::Directional => {
            let distance = radius(bounds) * 1e3;
            let position = bounds.center() - light.direction * distance;
            Light {
                position,
                intensity: limited(light.intensity) * distance * distance,
                inverse_range2: 0.0,
                ..point
            }
        }
    }
}

/// Spread evenly by an additive recurrence, and dimmer as they go, so that any number looks lit but not white.
fn extra_light(index: u32, bounds: &Bounds) -> Light {
    let step = index as f32 + 1.0;
    let place = (Vec3::new(0.819_172_5, 0.671_043_6, 0.549_700_5) * step + 0.5).fract();
    let hue = step * 2.399_963;
    let color = Vec3::from([0.0, 2.1, 4.2].map(|phase| 0.7 + 0.3 * (hue + phase).cos()));
    let scale2 = radius(bounds).powi(2);
    Light {
        position: bounds.min + (bounds.max - bounds.min) * (0.1 + 0.8 * place),
        inverse_range2: 0.0,
        intensity: color * scale2 * 0.25 / (step + 30.0),
        core2: scale2 * 0.004,
        cone_axis: Vec3::ZERO,
        cone_offset: 1.0,
    }
}
