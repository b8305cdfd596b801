// Forward rendering after a depth pre-pass: the yardstick for quality and speed (paper, section 6).
// Reads: the scene's vertices as attributes, the material and the lights.
// Writes: the render target.

import package::atlas::geometry::{DrawInput, MIRRORED, input_transform};
import package::atlas::view::{to_clip, view};
import package::gpu_scene::material::{Surface, Uvs, world_attributes};
import package::gpu_scene::vertex::Vertex;
import package::shading::lighting::shade;

struct Varyings {
    @builtin(position) @invariant clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) tangent: vec4f,
    @location(3) uvs: vec4f,
    @location(4) color: vec4f,
}

@vertex
fn forward_vertex(@location(0) position: vec3f, @location(1) uvs: vec4f, @location(2) packed: vec4u, draw: DrawInput) -> Varyings {
    let mirrored = (draw.numbers.w & MIRRORED) != 0u;
    let world = world_attributes(Vertex(position, 0u, uvs, packed), input_transform(draw), mirrored);
    return Varyings(to_clip(world.position), world.position, world.normal, world.tangent, world.uvs, world.color);
}

@fragment
fn forward_fragment(at: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let uvs = Uvs(at.uvs, dpdx(at.uvs) * view.mip_scale, dpdy(at.uvs) * view.mip_scale);
    return shade(Surface(at.position, dpdx(at.position), dpdy(at.position), at.normal, at.tangent, uvs, at.color, front));
}
