//! The sun's shadow maps (Williams 1978). One covers the whole scene. Where its texels are too coarse for what lies
//! around the eye, cascades cover that more finely.
//!
//! A cascade's width is a power of four, and it moves in steps of many whole texels. So a texel always covers the same
//! piece of the world, shadows do not shimmer, and a moving camera seldom has a map drawn again.

use std::rc::{Rc, Weak};

use glam::camera::rh::{proj::directx, view};
use glam::{Affine3A, Mat4, UVec2, Vec2, Vec3, Vec4};

use super::records::{Daylight, ShadowLayer};
use super::{GpuScene, InView, Posed};
use crate::atlas::View;
use crate::camera::Camera;
use crate::gpu::{Pool, TextureShape};
use crate::probe;
use crate::scene::{Bounds, Projection, Scene, Workflow, radius};
use crate::shaders::gpu_scene::lights::SHADOW_SIDE;

/// Each map is this many times as wide as the next finer one.
const CASCADE_RATIO: f32 = 4.0;
const MOST_CASCADES: usize = 4;
/// A cascade serves this share of its half width around the eye. The rest is room for the eye to move in.
const SERVED_SHARE: f32 = 0.75;
/// Both are in units of the distance to the eye's surroundings. A cascade fades in as its half width grows over the first
/// range, and all of them as the whole scene's grows over the second.
const CASCADE_FADE: [f32; 2] = [1.0, 2.0];
const SCENE_FADE: [f32; 2] = [8.0, 16.0];
/// A lens with less [spread](Camera::spread) than this, which is 28°, shows a far place rather than its own.
const LONG_LENS: f32 = 0.25;

/// The maps, and the part of the sun's view that each was last drawn for.
#[derive(Default)]
pub(super) struct ShadowMaps {
    pub pool: Pool,
    layers: Option<wgpu::TextureView>,
    windows: Vec<Bounds>,
    posed: Weak<Posed>,
}

/// The sun's shadow for one camera. It holds until the shadow is asked for another camera or pose.
#[derive(Clone)]
pub(crate) struct SunShadow {
    pub(super) layers: wgpu::TextureView,
    /// Only its fields on the shadow are set.
    pub(super) daylight: Daylight,
}

#[cfg(all(test, not(target_arch = "wasm32")))]
impl SunShadow {
    pub fn layers(&self) -> Vec<ShadowLayer> {
        self.daylight.shadow_layers.into_iter().filter(|layer| layer.texel_size > 0.0).collect()
    }
}

impl ShadowMaps {
    pub fn update(&mut self, scene: &GpuScene, posed: &Rc<Posed>, camera: &Camera) -> SunShadow {
        let toward = posed.lights.toward_sun;
        let to_sun_view = view::look_to_affine3a(Vec3::ZERO, -toward, toward.any_orthonormal_vector());
        let whole = whole_window(&scene.model.reach, &to_sun_view);
        let center = center_of_interest(&scene.model, camera);
        let cascades = cascades(&scene.model, center, (whole.max - whole.min).truncate().max_element() / 2.0);
        let finer =
            cascades.iter().map(|cascade| cascade.window(center, &scene.model.reach, &to_sun_view, &whole));
        let windows = Vec::from_iter([whole].into_iter().chain(finer));
        let layers = self.draw(scene, posed, &windows, &to_sun_view);

        let mut daylight =
            Daylight { to_sun_view: to_sun_view.into(), shadow_center: center, ..Daylight::default() };
        for (layer, window) in daylight.shadow_layers.iter_mut().zip(&windows) {
            *layer = ShadowLayer::of(window);
        }
        daylight.cascade_reaches =
            Vec4::from(std::array::from_fn(|index| cascades.get(index).map_or(0.0, |own| own.reach)));
        SunShadow { layers, daylight }
    }

    /// Draws the maps that have changed.
    fn draw(
        &mut self,
        scene: &GpuScene,
        posed: &Rc<Posed>,
        windows: &[Bounds],
        to_sun_view: &Affine3A,
    ) -> wgpu::TextureView {
        if self.posed.as_ptr() != Rc::as_ptr(posed) || self.windows.len() != windows.len() {
            self.windows.clear();
        }
        if let Some(layers) = self.layers.clone().filter(|_| self.windows == windows) {
            return layers;
        }
        let size = UVec2::splat(SHADOW_SIDE);
        let shape = TextureShape::new(size, wgpu::TextureFormat::Depth16Unorm).layers(windows.len() as u32);
        let layers = scene.gpu.submit(&mut self.pool, |recorder| {
            let layers = recorder.texture("shadow maps", shape);
            for (index, window @ Bounds { min, max }) in windows.iter().enumerate() {
                let projection = directx::orthographic(min.x, max.x, min.y, max.y, -min.z, -max.z);
                let view =
                    View { view_projection: projection * Mat4::from(*to_sun_view), size, ..View::default() };
                // Each map takes its uniform even if it stands, so that the pool keeps them all.
                let seen = InView::new(recorder, scene, &posed.geometry, &posed.transforms, &view);
                if self.windows.get(index) != Some(window) {
                    // Unlit surfaces, such as a sky dome, cast no shadows. Neither does glass.
                    let casters =
                        seen.only(|material| material.workflow != Workflow::Unlit && !material.is_glass());
                    let layer = recorder.layer(&layers, index as u32);
                    casters.draw_sides(recorder, &layer, None);
                }
            }
            layers
        });
        self.pool.sweep();
        (self.windows, self.posed) = (windows.to_vec(), Rc::downgrade(posed));
        self.layers.insert(layers).clone()
    }
}

impl ShadowLayer {
    /// For a map of this part of the sun's view, whose z grows toward the sun.
    fn of(window: &Bounds) -> Self {
        let sides = window.max - window.min;
        // A texture's v runs downward.
        let (scale, corner) = (Vec3::new(1.0, -1.0, 1.0) / sides, window.min.with_y(window.max.y));
        let texel_size = sides.truncate().max_element() / SHADOW_SIDE as f32;
        Self { scale, texel_size, offset: -corner * scale, depth_step: sides.z / f32::from(u16::MAX) }
    }
}

struct Cascade {
    half_width: f32,
    /// It serves what lies within this distance of the centre.
    reach: f32,
}

impl Cascade {
    fn window(&self, center: Vec3, scene: &Bounds, to_sun_view: &Affine3A, whole: &Bounds) -> Bounds {
        let step = self.half_width * (1.0 - SERVED_SHARE);
        let middle = (to_sun_view.transform_point3(center).truncate() / step).round() * step;
        // Only as deep as the scene is along these rays of the sun, since 16 bits would not resolve all of a wide site.
        let to_world = to_sun_view.inverse();
        let (origin, toward) = (to_world.transform_point3(middle.extend(0.0)), Vec3::from(to_world.z_axis));
        let margin = 2.0 * self.half_width;
        let [low, high] = [scene.min - margin, scene.max + margin].map(|corner| (corner - origin) / toward);
        let depths = Vec2::new(
            low.min(high).max_element().max(whole.min.z),
            low.max(high).min_element().min(whole.max.z),
        );
        let depths = if depths.x < depths.y { depths } else { Vec2::new(whole.min.z, whole.max.z) };
        Bounds {
            min: (middle - self.half_width).extend(depths.x),
            max: (middle + self.half_width).extend(depths.y),
        }
    }
}

fn whole_window(scene: &Bounds, to_sun_view: &Affine3A) -> Bounds {
    let seen = scene.transformed(to_sun_view);
    // The margin leaves room for the PCF kernel, and for parts that move.
    let margin = Vec3::new(0.02, 0.02, 1.0) * radius(scene);
    Bounds { min: seen.min - margin, max: seen.max + margin }
}

/// The eye. For a long lens or an orthographic camera, it is where a shorter lens would stand to show as much.
fn center_of_interest(scene: &Scene, camera: &Camera) -> Vec3 {
    let advance = || {
        let depth = || probe::depth_in_view(scene, camera, 1.0);
        match camera.projection {
            Projection::Perspective { .. } if camera.spread() >= LONG_LENS => None,
            Projection::Perspective { .. } => Some(depth()? * (1.0 - camera.spread() / LONG_LENS)),
            Projection::Orthographic { half_height } => Some(depth()? - half_height / LONG_LENS),
        }
    };
    camera.eye + camera.axes()[2] * advance().unwrap_or(0.0)
}

/// From the widest to the finest. There are none unless the scene is far larger than the eye's surroundings.
fn cascades(scene: &Scene, center: Vec3, whole_half_width: f32) -> Vec<Cascade> {
    let Some(distance) = probe::distance_around(scene, center) else { return Vec::new() };
    // A new cascade's reach grows from nothing as the eye comes closer, so that no shadow changes all at once.
    let fade =
        |width: f32, [start, end]: [f32; 2]| ((width / distance - start) / (end - start)).clamp(0.0, 1.0);
    let cascade = |half_width: f32| {
        let share = fade(half_width, CASCADE_FADE) * fade(whole_half_width, SCENE_FADE);
        Cascade { half_width, reach: SERVED_SHARE * half_width * share }
    };
    let finest = CASCADE_RATIO.powf(distance.log(CASCADE_RATIO).ceil());
    let half_widths = std::iter::successors(Some(finest), |width| Some(width * CASCADE_RATIO))
        .take_while(|width| width.is_normal() && 2.0 * width <= whole_half_width);
    let reaches_a_surface = |own: &Cascade| scene.clearance(center, own.reach) < own.reach;
    let mut cascades = Vec::from_iter(half_widths.map(cascade).filter(reaches_a_surface).take(MOST_CASCADES));
    cascades.reverse();
    cascades
}
