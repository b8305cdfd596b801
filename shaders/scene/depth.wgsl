// Depth passes over the scene: with triangle IDs for visibility, and without for forward rendering
// and shadows. Layer 0 holds what is opaque; each further layer is the nearest BLEND surface behind
// the layer before.
// import shading/material

var<uniform> peeled_layer: u32;
var opaque_depth: texture_depth_2d;
var nearer_depth: texture_depth_2d;

struct Covered {
    @builtin(position) @invariant position: vec4f,
    @location(0) @interpolate(flat) id: u32,
}

struct Tested {
    @builtin(position) @invariant position: vec4f,
    @location(0) @interpolate(flat) id: u32,
    @location(1) uvs: vec4f,
    @location(2) alpha: f32,
}

fn project(draw: DrawInput, position: vec3f) -> vec4f {
    return to_clip(to_world(input_transform(draw), position));
}

// IDs start at 1, so that 0 is the background.
fn triangle_id(draw: DrawInput, corner: u32) -> u32 {
    return draw.numbers.x + (corner - draw.numbers.y) / 3u + 1u;
}

@vertex
fn pull_vertex(@builtin(vertex_index) corner: u32, @location(0) index: u32, draw: DrawInput) -> Covered {
    return Covered(project(draw, scene_vertices[index].position), triangle_id(draw, corner));
}

@vertex
fn pull_tested_vertex(@builtin(vertex_index) corner: u32, @location(0) index: u32, draw: DrawInput) -> Tested {
    let vertex = scene_vertices[index];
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

fn fragment_alpha(fragment: Tested) -> f32 {
    return base_color(Uvs(fragment.uvs, dpdx(fragment.uvs), dpdy(fragment.uvs))).a * fragment.alpha;
}

@fragment
fn write_id(fragment: Covered) -> @location(0) u32 {
    return fragment.id;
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

fn is_peeled(fragment: Tested) -> bool {
    let clear = fragment_alpha(fragment) < material.cutoff;
    let pixel = vec2u(fragment.position.xy);
    let hidden = fragment.position.z < textureLoad(opaque_depth, pixel, 0);
    return clear || hidden || (peeled_layer > 1u && fragment.position.z >= textureLoad(nearer_depth, pixel, 0));
}

// Each layer has its own copy of the BLEND triangles, so that a chart never hides part of itself.
@fragment
fn write_blended_id(fragment: Tested) -> @location(0) u32 {
    if is_peeled(fragment) { discard; }
    return fragment.id + (peeled_layer - 1u) * frame.blended_triangles;
}

@fragment
fn test_blend(fragment: Tested) {
    if is_peeled(fragment) { discard; }
}
