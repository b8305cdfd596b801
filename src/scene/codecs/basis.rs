//! KTX2 textures that hold Basis Universal data.

use basisu::{DecodeFlags, TargetFormat, Transcoder};

/// Where a KTX2 file lists the offset, length and inflated length of each level.
const LEVEL_INDEX: usize = 80;

/// Gives the width, height and RGBA bytes of the largest level within `max_side`, or else of the smallest.
pub fn decode(bytes: &[u8], max_side: u32, most_pixels: u32) -> Result<(u32, u32, Vec<u8>), String> {
    let describe = |error| format!("its Basis data is damaged or of an unknown kind ({error:?})");
    let texture = Transcoder::new(bytes).map_err(describe)?;
    let (width, height) = texture.base_dimensions();
    if u64::from(width) * u64::from(height) > most_pixels.into() {
        return Err(format!("{width}x{height} is past the limit of {most_pixels} pixels"));
    }
    // The transcoder allocates whatever a level claims to inflate to; Basis takes at most a byte a texel.
    let levels = bytes.get(LEVEL_INDEX..).unwrap_or_default().as_chunks::<8>().0.chunks_exact(3);
    let most_bytes = (u64::from(width) + 3) * (u64::from(height) + 3);
    if levels.take(texture.level_count() as usize).any(|level| u64::from_le_bytes(level[2]) > most_bytes) {
        return Err("a level is larger than one 2D image".into());
    }
    let last = texture.level_count().clamp(1, u32::BITS) - 1;
    let level = (0..last).find(|level| width.max(height) >> level <= max_side).unwrap_or(last);
    let pixels = texture.transcode(level, TargetFormat::Rgba32, DecodeFlags::NONE).map_err(describe)?;
    Ok(((width >> level).max(1), (height >> level).max(1), pixels))
}
