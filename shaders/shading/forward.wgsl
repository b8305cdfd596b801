// Forward rendering after a depth pre-pass: the yardstick for quality and speed.
// import gpu/work
// import shading/lighting

var reduced_color: texture_2d<f32>;
var linear_sampler: sampler;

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
    let uvs = Uvs(at.uvs, dpdx(at.uvs) * frame.mip_scale, dpdy(at.uvs) * frame.mip_scale);
    return shade(Surface(at.position, dpdx(at.position), dpdy(at.position), at.normal, at.tangent, uvs, at.color, front));
}

@fragment
fn forward_background(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    return vec4f(background(pixel.xy), 1.0);
}

@fragment
fn upsample(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    return textureSampleLevel(reduced_color, linear_sampler, pixel.xy / vec2f(frame.size), 0.0);
}
