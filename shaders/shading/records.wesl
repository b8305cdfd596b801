// Generated from src/shading/records.rs. Edit that, and build with FASTATLAS_WRITE_RECORDS=1.

// The background's ray through (x, y) in NDC is `center + x * right + y * up`.
struct SkyRays {
    center: vec3f,
    // The roughness at which the environment is shown.
    blur: f32,
    right: vec3f,
    gain: f32,
    up: vec3f,
    // 1 to show `color`, which is in sRGB, in place of the environment.
    plain: f32,
    color: vec3f,
    padding: f32,
}
