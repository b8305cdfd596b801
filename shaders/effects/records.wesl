// Generated from src/effects/records.rs. Edit that, and build with FASTATLAS_WRITE_RECORDS=1.

struct Lens {
    // As fractions of the frame, from the top left.
    focus: vec2f,
    // In pixels.
    max_radius: f32,
    // Stands in for the background's depth, which is 0.
    farthest_depth: f32,
}
