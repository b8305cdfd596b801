//! Settled pictures of a scene, and what they show at a point of it.

use std::f32::consts::PI;

use glam::{IVec2, U8Vec3, Vec2, vec3};

use super::*;
use crate::gpu::Gpu;

pub(super) const METHODS: [&str; 2] = ["method=forward", ATLAS];
pub(super) const SIZE: IVec2 = IVec2::new(96, 64);

/// The eye and its target.
pub(super) type Look = [Vec3; 2];

/// A settled picture. Its colours are sRGB levels, out of 255.
pub(super) struct Shot {
    pub picture: Picture,
    look: Look,
    /// Whether a warning says that light was let in.
    pub lets_in: bool,
}

impl Shot {
    pub fn of(renderer: &mut Renderer, look: Look, pairs: &str) -> Self {
        let [eye, target] = look.map(|at| format!("{},{},{}", at.x, at.y, at.z));
        let view = format!("size={}x{} eye={eye} target={target} fov=60", SIZE.x, SIZE.y);
        let picture = renderer
            .settled_picture(&format!("{view} atlas=256 lighting=traced environment=sky paths=32 {pairs}"));
        let figures = block_on(renderer.figures()).unwrap();
        Self { picture, look, lets_in: figures.warnings().iter().any(|warning| warning.contains("let in")) }
    }

    pub fn pixel(&self, at: IVec2) -> Vec3 {
        assert!(at.min_element() >= 0 && at.cmplt(SIZE).all(), "{at} is out of view");
        U8Vec3::from_slice(&self.picture.rgba[4 * (at.y * SIZE.x + at.x) as usize..]).as_vec3()
    }

    /// The square of pixels within `radius` of the one that shows `point`.
    pub fn around(&self, point: Vec3, radius: i32) -> Vec<IVec2> {
        let [eye, target] = self.look;
        let forward = (target - eye).normalize();
        let right = forward.cross(Vec3::Y).normalize();
        let (down, ray) = (forward.cross(right), point - eye);
        let focal_length = SIZE.y as f32 / 2.0 / (PI / 6.0).tan();
        let offset = Vec2::new(ray.dot(right), ray.dot(down)) * focal_length / ray.dot(forward);
        let middle = (SIZE.as_vec2() / 2.0 + offset).as_ivec2();
        (-radius..=radius).flat_map(|y| (-radius..=radius).map(move |x| middle + IVec2::new(x, y))).collect()
    }

    /// The mean over [`Self::around`].
    pub fn color(&self, point: Vec3, radius: i32) -> Vec3 {
        let pixels = self.around(point, radius);
        pixels.iter().map(|&at| self.pixel(at)).sum::<Vec3>() / pixels.len() as f32
    }

    pub fn mean_difference(&self, other: &Self) -> f32 {
        mean(differences(&self.picture, &other.picture).into_iter().map(f32::from))
    }
}

pub(super) fn median_level(picture: &Picture) -> f32 {
    let luma = |pixel: &[u8]| U8Vec3::from_slice(pixel).as_vec3().dot(vec3(0.2126, 0.7152, 0.0722));
    let mut levels: Vec<_> = picture.rgba.chunks(4).map(luma).collect();
    levels.sort_by(f32::total_cmp);
    levels[levels.len() / 2]
}

pub(super) fn is_red(color: Vec3) -> bool {
    color.x > 50.0 && color.x > color.y.max(color.z) + 30.0
}

/// One shot with each of the `METHODS`.
pub(super) fn shots(gpu: &Gpu, scene: Scene, look: Look, pairs: &str) -> [(&'static str, Shot); 2] {
    let mut renderer = renderer(gpu, scene);
    METHODS.map(|method| (method, Shot::of(&mut renderer, look, &format!("{pairs} {method}"))))
}
