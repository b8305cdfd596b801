//! Environments: Radiance and OpenEXR pictures of the light from all around.

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use super::openexr;

/// An 8K panorama, which takes 512 MB as it is decoded.
const MOST_PIXELS: u64 = 8192 * 4096;
pub const WIDTH: usize = 1024;
pub const HEIGHT: usize = 512;

/// Gives `WIDTH` by `HEIGHT` RGB triples, all finite and none negative, or the cause and the remedy.
pub fn decode(bytes: &[u8]) -> Result<Vec<f32>, String> {
    let describe = |error: ImageError| {
        let detail = error.to_string();
        format!("it is damaged or cut short ({detail:.200}). Download or export it again")
    };
    let format = match bytes {
        [b'#', b'?', ..] => ImageFormat::Hdr,
        [0x76, 0x2f, 0x31, 0x01, ..] => ImageFormat::OpenExr,
        _ => return Err("it is neither a Radiance nor an OpenEXR picture. Choose an .hdr or an .exr".into()),
    };
    // Some programs write their own name where this decoder wants the format's.
    let rest = bytes.iter().position(|&byte| byte == b'\n').filter(|_| format == ImageFormat::Hdr);
    let renamed = rest.map(|end| [b"#?RADIANCE", &bytes[end..]].concat());
    let mut reader =
        ImageReader::with_format(std::io::Cursor::new(renamed.as_deref().unwrap_or(bytes)), format);
    let mut limits = Limits::default();
    limits.max_alloc = Some(16 * MOST_PIXELS);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(describe)?;
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) > MOST_PIXELS {
        return Err(format!(
            "it has {width}x{height} pixels, and the most is 8192x4096. Use a smaller one; 1K is enough"
        ));
    }
    if height == 0 || !(1.5..=2.5).contains(&(width as f32 / height as f32)) {
        return Err(format!(
            "it has {width}x{height} pixels. Use an equirectangular one, twice as wide as it is high"
        ));
    }
    if format == ImageFormat::OpenExr && openexr::asks_too_much(bytes, MOST_PIXELS) {
        return Err("it claims to hold far more than it shows. Download or export it again".into());
    }
    let image = DynamicImage::from_decoder(decoder).map_err(describe)?;
    let (values, channels) = match &image {
        DynamicImage::ImageRgb32F(rgb) => (rgb.as_raw(), 3),
        DynamicImage::ImageRgba32F(rgba) => (rgba.as_raw(), 4),
        _ => return Err("it holds no floating-point colours. Export it as RGB".into()),
    };
    Ok(resample(values, channels, width as usize, height as usize))
}

/// A box filter, which keeps the energy of a sun that is smaller than a texel.
fn resample(values: &[f32], channels: usize, width: usize, height: usize) -> Vec<f32> {
    let span = |place: usize, from: usize, to: usize| {
        place * from / to..((place + 1) * from / to).max(place * from / to + 1)
    };
    let mut resampled = Vec::with_capacity(3 * WIDTH * HEIGHT);
    for place in 0..WIDTH * HEIGHT {
        let (columns, rows) = (span(place % WIDTH, width, WIDTH), span(place / WIDTH, height, HEIGHT));
        let count = (columns.len() * rows.len()) as f32;
        for channel in 0..3 {
            let covered =
                rows.clone().flat_map(|row| columns.clone().map(move |column| row * width + column));
            let light = covered.map(|texel| values[texel * channels + channel]);
            resampled
                .push(light.map(|value| if value > 0.0 { value.min(1e9) } else { 0.0 }).sum::<f32>() / count);
        }
    }
    resampled
}
