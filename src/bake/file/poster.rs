//! Draws a bake from its own camera, as a viewer would. A player shows this picture until it has the rest.
//!
//! Triangles are rasterized in homogeneous coordinates (Olano and Greer 1997), so none has to be clipped.

use glam::{Mat3, U8Vec3, U8Vec4, UVec2, Vec2, Vec3, Vec3Swizzles, Vec4};
use image::imageops::{self, FilterType};
use image::{Rgb, RgbImage};

use super::super::baked::{AlphaMode, Baked, Sheet};

pub(super) const JPEG_QUALITY: u8 = 70;
/// In pixels. It is drawn twice as large, and then halved to smooth its edges.
const LONGER_SIDE: f32 = 720.0;

struct Canvas {
    colors: RgbImage,
    /// The reciprocal of each pixel's depth.
    nearness: Vec<f32>,
}

pub(super) fn draw(baked: &Baked) -> RgbImage {
    let size = (Vec2::new(baked.aspect, 1.0) * LONGER_SIDE / baked.aspect.max(1.0))
        .round()
        .as_uvec2()
        .max(UVec2::ONE);
    let colors = RgbImage::from_pixel(2 * size.x, 2 * size.y, Rgb(baked.background));
    let mut canvas = Canvas { colors, nearness: vec![0.0; 4 * size.element_product() as usize] };
    let focal_length = size.y as f32 / (baked.fov / 2.0).tan();
    let project = |position: Vec3| {
        let seen = baked.rotation.inverse() * (position - baked.eye) / baked.near;
        (Vec2::new(seen.x, -seen.y) * focal_length - size.as_vec2() * seen.z).extend(-seen.z)
    };
    for blends in [false, true] {
        for sheet in &baked.sheets {
            for part in sheet.parts.iter().filter(|part| (part.alpha_mode == AlphaMode::Blend) == blends) {
                for triangle in part.corners.as_chunks::<3>().0 {
                    canvas.fill(
                        triangle.map(|(position, texel)| (project(position), texel)),
                        sheet,
                        part.alpha_mode,
                    );
                }
            }
        }
    }
    imageops::resize(&canvas.colors, size.x, size.y, FilterType::Triangle)
}

impl Canvas {
    /// Each corner has its pixel times its depth, that depth, and its texel.
    fn fill(&mut self, [a, b, c]: [(Vec3, Vec2); 3], sheet: &Sheet, alpha_mode: AlphaMode) {
        let (corners, depths) = (Mat3::from_cols(a.0, b.0, c.0), Vec3::new(a.0.z, b.0.z, c.0.z));
        if corners.as_dmat3().determinant() >= 0.0 || depths.max_element() <= 0.0 {
            return;
        }
        let size = UVec2::from(self.colors.dimensions());
        let [first, second, third] = [a.0, b.0, c.0].map(|corner| corner.xy() / corner.z);
        let [low, high] = if depths.min_element() > 0.0 {
            [first.min(second).min(third), first.max(second).max(third).ceil()]
                .map(|at| at.as_uvec2().min(size))
        } else {
            [UVec2::ZERO, size]
        };
        let inverse = corners.as_dmat3().inverse();
        for (x, y) in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| (x, y))) {
            let weights = (inverse * (UVec2::new(x, y).as_dvec2() + 0.5).extend(1.0)).as_vec3();
            let (nearness, nearest) = (weights.element_sum(), &mut self.nearness[(y * size.x + x) as usize]);
            if weights.min_element() < 0.0 || nearness <= *nearest {
                continue;
            }
            let texel = texel_at(sheet, (a.1 * weights.x + b.1 * weights.y + c.1 * weights.z) / nearness);
            let alpha = match alpha_mode {
                AlphaMode::Opaque => 1.0,
                AlphaMode::Mask => (texel.w / 255.0).round(),
                AlphaMode::Blend => texel.w / 255.0,
            };
            let Rgb(color) = self.colors.get_pixel_mut(x, y);
            *color = U8Vec3::from(*color).as_vec3().lerp(texel.truncate(), alpha).round().as_u8vec3().into();
            if alpha == 1.0 {
                *nearest = nearness;
            }
        }
    }
}

fn texel_at(sheet: &Sheet, point: Vec2) -> Vec4 {
    let texel = point.as_uvec2().min(UVec2::new(sheet.width, sheet.height) - 1);
    U8Vec4::from_slice(&sheet.rgba[4 * (texel.y * sheet.width + texel.x) as usize..]).as_vec4()
}
