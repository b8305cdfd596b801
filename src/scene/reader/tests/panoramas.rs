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

    use Compression::{B44, DWAA, PIZ, PXR24, RLE, Uncompressed, ZIP1, ZIP16};
    for compression in [Uncompressed, RLE, ZIP1, ZIP16, PIZ, PXR24, B44, DWAA(None)] {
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

#[test]
fn sizes_that_would_take_gigabytes_are_refused() {
    let seeds = seeds();
    let after = |bytes: &[u8], mark: &[u8]| {
        bytes.windows(mark.len()).rposition(|own| own == mark).unwrap() + mark.len()
    };
    // The stored window's right edge, a tile's height, and the first size in a DWA block of version 2.
    let fields: [(usize, &[u8], usize); 3] = [
        (1, b"dataWindow\0box2i\0", 12),
        (2, b"tiles\0tiledesc\0", 8),
        (seeds.len() - 2, &2u64.to_le_bytes(), 0),
    ];
    for (seed, mark, offset) in fields {
        let mut bytes = seeds[seed].clone();
        let at = after(&bytes, mark) + offset;
        bytes[at..at + 4].copy_from_slice(&(1u32 << 29).to_le_bytes());
        let cause = radiance::decode(&bytes).unwrap_err();
        assert!(cause.contains("far more than it shows"), "{cause}");
    }
}
