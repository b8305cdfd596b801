// Generated from src/multiview/records.rs. Edit that, and build with FASTATLAS_WRITE_RECORDS=1.

// The view of a visibility buffer whose pixels are looked up in the key views.
struct DrawnView {
    world_from_clip: mat4x4f,
    eye: vec3f,
    padding: u32,
}

struct Insertion {
    key_view: u32,
    // The most triangles that all key views together may list.
    capacity: u32,
}
