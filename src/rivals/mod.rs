//! The atlases that the paper compares FastAtlas with. Each is a source of charts and a packer, between
//! the shared visibility and shading stages.

mod cutting;
mod meshlets;
mod passes;
mod patches;
mod piece;
mod prepared;
mod static_atlas;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod unwrap;

pub(crate) use passes::record;
pub(crate) use prepared::Prepared;

use crate::atlas::Tally;
use crate::gpu::Shader;
use crate::settings::{Method, Packer, Settings};

/// What stands in for FastAtlas's charts, its packer, or both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rival {
    /// `None` keeps FastAtlas's charts.
    source: Option<Source>,
    superblocks: bool,
}

/// Charts that are cut ahead of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Source {
    Meshlets,
    Patches,
    Unwrapped,
}

impl Rival {
    /// `packer` applies to the two methods that project their charts.
    pub fn new(settings: &Settings) -> Option<Self> {
        let (source, superblocks) = match (settings.method, settings.packer) {
            (Method::FastAtlas, Packer::Superblock) => (None, true),
            (Method::Meshlet, packer) => (Some(Source::Meshlets), packer != Packer::Fold),
            (Method::Sas, _) => (Some(Source::Patches), true),
            (Method::Static, _) => (Some(Source::Unwrapped), false),
            _ => return None,
        };
        Some(Self { source, superblocks })
    }

    /// Whether charts are laid flat ahead of time, rather than projected to the screen.
    pub fn is_flat(self) -> bool {
        self.source.is_some_and(Source::is_flat)
    }

    /// Whether all charts have one scale on the screen.
    pub fn is_uniform(self) -> bool {
        !self.superblocks && !self.is_flat()
    }

    /// The exponent of the largest superblock that the method's authors report, where halving starts.
    fn largest_level(self) -> u32 {
        if self.is_flat() { 8 } else { 11 }
    }

    /// Adds the modules that replace parts of the shared stages.
    pub fn adapt(self, shader: Shader) -> Shader {
        let modules = [
            ("rivals/blocks", self.superblocks),
            ("rivals/patches", self.source == Some(Source::Patches)),
            ("rivals/flat", self.is_flat()),
        ];
        (modules.into_iter().filter(|(_, used)| *used))
            .fold(shader, |shader, (module, _)| shader.with(module))
            .flag("FLAT", self.is_flat())
            .number("LARGEST_LEVEL", self.largest_level())
            // A block holds its border: two texels for a projected chart, one for a flat one.
            .number("SMALLEST_LEVEL", if self.is_flat() { 1 } else { 2 })
    }

    /// The side of the frame's superblocks, if it has any.
    pub fn superblock(self, tally: &Tally) -> Option<u32> {
        (self.superblocks && tally.whole_screen == 0).then(|| 1 << tally.winner)
    }

    /// Why a frame could not be packed, for the packers that are not FastAtlas's.
    pub fn misfit(self, tally: &Tally, atlas: u32) -> Option<String> {
        let boxes = tally.packed_boxes;
        match self.source {
            Some(Source::Unwrapped) => {
                Some(format!("The scene's {boxes} charts do not fit a static atlas of {atlas}"))
            }
            _ => (self.superblocks)
                .then(|| format!("{boxes} blocks do not fit an atlas of {atlas} in superblocks of any size")),
        }
    }
}

impl Source {
    fn is_flat(self) -> bool {
        self != Self::Meshlets
    }
}
