//! How much a file may ask for. Each limit is checked before the memory is taken.

use std::cell::Cell;

use super::pixel_limit::IMAGE_PIXELS;
use crate::error::{Error, Result};

/// Instances counted.
pub(super) const TRIANGLES: u64 = 64_000_000;
/// Primitives to draw, instances counted.
pub(super) const DRAWS: u64 = 2_000_000;
/// Files read, buffers decompressed and geometry built, together. A 32-bit wasm heap holds twice this.
pub(super) const DECODED_BYTES: u64 = 1536 << 20;
/// Parsed JSON takes about ten times the memory of its text, long strings aside.
pub(super) const JSON_VALUES: usize = 8_000_000;
/// That of `serde_json`, which has no constant for it.
pub(super) const JSON_DEPTH: usize = 127;
pub(super) const NODE_DEPTH: usize = 1024;
pub(super) const MORPH_TARGETS: usize = 4096;
/// Of four joints each; a vertex's further joints are ignored.
pub(super) const JOINT_SETS: usize = 8;
/// Of all images together, which bounds the time that decoding takes.
pub(super) const SCENE_PIXELS: u64 = 16 * IMAGE_PIXELS as u64;
pub(super) const FOLDER_ENTRIES: usize = 100_000;
/// A zip may expand to this many times its size, plus the allowance.
pub(super) const ZIP_EXPANSION: u64 = 100;
pub(super) const ZIP_ALLOWANCE: u64 = 64 << 20;

/// What is left of [`DECODED_BYTES`]. Nothing is refunded, so this bounds time as well as memory.
pub(super) struct Budget(Cell<u64>);

impl Default for Budget {
    fn default() -> Self {
        Self(Cell::new(DECODED_BYTES))
    }
}

impl Budget {
    pub fn left(&self) -> u64 {
        self.0.get()
    }

    /// Takes `count` items of `size` bytes.
    pub fn spend(&self, count: usize, size: usize) -> Result<()> {
        let left = self.left().checked_sub((count as u64).saturating_mul(size as u64));
        self.0.set(left.ok_or_else(too_many_bytes)?);
        Ok(())
    }
}

pub(super) fn too_many_bytes() -> Error {
    exceeded(&format!("{} MiB of decoded data", DECODED_BYTES >> 20))
}

pub(super) fn too_many_triangles() -> Error {
    exceeded(&format!("{TRIANGLES} triangles"))
}

pub(super) fn exceeded(limit: &str) -> Error {
    Error::new(format!("The model is past the limit of {limit}. Simplify it, or split it into parts."))
}

/// JSON numbers too large for a float arrive as infinities.
pub(super) fn bounded(factor: f32) -> f32 {
    factor.clamp(-1e12, 1e12)
}
