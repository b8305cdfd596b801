// The vertex stage of a library caller's alpha-tested draw.

import package::atlas::geometry::{draw_transform, scene_draws, to_world, triangle_corners, vertex_position};
import package::atlas::instances::instance_draw;
import package::atlas::view::to_clip;

struct TestedCorner {
    @builtin(position) @invariant clip: vec4f,
    // The triangle's ID, its number in the index buffer, the draw and the instance.
    @location(0) @interpolate(flat) numbers: vec4u,
    @location(1) @interpolate(flat) corners: vec3u,
    @location(2) weights: vec3f,
    @location(3) position: vec3f,
}

// `corner` counts through the index buffer.
fn tested_corner(corner: u32, instance: u32) -> TestedCorner {
    let number = scene_draws[instance].first_triangle + (corner - scene_draws[instance].first_index) / 3u;
    let corners = triangle_corners(number, instance);
    let position = to_world(draw_transform(instance), vertex_position(corners[corner % 3u]));
    let numbers = vec4u(number + 1u, corner / 3u, instance_draw(instance), instance);
    return TestedCorner(to_clip(position), numbers, corners, vec3f(vec3u(0u, 1u, 2u) == vec3u(corner % 3u)), position);
}
