// Generated from src/gpu/records.rs. Edit that, and build with FASTATLAS_WRITE_RECORDS=1.

// How many items a list has.
struct Count {
    // The arguments of a dispatch with an invocation for each.
    groups: vec3u,
    total: u32,
}
