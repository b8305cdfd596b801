//! Seeded numbers. A seed in a link must give the same input in every release, which no crate promises.

use std::ops::RangeInclusive;

/// SplitMix64.
pub(super) struct Random(u64);

impl Random {
    /// Any text is a seed, such as a student's name. This is the FNV-1a hash of it.
    pub fn new(seed: &str) -> Self {
        Self(
            seed.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
                (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
            }),
        )
    }

    pub fn within(&mut self, range: RangeInclusive<u32>) -> u32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        range.start() + ((mixed ^ (mixed >> 31)) % u64::from(range.end() - range.start() + 1)) as u32
    }

    /// A multiple of one half, from `least` to `most`.
    pub fn halves(&mut self, least: f64, most: f64) -> f64 {
        least + f64::from(self.within(0..=(2.0 * (most - least)) as u32)) / 2.0
    }

    /// Draws until it has something that `suits`.
    pub fn until<T>(&mut self, draw: impl Fn(&mut Self) -> T, suits: impl Fn(&T) -> bool) -> T {
        loop {
            let drawn = draw(self);
            if suits(&drawn) {
                return drawn;
            }
        }
    }
}
