// The WGSL that a caller of the library writes an alpha test with. docs/library.md describes `AtlasFragment`, which is
// promised for good. src/library/alpha_test.rs adds the entry points, since they call the caller's function.

import package::atlas::tested_corner::{TestedCorner, tested_corner};

struct AtlasFragment {
    // These are as in `AtlasTexel`.
    draw: u32,
    instance: u32,
    triangle: u32,
    corners: vec3u,
    weights: vec3f,
    position: vec3f,
}

fn atlas_tested_corner(corner: u32, instance: u32) -> TestedCorner {
    return tested_corner(corner, instance);
}

fn atlas_fragment_of(corner: TestedCorner) -> AtlasFragment {
    return AtlasFragment(corner.numbers.z, corner.numbers.w, corner.numbers.y, corner.corners, corner.weights, corner.position);
}
