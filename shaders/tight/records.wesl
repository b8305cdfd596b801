// Generated from src/tight/records.rs. Edit that, and build with FASTATLAS_WRITE_RECORDS=1.

struct ChartCells {
    // The first and the last cell that the chart's bounds touch.
    range: vec4u,
    // The box of cell (x, y) is `origin + y * columns + x`, which may wrap around.
    origin: u32,
    columns: u32,
    padding: vec2u,
}

// A dispatch of candidates, each `rate / divisions` above the last, from the best scale so far.
struct SearchRound {
    candidates: u32,
    divisions: u32,
    // Candidates for each scale, which differ in `Candidate::laid_flat`.
    turns: u32,
    // Whether it runs only once some scale fits.
    refines: u32,
}
