// Generated from src/metrics/records.rs. Edit that, and build with FASTATLAS_WRITE_RECORDS=1.

// The counts of one row of pixels.
struct Census {
    covered: u32,
    // Surfaces: a pixel has one for each layer that covers it.
    samples: u32,
    missing: u32,
    // Pixels whose colour comes wholly from another atlas or frame.
    known: u32,
    stretch_squares: f32,
    worst_stretch: f32,
}

// One axis of each separable filter.
struct FlipKernels {
    // Luminance, red-green, and the two Gaussians of yellow-blue.
    color: array<vec4f, 21>,
    // A Gaussian and its first and second derivatives.
    feature: array<vec4f, 21>,
}
