//! The compressed formats that a KTX2 texture can stay in. The decoders' own wasm module includes this file too.

/// Each takes 16 bytes for 4 by 4 texels, with alpha.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BlockFormat {
    Bc7,
    Astc,
    Etc2,
}

impl BlockFormat {
    /// The best first. A format crosses between the page's wasm modules as its index here.
    pub const ALL: [Self; 3] = [Self::Bc7, Self::Astc, Self::Etc2];
}
