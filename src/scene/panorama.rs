//! The light from all around, as an equirectangular picture.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use crate::error::{Error, Result};

/// Twice as wide as it is high, which is a power of two. Its directions are those of three.js.
pub(crate) struct Panorama {
    pub height: usize,
    pub radiance: Vec<Vec3>,
}

/// Each of the studio's area lights has a direction, half-sides in radians, and a radiance. The key light is the
/// brightest, so that the faces of a white box differ.
const SOFTBOXES: [(Vec3, Vec2, Vec3); 4] = [
    (Vec3::new(-0.5, 0.7, 0.6), Vec2::new(0.38, 0.3), Vec3::new(6.2, 6.0, 5.6)),
    (Vec3::new(1.0, 0.25, 0.35), Vec2::new(0.16, 0.45), Vec3::new(1.7, 1.8, 2.0)),
    (Vec3::new(0.35, 0.55, -0.9), Vec2::new(0.5, 0.14), Vec3::splat(5.0)),
    (Vec3::new(-0.9, 0.15, -0.5), Vec2::new(0.12, 0.4), Vec3::splat(2.5)),
];

impl Panorama {
    /// `values` are RGB triples.
    pub fn from_values(values: &[f32]) -> Self {
        Self { height: (values.len() / 6).isqrt(), radiance: bytemuck::cast_slice(values).to_vec() }
    }

    #[cfg(not(target_arch = "wasm32"))]
    pub fn open(path: &str) -> Result<Self> {
        const MOST_BYTES: u64 = 1 << 30;
        let refuse = |cause: String| {
            Error::in_settings(&["environment"], format!("The environment {path} cannot be used: {cause}."))
        };
        if path.contains("://") {
            return Err(refuse("only the page fetches URLs. Download it, and give its path".into()));
        }
        let unread = |error: std::io::Error| refuse(format!("{error}. Check the path"));
        let metadata = std::fs::metadata(path).map_err(unread)?;
        if !metadata.is_file() || metadata.len() > MOST_BYTES {
            return Err(refuse("it is not a file of at most 1 GiB. Use a smaller one; 1K is enough".into()));
        }
        let file = std::io::BufReader::new(std::fs::File::open(path).map_err(unread)?);
        let values = super::codecs::environment::decode(file).map_err(refuse)?;
        Ok(Self::from_values(&values))
    }

    /// The page fetches a panorama itself, and hands it over before it asks for a frame.
    #[cfg(target_arch = "wasm32")]
    pub fn open(name: &str) -> Result<Self> {
        Err(Error::in_settings(
            &["environment"],
            format!("The environment {name} has not been fetched. Choose sky or studio."),
        ))
    }

    /// Grey walls, a darker floor and four softboxes.
    pub fn studio() -> Self {
        const HEIGHT: usize = 256;
        let light = |direction: Vec3| {
            let room = Vec3::splat(0.2 + 0.22 * (0.5 + 2.0 * direction.y).clamp(0.0, 1.0));
            let softboxes = SOFTBOXES.iter().map(|&(toward, half_sides, radiance)| {
                let toward = toward.normalize();
                let across = toward.cross(Vec3::Y).normalize();
                let offset = Vec2::new(direction.dot(across), direction.dot(across.cross(toward)));
                let inside = (half_sides - offset.abs() / direction.dot(toward).max(1e-6)).min_element();
                radiance * (inside / 0.04).clamp(0.0, 1.0)
            });
            room + softboxes.sum::<Vec3>()
        };
        let radiance = (0..2 * HEIGHT * HEIGHT).map(|texel| light(direction(texel, HEIGHT))).collect();
        Self { height: HEIGHT, radiance }
    }

    /// The mean luminance over all directions.
    pub fn mean(&self) -> f32 {
        let (mut sum, mut total) = (0.0, 0.0);
        for (row, texels) in self.radiance.chunks(2 * self.height).enumerate() {
            let weight = ((row as f32 + 0.5) / self.height as f32 * PI).sin();
            sum += weight * texels.iter().sum::<Vec3>().dot(Vec3::new(0.2126, 0.7152, 0.0722));
            total += weight * texels.len() as f32;
        }
        sum / total
    }

    /// `None` once it is one row high.
    pub fn halved(&self) -> Option<Self> {
        let (height, width) = (Some(self.height / 2).filter(|height| *height > 0)?, 2 * self.height);
        let mean = |texel: usize| {
            let first = texel / self.height * 2 * width + texel % self.height * 2;
            [0, 1, width, width + 1].map(|step| self.radiance[first + step]).iter().sum::<Vec3>() / 4.0
        };
        Some(Self { height, radiance: (0..self.height * height).map(mean).collect() })
    }
}

fn direction(texel: usize, height: usize) -> Vec3 {
    let uv = (Vec2::new((texel % (2 * height)) as f32, (texel / (2 * height)) as f32) + 0.5) / height as f32;
    let (around, (level, y)) = (Vec2::from_angle((uv.x / 2.0 - 0.5) * TAU), (uv.y * PI).sin_cos());
    Vec3::new(around.x * level, y, around.y * level)
}
