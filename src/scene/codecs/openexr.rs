//! The sizes in an OpenEXR file that its decoder would allocate unchecked. Its own limit covers only the picture shown.

use std::io::Cursor;

use exr::block::chunk::{Chunk, CompressedBlock};
use exr::compression::Compression;
use exr::math::Vec2;
use exr::meta::header::Header;

/// Of one tile, or one group of rows. Real ones have a few MB.
const MOST_BLOCK_BYTES: u64 = 1 << 27;
/// A DWA block starts with a version, and then so many sizes of 64 bits.
const DWA_SIZES: usize = 9;

/// What cannot be read here is left for the decoder to refuse.
pub(super) fn asks_too_much(bytes: &[u8], most_pixels: u64) -> bool {
    let Ok(reader) = exr::block::read(Cursor::new(bytes), false) else { return false };
    let headers = reader.headers().to_vec();
    let is_too_large = |header: &Header| {
        area(header.layer_size) > most_pixels
            || block_bytes(header, header.max_block_pixel_size()) > MOST_BLOCK_BYTES
    };
    if headers.iter().any(is_too_large) {
        return true;
    }
    // By the table of offsets, as the decoder goes.
    let Ok(chunks) = reader.filter_chunks(false, |_, _, _| true) else { return false };
    chunks.flatten().any(|chunk| dwa_asks_too_much(&headers[chunk.layer_index], &chunk))
}

fn dwa_asks_too_much(header: &Header, chunk: &Chunk) -> bool {
    let stored = match &chunk.compressed_block {
        CompressedBlock::ScanLine(block) => &block.compressed_pixels_le,
        CompressedBlock::Tile(block) => &block.compressed_pixels_le,
        _ => return false,
    };
    let place = header.get_block_data_indices(&chunk.compressed_block);
    let bounds = place.and_then(|tile| header.get_absolute_block_pixel_coordinates(tile));
    // A block that would not shrink is stored as it is.
    let is_plain = bounds.is_ok_and(|bounds| block_bytes(header, bounds.size) == stored.len() as u64);
    let mut sizes = stored.as_chunks().0.iter().skip(1).take(DWA_SIZES).map(|size| u64::from_le_bytes(*size));
    matches!(header.compression, Compression::DWAA(_) | Compression::DWAB(_))
        && !is_plain
        && sizes.any(|size| size > MOST_BLOCK_BYTES)
}

fn area(size: Vec2<usize>) -> u64 {
    (size.0 as u64).saturating_mul(size.1 as u64)
}

fn block_bytes(header: &Header, size: Vec2<usize>) -> u64 {
    area(size).saturating_mul(header.channels.bytes_per_pixel as u64)
}
