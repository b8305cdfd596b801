//! Small environments in every encoding that the reader takes, for `mutation` to damage.

use std::io::Cursor;

use exr::prelude::{
    Blocks, Compression, Encoding, Image, LineOrder, SpecificChannels, Vec2, WritableImage, f16,
};
use image::{ImageFormat, Rgb, Rgb32FImage};

use crate::scene::codecs::radiance;

const SIZE: (usize, usize) = (32, 16);

pub fn seeds() -> Vec<Vec<u8>> {
    // Smooth, or the encoders would store it as it is.
    let light = |x: usize, y: usize| [(x / 8) as f32, (y / 4) as f32, 1.0];
    let mut hdr = Cursor::new(Vec::new());
    let picture =
        Rgb32FImage::from_fn(SIZE.0 as u32, SIZE.1 as u32, |x, y| Rgb(light(x as usize, y as usize)));
    picture.write_to(&mut hdr, ImageFormat::Hdr).unwrap();
    let mut seeds = vec![hdr.into_inner()];

    use Compression::{B44, PIZ, PXR24, RLE, Uncompressed, ZIP1, ZIP16};
    for compression in [Uncompressed, RLE, ZIP1, ZIP16, PIZ, PXR24, B44] {
        for blocks in [Blocks::ScanLines, Blocks::Tiles(Vec2(16, 16))] {
            let channels = SpecificChannels::rgb(|Vec2(x, y)| {
                let [red, green, blue] = light(x, y);
                (f16::from_f32(red), f16::from_f32(green), blue)
            });
            let encoding = Encoding { compression, blocks, line_order: LineOrder::Increasing };
            let mut exr = Cursor::new(Vec::new());
            Image::from_encoded_channels(SIZE, encoding, channels).write().to_buffered(&mut exr).unwrap();
            seeds.push(exr.into_inner());
        }
    }
    seeds
}

/// Whether it is read. What is must be safe to draw.
pub fn exercise(bytes: &[u8]) -> bool {
    let Ok(values) = radiance::decode(bytes) else { return false };
    assert_eq!(values.len(), 3 * radiance::WIDTH * radiance::HEIGHT);
    assert!(values.iter().all(|value| value.is_finite() && *value >= 0.0));
    true
}

#[test]
fn every_encoding_is_read() {
    assert!(seeds().iter().all(|seed| exercise(seed)));
}
