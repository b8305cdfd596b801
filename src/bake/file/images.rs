//! Encodes a bake's textures.

use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder, ImageResult, RgbImage};

use super::super::baked::{AlphaMode, Sheet};

/// The quality for a texture of up to so many texels. Charts ring into their neighbours, which a small file can afford to avoid.
const JPEG_QUALITIES: [(u32, u8); 3] = [(1 << 19, 98), (1 << 22, 93), (u32::MAX, 88)];
/// PNG has no lossy mode, so a large one is rounded to steps of these sizes: its colours, and the alpha of cut-outs.
const PNG_STEPS: [u8; 2] = [7, 51];
const LARGE_PNG: u32 = 1 << 21;
/// Of 255. A viewer's filter hardly shows the colour of a texel among others that are this clear.
const CLEAR: u8 = 4;
const JPEG_BLOCK: usize = 8;

/// As JPEG, unless a triangle needs its alpha.
pub(super) fn encode(sheet: &Sheet) -> ImageResult<(Vec<u8>, &'static str)> {
    if sheet.parts.iter().any(|part| part.alpha_mode != AlphaMode::Opaque) {
        let mut bytes = Vec::new();
        let encoder =
            PngEncoder::new_with_quality(&mut bytes, CompressionType::Default, FilterType::Adaptive);
        encoder.write_image(
            &compressible_rgba(sheet),
            sheet.width,
            sheet.height,
            ExtendedColorType::Rgba8,
        )?;
        return Ok((bytes, "image/png"));
    }
    let padded =
        RgbImage::from_raw(sheet.width, sheet.height, padded_rgb(sheet)).expect("it has every texel");
    let (_, quality) = JPEG_QUALITIES
        .into_iter()
        .find(|(most, _)| sheet.width * sheet.height <= *most)
        .expect("the last takes any");
    Ok((jpeg(&padded, quality)?, "image/jpeg"))
}

pub(super) fn jpeg(picture: &RgbImage, quality: u8) -> ImageResult<Vec<u8>> {
    let mut bytes = Vec::new();
    let encoder = JpegEncoder::new_with_quality(&mut bytes, quality);
    encoder.write_image(picture, picture.width(), picture.height(), ExtendedColorType::Rgb8)?;
    Ok(bytes)
}

/// Foliage is mostly clear, and its colours there would take most of the file.
fn compressible_rgba(sheet: &Sheet) -> Vec<u8> {
    let (texels, width) = (sheet.rgba.as_chunks::<4>().0, sheet.width as usize);
    let is_large = sheet.width * sheet.height > LARGE_PNG;
    let blends = sheet.parts.iter().any(|part| part.alpha_mode == AlphaMode::Blend);
    let (step, alpha_step) =
        (if is_large { PNG_STEPS[0] } else { 1 }, if is_large && !blends { PNG_STEPS[1] } else { 1 });
    let rounded = |value: u8, step: u8| value.saturating_add(step / 2) / step * step;
    let shows = |index: usize| texels.get(index).is_some_and(|texel| texel[3] > CLEAR);
    let kept = |(index, &[red, green, blue, alpha]): (usize, &[u8; 4])| {
        let rows = [index.saturating_sub(width), index, index + width];
        let [red, green, blue] = [red, green, blue].map(|own| rounded(own, step));
        let is_needed = rows.into_iter().any(|middle| (middle.saturating_sub(1)..=middle + 1).any(shows));
        if is_needed { [red, green, blue, rounded(alpha, alpha_step)] } else { [0; 4] }
    };
    texels.iter().enumerate().flat_map(kept).collect()
}

/// Empty texels take the mean of their JPEG block. A step to black would cost bytes, and ring into the chart.
fn padded_rgb(sheet: &Sheet) -> Vec<u8> {
    let (width, height) = (sheet.width as usize, sheet.height as usize);
    let texels: &[[u8; 4]] = bytemuck::cast_slice(&sheet.rgba);
    let mut rgb = vec![[0; 3]; texels.len()];
    let mut mean = [0; 3];
    for top in (0..height).step_by(JPEG_BLOCK) {
        for left in (0..width).step_by(JPEG_BLOCK) {
            let block = || {
                (top..height.min(top + JPEG_BLOCK))
                    .flat_map(|y| y * width + left..y * width + width.min(left + JPEG_BLOCK))
            };
            let shaded = || block().map(|index| texels[index]).filter(|texel| texel[3] > 0);
            let count = shaded().count();
            if let Some(count) = std::num::NonZero::new(count) {
                mean = [0, 1, 2].map(|channel| {
                    (shaded().map(|texel| usize::from(texel[channel])).sum::<usize>() / count) as u8
                });
            }
            for index in block() {
                let [own @ .., alpha] = texels[index];
                rgb[index] = if alpha > 0 { own } else { mean };
            }
        }
    }
    rgb.into_flattened()
}
