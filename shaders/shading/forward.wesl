// Forward rendering after a depth pre-pass: the yardstick for quality and speed (paper, section 6).
// Reads: the scene's vertices as attributes, the material and the lights.
// Writes: the render target.

import package::atlas::geometry::{DrawInput, MIRRORED, input_transform, to_world};
import package::atlas::view::to_clip;
import package::gpu_scene::surface::{instance_color, mean_scale, world_normal, world_tangent};
import package::gpu_scene::vertex::{unpack_color, unpack_direction};
import package::shading::lighting::shade;
import package::shading::varyings::{Varyings, interpolated_surface, is_hole};

@vertex
fn forward_vertex(@location(0) position: vec3f, @location(1) uvs: vec4f, @location(2) packed: vec4u, draw: DrawInput) -> Varyings {
    let mirrored = (draw.numbers.w & MIRRORED) != 0u;
    let transform = input_transform(draw);
    let world = to_world(transform, position);
    let normal = world_normal(unpack_direction(packed.x).xyz, transform, mirrored);
    let tangent = world_tangent(unpack_direction(packed.y), transform, mirrored);
    return Varyings(to_clip(world), vec4f(world, mean_scale(transform)), normal, tangent, uvs, unpack_color(packed) * instance_color(draw.numbers.w));
}

@fragment
fn forward_fragment(at: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = interpolated_surface(at, front);
    if is_hole(surface) { discard; }
    return shade(surface);
}
