//! KTX2 textures that hold Basis Universal data.

use basisu::{DecodeFlags, TargetFormat, Transcoder};

use super::super::block_format::BlockFormat;
use super::super::pixel_limit::check_size;

// Where a KTX2 header keeps each field.
const WIDTH: usize = 20;
const HEIGHT: usize = 24;
const LAYERS: usize = 32;
const LEVELS: usize = 40;
const FORMAT_RANGE: usize = 48;
const METADATA_LENGTH: usize = 60;
const CODEBOOK_RANGE: usize = 64;
/// The offset, length and inflated length of each level.
const LEVEL_INDEX: usize = 80;

pub struct Transcoded {
    pub width: u32,
    pub height: u32,
    /// How many mipmap levels `bytes` has in blocks, the largest first. 0 says that it is one level of RGBA.
    pub block_levels: u32,
    pub bytes: Vec<u8>,
}

/// Starts from the largest level within `max_side`, or else from the smallest. It gives blocks if a `format` is
/// named and WebGPU can take the result: in whole blocks, and with mipmaps, which cannot be made from blocks.
pub fn decode(bytes: &[u8], max_side: u32, format: Option<BlockFormat>) -> Result<Transcoded, String> {
    check_header(bytes)?;
    // Nothing in the metadata is needed, and the transcoder runs past its end if that is not padded.
    let mut bytes = bytes.to_vec();
    bytes[METADATA_LENGTH..][..4].fill(0);

    let describe = |error| format!("its Basis data is damaged or of an unknown kind ({error:?})");
    let texture = Transcoder::new(&bytes).map_err(describe)?;
    let (width, height) = texture.base_dimensions();
    let last = texture.level_count().clamp(1, u32::BITS) - 1;
    let level = (0..last).find(|level| width.max(height) >> level <= max_side).unwrap_or(last);
    let (width, height) = ((width >> level).max(1), (height >> level).max(1));

    let target = format.map(|format| match format {
        BlockFormat::Bc7 => TargetFormat::Bc7Rgba,
        BlockFormat::Astc => TargetFormat::Astc4x4Rgba,
        BlockFormat::Etc2 => TargetFormat::Etc2Rgba,
    });
    let fits = last > level && width % 4 == 0 && height % 4 == 0 && width.max(height) <= max_side;
    let Some(target) = target.filter(|target| fits && texture.supports(*target)) else {
        let bytes = texture.transcode(level, TargetFormat::Rgba32, DecodeFlags::NONE).map_err(describe)?;
        return Ok(Transcoded { width, height, block_levels: 0, bytes });
    };
    let block_levels = (last - level).min(width.max(height).ilog2()) + 1;
    let mut bytes = Vec::new();
    for step in 0..block_levels {
        let blocks = texture.transcode(level + step, target, DecodeFlags::NONE).map_err(describe)?;
        let [columns, rows] = [width, height].map(|side| (side >> step).max(1).div_ceil(4) as usize);
        if blocks.len() != 16 * columns * rows {
            return Err("a mipmap level has the wrong size".into());
        }
        bytes.extend(blocks);
    }
    Ok(Transcoded { width, height, block_levels, bytes })
}

/// The transcoder adds, multiplies and allocates the header's numbers unchecked.
fn check_header(bytes: &[u8]) -> Result<(), String> {
    const CUT_SHORT: &str = "it is cut short, or its header points past its end";
    let number = |at: usize, size: usize| -> Result<u64, &str> {
        let field = bytes.get(at..at + size).ok_or(CUT_SHORT)?;
        Ok(field.iter().rfold(0, |high, &byte| high << 8 | u64::from(byte)))
    };
    let check_range = |at, size| {
        let end = number(at, size)?.saturating_add(number(at + size, size)?);
        if end > bytes.len() as u64 { Err(CUT_SHORT) } else { Ok(()) }
    };

    let (width, height) = (number(WIDTH, 4)?, number(HEIGHT, 4)?);
    check_size(width.max(1) as u32, height.max(1) as u32)?;
    if number(LAYERS, 4)? > u16::MAX.into() {
        return Err("it has too many layers".into());
    }
    check_range(FORMAT_RANGE, 4)?;
    check_range(CODEBOOK_RANGE, 8)?;
    for level in (LEVEL_INDEX..).step_by(24).take(number(LEVELS, 4)? as usize) {
        check_range(level, 8)?;
        // Basis takes at most a byte a texel.
        if number(level + 16, 8)? > (width + 3) * (height + 3) {
            return Err("a level is larger than one 2D image".into());
        }
    }
    Ok(())
}
