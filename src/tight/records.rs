//! Structs that Rust and WGSL share.

use glam::{UVec2, UVec4};

use crate::gpu::shared_struct;

shared_struct! {
    struct ChartCells {
        /// The first and the last cell that the chart's bounds touch.
        range: UVec4,
        /// The box of cell (x, y) is `origin + y * columns + x`, which may wrap around.
        origin: u32,
        columns: u32,
        padding: UVec2,
    }
}

shared_struct! {
    /// A dispatch of candidates, each `rate / divisions` above the last, from the best scale so far.
    struct SearchRound {
        candidates: u32,
        divisions: u32,
        /// Candidates for each scale, which differ in `Candidate::laid_flat`.
        turns: u32,
        /// Whether it runs only once some scale fits.
        refines: u32,
    }
}
