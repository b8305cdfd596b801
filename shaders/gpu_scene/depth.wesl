// The depth passes over a glTF scene that `atlas/draw_ids.wesl` does not cover: those that test alpha (paper,
// appendix A), and those without IDs, for forward rendering and shadows.
// Reads: the geometry, and the material's alpha.
// Writes: the opaque layer's depth, and perhaps its IDs.

import package::atlas::geometry::{DrawInput, project, scene_indices, triangle_id};
import package::gpu_scene::alpha::{Tested, fragment_alpha};
import package::gpu_scene::material::material;
import package::gpu_scene::vertex::unpack_color;
import package::gpu_scene::vertices::scene_vertices;

@vertex
fn pull_tested_vertex(@builtin(vertex_index) corner: u32, draw: DrawInput) -> Tested {
    let vertex = scene_vertices[scene_indices[corner]];
    return Tested(project(draw, vertex.position), triangle_id(draw, corner), vertex.uvs, unpack_color(vertex.packed).a);
}

@vertex
fn place_vertex(@location(0) position: vec3f, draw: DrawInput) -> @builtin(position) @invariant vec4f {
    return project(draw, position);
}

@vertex
fn place_tested_vertex(
    @location(0) position: vec3f,
    @location(1) uvs: vec4f,
    @location(2) packed: vec4u,
    draw: DrawInput,
) -> Tested {
    return Tested(project(draw, position), 0u, uvs, unpack_color(packed).a);
}

@fragment
fn write_masked_id(fragment: Tested) -> @location(0) u32 {
    if fragment_alpha(fragment) < material.cutoff { discard; }
    return fragment.id;
}

@fragment
fn test_mask(fragment: Tested) {
    if fragment_alpha(fragment) < material.cutoff { discard; }
}
