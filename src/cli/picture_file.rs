//! Encodes a picture in the format of its destination.

use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::codecs::webp::WebPEncoder;
use image::{ExtendedColorType, ImageEncoder};

use super::output::{Destination, Format};
use crate::error::{Error, Result};
use crate::render::Picture;

pub(super) const FORMATS: &[Format] = &[Format::Png, Format::Jpeg, Format::WebP];
/// High, since a frame is saved for its quality to be judged.
const JPEG_QUALITY: u8 = 95;

/// Returns the pair that `output::write` takes.
pub(super) fn encode<'a>(
    destination: &'a Destination,
    picture: &Picture,
) -> Result<(&'a Destination, Vec<u8>)> {
    let (mut bytes, &Picture { width, height, ref rgba }) = (Vec::new(), picture);
    let encoded = match destination.format {
        Format::Jpeg => {
            let rgb = Vec::from_iter(rgba.chunks_exact(4).flat_map(|pixel| &pixel[..3]).copied());
            let encoder = JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY);
            encoder.write_image(&rgb, width, height, ExtendedColorType::Rgb8)
        }
        Format::WebP => {
            WebPEncoder::new_lossless(&mut bytes).write_image(rgba, width, height, ExtendedColorType::Rgba8)
        }
        _ => PngEncoder::new(&mut bytes).write_image(rgba, width, height, ExtendedColorType::Rgba8),
    };
    encoded.map_err(|error| {
        Error::new(format!("Cannot encode {}: {error}. Choose another format.", destination.path.display()))
    })?;
    Ok((destination, bytes))
}
