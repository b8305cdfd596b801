// Stage 1, first half (paper, section 5.1): draws each opaque triangle's ID, with depth.
// Reads: the geometry and the view.
// Writes: layer 0 of the visibility buffer.

import package::atlas::geometry::{
    DrawInput, draw_transform, project, scene_draws, scene_indices, to_world, triangle_id, vertex_position,
};
import package::atlas::view::to_clip;

struct Covered {
    @builtin(position) @invariant position: vec4f,
    @location(0) @interpolate(flat) id: u32,
}

// Drawn without an index buffer, so that `corner` tells the triangle.
@vertex
fn pull_vertex(@builtin(vertex_index) corner: u32, draw: DrawInput) -> Covered {
    return Covered(project(draw, vertex_position(scene_indices[corner])), triangle_id(draw, corner));
}

// The same for a library caller's draws, which have a base vertex.
@vertex
fn pull_instance_vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) instance: u32) -> Covered {
    let draw = scene_draws[instance];
    let position = to_world(draw_transform(instance), vertex_position(scene_indices[corner] + draw.base_vertex));
    return Covered(to_clip(position), draw.first_triangle + (corner - draw.first_index) / 3u + 1u);
}

@fragment
fn write_id(fragment: Covered) -> @location(0) u32 {
    return fragment.id;
}
