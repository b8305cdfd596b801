// glTF's core material: its factors and its textures.

@if(IMPLICIT_GRADIENTS) import package::gpu_scene::implicit_gradients::sample_implicitly;
import package::gpu_scene::records::Material;

// How many of the slots below are read; the rest hold no texture.
override TEXTURES: u32;
override WORKFLOW: u32;
// Whether its alpha is tested.
override MASKED: bool;
// Whether any texture of the scene is moved, turned or scaled, and whether any reads the second UV set.
override TRANSFORMS_UVS: bool;
override HAS_SECOND_UVS: bool;

const METALLIC_ROUGHNESS = 0u;
const SPECULAR_GLOSSINESS = 1u;
const UNLIT = 2u;

@group(0) @binding(57) var<uniform> material: Material;
@group(0) @binding(58) var base_texture: texture_2d<f32>;
@group(0) @binding(59) var base_sampler: sampler;
@group(0) @binding(60) var roughness_texture: texture_2d<f32>;
@group(0) @binding(61) var roughness_sampler: sampler;
@group(0) @binding(62) var normal_texture: texture_2d<f32>;
@group(0) @binding(63) var normal_sampler: sampler;
@group(0) @binding(64) var occlusion_texture: texture_2d<f32>;
@group(0) @binding(65) var occlusion_sampler: sampler;
@group(0) @binding(66) var emissive_texture: texture_2d<f32>;
@group(0) @binding(67) var emissive_sampler: sampler;

// Both UV sets, and their change from one sample to the next along each axis.
struct Uvs {
    at: vec4f,
    dx: vec4f,
    dy: vec4f,
}

// A texture's rows take both UV sets to its u and v, and then give its offset.
fn slot_rows(slot: u32) -> mat3x4f {
    return mat3x4f(material.uv_rows[3u * slot], material.uv_rows[3u * slot + 1u], material.uv_rows[3u * slot + 2u]);
}

fn uv_direction(rows: mat3x4f, uvs: vec4f) -> vec2f {
    if TRANSFORMS_UVS { return vec2f(dot(rows[0], uvs), dot(rows[1], uvs)); }
    return select(uvs.xy, uvs.zw, HAS_SECOND_UVS && rows[0].z != 0.0);
}

fn uv_point(rows: mat3x4f, uvs: vec4f) -> vec2f {
    return uv_direction(rows, uvs) + select(vec2f(0.0), rows[2].xy, TRANSFORMS_UVS);
}

fn sample_with(rows: mat3x4f, image: texture_2d<f32>, filtering: sampler, uvs: Uvs) -> vec4f {
    let uv = uv_point(rows, uvs.at);
    @if(IMPLICIT_GRADIENTS) return sample_implicitly(image, filtering, uv);
    @if(!IMPLICIT_GRADIENTS) return textureSampleGrad(image, filtering, uv, uv_direction(rows, uvs.dx), uv_direction(rows, uvs.dy));
}

fn base_color(uvs: Uvs) -> vec4f {
    if TEXTURES == 0u { return material.base_color; }
    return material.base_color * sample_with(slot_rows(0u), base_texture, base_sampler, uvs);
}
