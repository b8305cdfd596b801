// Generated from src/shading/records.rs. Edit that, and build with FASTATLAS_WRITE_RECORDS=1.

// The background's ray through (x, y) in NDC is `center + x * right + y * up`.
struct SkyRays {
    center: vec4f,
    right: vec4f,
    up: vec4f,
}
