// Generated from src/scene/records.rs. Edit that, and build with FASTATLAS_WRITE_RECORDS=1.

// The vertices of one primitive that skin or morph.
struct Deformation {
    first_vertex: u32,
    vertices: u32,
    // How many vertices the deformations before this one have.
    first_rest: u32,
    // In `Rig::influences`, which holds `influences` for one vertex, then for the next.
    first_influence: u32,
    influences: u32,
    // In `Rig::displacements`, which holds all vertices of one target, then of the next.
    first_displacement: u32,
    targets: u32,
    first_weight: u32,
}

// How much one of `Rig::joints` moves a vertex. A vertex's weights sum to 1.
struct Influence {
    joint: u32,
    weight: f32,
}
