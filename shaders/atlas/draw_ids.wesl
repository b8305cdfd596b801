// Stage 1, first half (paper, section 5.1): draws each opaque triangle's ID, with depth.
// Reads: the geometry and the view.
// Writes: layer 0 of the visibility buffer.

import package::atlas::geometry::{DrawInput, project, scene_indices, triangle_id, vertex_position};

struct Covered {
    @builtin(position) @invariant position: vec4f,
    @location(0) @interpolate(flat) id: u32,
}

// Drawn without an index buffer, so that `corner` tells the triangle.
@vertex
fn pull_vertex(@builtin(vertex_index) corner: u32, draw: DrawInput) -> Covered {
    return Covered(project(draw, vertex_position(scene_indices[corner])), triangle_id(draw, corner));
}

@fragment
fn write_id(fragment: Covered) -> @location(0) u32 {
    return fragment.id;
}
