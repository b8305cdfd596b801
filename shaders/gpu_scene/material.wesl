// glTF's materials.

import package::gpu::vectors::unit_or;
@if(IMPLICIT_GRADIENTS) import package::gpu_scene::implicit_gradients::sample_implicitly;
import package::gpu_scene::records::Material;

// How many of the slots below are read; the rest hold no texture.
override TEXTURES: u32;
override WORKFLOW: u32;

const METALLIC_ROUGHNESS = 0u;
const SPECULAR_GLOSSINESS = 1u;
const UNLIT = 2u;

@group(0) @binding(40) var<uniform> material: Material;
@group(0) @binding(41) var base_texture: texture_2d<f32>;
@group(0) @binding(42) var base_sampler: sampler;
@group(0) @binding(43) var finish_texture: texture_2d<f32>;
@group(0) @binding(44) var finish_sampler: sampler;
@group(0) @binding(45) var normal_texture: texture_2d<f32>;
@group(0) @binding(46) var normal_sampler: sampler;
@group(0) @binding(47) var occlusion_texture: texture_2d<f32>;
@group(0) @binding(48) var occlusion_sampler: sampler;
@group(0) @binding(49) var emissive_texture: texture_2d<f32>;
@group(0) @binding(50) var emissive_sampler: sampler;

// Both UV sets, and their change from one sample to the next along each axis.
struct Uvs {
    at: vec4f,
    dx: vec4f,
    dy: vec4f,
}

// All that shading needs of one sample, be it a pixel or a texel.
struct Surface {
    position: vec3f,
    position_dx: vec3f,
    position_dy: vec3f,
    normal: vec3f,
    tangent: vec4f,
    uvs: Uvs,
    color: vec4f,
    front: bool,
}

struct Finish {
    diffuse: vec3f,
    specular: vec3f,
    roughness: f32,
    normal: vec3f,
    occlusion: f32,
    emission: vec3f,
    alpha: f32,
}

// Linear, and so not of unit length: it is the same whether it is interpolated before or after.
fn world_normal(normal: vec3f, transform: mat3x4f, mirrored: bool) -> vec3f {
    let rows = mat3x3f(transform[0].xyz, transform[1].xyz, transform[2].xyz);
    let cofactors = mat3x3f(cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1]));
    return normal * cofactors * select(1.0, -1.0, mirrored);
}

fn world_tangent(tangent: vec4f, transform: mat3x4f, mirrored: bool) -> vec4f {
    return vec4f(tangent.xyz * mat3x3f(transform[0].xyz, transform[1].xyz, transform[2].xyz), tangent.w * select(1.0, -1.0, mirrored));
}

// Picks the slot's UV set and applies the linear part of its transform.
fn slot_direction(slot: u32, uvs: vec4f) -> vec2f {
    return vec2f(dot(material.uv_rows[3u * slot], uvs), dot(material.uv_rows[3u * slot + 1u], uvs));
}

fn sample_slot(slot: u32, image: texture_2d<f32>, filtering: sampler, uvs: Uvs) -> vec4f {
    let uv = slot_direction(slot, uvs.at) + material.uv_rows[3u * slot + 2u].xy;
    @if(IMPLICIT_GRADIENTS) return sample_implicitly(image, filtering, uv);
    @if(!IMPLICIT_GRADIENTS) return textureSampleGrad(image, filtering, uv, slot_direction(slot, uvs.dx), slot_direction(slot, uvs.dy));
}

fn base_color(uvs: Uvs) -> vec4f {
    if TEXTURES == 0u { return material.base_color; }
    return material.base_color * sample_slot(0u, base_texture, base_sampler, uvs);
}

// `facing` is the triangle's own normal, turned toward the eye.
fn surface_finish(surface: Surface, facing: vec3f) -> Finish {
    let base = base_color(surface.uvs) * surface.color;
    let side = select(-1.0, 1.0, surface.front);
    var finish = Finish(base.rgb, vec3f(0.0), 1.0, unit_or(surface.normal, facing * side), 1.0, material.emissive, base.a);

    var finish_texel = vec4f(1.0);
    if TEXTURES > 1u {
        finish_texel = sample_slot(1u, finish_texture, finish_sampler, surface.uvs);
        let bump = sample_slot(2u, normal_texture, normal_sampler, surface.uvs).xyz * 2.0 - 1.0;
        finish.normal = bumped(surface, finish.normal, vec3f(bump.xy * material.normal_scale, bump.z));
    }
    if TEXTURES > 3u {
        let occlusion = sample_slot(3u, occlusion_texture, occlusion_sampler, surface.uvs).r;
        finish.occlusion = mix(1.0, occlusion, material.occlusion_strength);
        finish.emission *= sample_slot(4u, emissive_texture, emissive_sampler, surface.uvs).rgb;
    }
    finish.normal *= side;

    if WORKFLOW == SPECULAR_GLOSSINESS {
        finish.specular = material.finish.rgb * finish_texel.rgb;
        finish.diffuse *= 1.0 - max(finish.specular.r, max(finish.specular.g, finish.specular.b));
        finish.roughness = 1.0 - material.finish.a * finish_texel.a;
    } else if WORKFLOW == METALLIC_ROUGHNESS {
        let metallic = saturate(material.finish.b * finish_texel.b);
        finish.specular = mix(vec3f(0.04), base.rgb, metallic);
        finish.diffuse *= 1.0 - metallic;
        finish.roughness = material.finish.g * finish_texel.g;
    }
    finish.roughness = clamp(finish.roughness, 0.06, 1.0);
    return finish;
}

fn bumped(surface: Surface, normal: vec3f, bump: vec3f) -> vec3f {
    var tangent = surface.tangent.xyz;
    var handedness = surface.tangent.w;
    if handedness == 0.0 {
        // Without tangents in the file, take the way in which u grows across the triangle.
        let dx = slot_direction(2u, surface.uvs.dx);
        let dy = slot_direction(2u, surface.uvs.dy);
        let winding = sign(dx.x * dy.y - dx.y * dy.x);
        tangent = (surface.position_dx * dy.y - surface.position_dy * dx.y) * winding;
        // glTF's v points down the image and the bitangent up.
        handedness = -winding * dot(cross(surface.position_dx, surface.position_dy), normal);
    }
    tangent = unit_or(tangent - normal * dot(normal, tangent), vec3f(0.0));
    return unit_or(mat3x3f(tangent, cross(normal, tangent) * sign(handedness), normal) * bump, normal);
}
