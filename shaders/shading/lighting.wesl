// The colour of one sample. Every method shades through `shade`.

import package::atlas::view::view;
import package::gpu::srgb::to_srgb;
import package::gpu::vectors::unit_or;
import package::gpu_scene::material::{Finish, Surface, UNLIT, WORKFLOW, material, surface_finish};
import package::gpu_scene::records::{Light, Sun};
import package::shading::sky::{ambient, display, environment};

const PI = 3.14159265;
const MAX_LIGHTS = 1280u;
// In texels of the shadow map: how far a point is moved along its normal, and toward the sun.
const SHADOW_OFFSETS = vec2f(2.2, 0.5);

@group(0) @binding(52) var<uniform> sun: Sun;
@group(0) @binding(53) var<uniform> punctual_lights: array<Light, MAX_LIGHTS>;
@group(0) @binding(6) var<uniform> light_count: u32;
@group(0) @binding(54) var sun_depth: texture_depth_2d;
@group(0) @binding(55) var sun_sampler: sampler_comparison;

// Tone-mapped sRGB, and the alpha for blending.
fn shade(surface: Surface) -> vec4f {
    let to_eye = unit_or(view.eye.xyz - surface.position * view.eye.w, vec3f(0.0, 1.0, 0.0));
    let flat_normal = unit_or(cross(surface.position_dx, surface.position_dy), to_eye);
    let facing = faceForward(flat_normal, -to_eye, flat_normal);
    let finish = surface_finish(surface, facing);
    let alpha = select(1.0, saturate(finish.alpha), material.blended != 0u);
    if WORKFLOW == UNLIT { return vec4f(to_srgb(finish.diffuse), alpha); }

    var radiance = finish.emission + environment_light(finish, to_eye) * finish.occlusion * sun.sky;
    radiance += reflected(finish, to_eye, sun.toward) * sun.intensity * sunlit(surface.position, facing);
    // As floats, because lavapipe compiles a shader again at each dispatch if a uniform plainly bounds a loop.
    for (var index = 0u; f32(index) < f32(light_count); index++) {
        radiance += punctual_light(punctual_lights[index], surface.position, finish, to_eye);
    }
    return vec4f(display(radiance), alpha);
}

// Lambert plus GGX with height-correlated masking, times the cosine.
fn reflected(finish: Finish, to_eye: vec3f, to_light: vec3f) -> vec3f {
    let sum = to_eye + to_light;
    let halfway = sum * inverseSqrt(max(dot(sum, sum), 1e-8));
    let cos_light = saturate(dot(finish.normal, to_light));
    let cos_eye = max(dot(finish.normal, to_eye), 1e-3);
    let cos_half = saturate(dot(finish.normal, halfway));
    let width = finish.roughness * finish.roughness;
    let width2 = width * width;

    let peak = cos_half * cos_half * (width2 - 1.0) + 1.0;
    let masking = cos_light * sqrt(mix(cos_eye * cos_eye, 1.0, width2)) + cos_eye * sqrt(mix(cos_light * cos_light, 1.0, width2));
    let grazing = 1.0 - saturate(dot(to_eye, halfway));
    let fresnel = mix(finish.specular, vec3f(1.0), grazing * grazing * grazing * grazing * grazing);
    return (finish.diffuse * (1.0 - fresnel) + fresnel * (0.5 * width2 / (peak * peak * masking))) * (cos_light / PI);
}

fn punctual_light(light: Light, position: vec3f, finish: Finish, to_eye: vec3f) -> vec3f {
    let offset = light.position - position;
    let distance2 = max(dot(offset, offset), 1e-30);
    let to_light = offset * inverseSqrt(distance2);
    let reach = distance2 * light.inverse_range2;
    let cone = saturate(dot(light.cone_axis, to_light) + light.cone_offset);
    let falloff = saturate(1.0 - reach * reach) * cone * cone / (distance2 + light.core2);
    return reflected(finish, to_eye, to_light) * light.intensity * falloff;
}

fn environment_light(finish: Finish, to_eye: vec3f) -> vec3f {
    let grazing = pow(1.0 - clamp(dot(finish.normal, to_eye), 0.0, 0.999), 5.0);
    let fresnel = mix(finish.specular, max(vec3f(1.0 - finish.roughness), finish.specular), grazing);
    let mirrored = mix(reflect(-to_eye, finish.normal), finish.normal, finish.roughness * finish.roughness);
    let glossy = environment(normalize(mirrored + vec3f(0.0, 1e-4, 0.0)), finish.roughness);
    return finish.diffuse * (1.0 - fresnel) * ambient(finish.normal) + fresnel * glossy;
}

// Four bilinear comparisons. Stepping off the surface by more than their reach prevents acne.
fn sunlit(position: vec3f, facing: vec3f) -> f32 {
    let seen = sun.view_projection * vec4f(position + (SHADOW_OFFSETS.x * facing + SHADOW_OFFSETS.y * sun.toward) * sun.texel_size, 1.0);
    let uv = seen.xy * vec2f(0.5, -0.5) + 0.5;
    let step = 0.5 / vec2f(textureDimensions(sun_depth));
    return 0.25 * (textureSampleCompareLevel(sun_depth, sun_sampler, uv - step, seen.z)
        + textureSampleCompareLevel(sun_depth, sun_sampler, uv + step, seen.z)
        + textureSampleCompareLevel(sun_depth, sun_sampler, uv + vec2f(step.x, -step.y), seen.z)
        + textureSampleCompareLevel(sun_depth, sun_sampler, uv + vec2f(-step.x, step.y), seen.z));
}
