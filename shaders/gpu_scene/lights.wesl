// The sun with its shadow, and the punctual lights.

import package::gpu_scene::records::{Daylight, Light};

const MAX_LIGHTS = 1280u;
const SHADOW_SIDE = 2048u;
// In texels of the shadow map: how far a point is moved along its normal, and toward the sun.
const SHADOW_OFFSETS = vec2f(2.2, 0.5);

@group(0) @binding(53) var<uniform> daylight: Daylight;
@group(0) @binding(54) var<uniform> punctual_lights: array<Light, MAX_LIGHTS>;
@group(0) @binding(6) var<uniform> light_count: u32;
@group(0) @binding(55) var sun_depth: texture_depth_2d;
@group(0) @binding(56) var sun_sampler: sampler_comparison;

// The light of one lamp where it arrives.
struct Arrival {
    to_light: vec3f,
    intensity: vec3f,
}

// As floats, because lavapipe compiles a shader again at each dispatch if a uniform plainly bounds a loop.
fn is_light(index: u32) -> bool {
    return f32(index) < f32(light_count);
}

fn arrival(index: u32, position: vec3f) -> Arrival {
    let light = punctual_lights[index];
    let offset = light.position - position;
    let distance2 = max(dot(offset, offset), 1e-30);
    let to_light = offset * inverseSqrt(distance2);
    let reach = distance2 * light.inverse_range2;
    let cone = saturate(dot(light.cone_axis, to_light) + light.cone_offset);
    return Arrival(to_light, light.intensity * (saturate(1.0 - reach * reach) * cone * cone / (distance2 + light.core2)));
}

// Four bilinear comparisons. Stepping off the surface by more than their reach prevents acne.
fn sunlit(position: vec3f, facing: vec3f) -> f32 {
    let offset = (SHADOW_OFFSETS.x * facing + SHADOW_OFFSETS.y * daylight.toward) * daylight.texel_size;
    let seen = daylight.view_projection * vec4f(position + offset, 1.0);
    let uv = seen.xy * vec2f(0.5, -0.5) + 0.5;
    let step = 0.5 / vec2f(textureDimensions(sun_depth));
    let lit = 0.25 * (textureSampleCompareLevel(sun_depth, sun_sampler, uv - step, seen.z)
        + textureSampleCompareLevel(sun_depth, sun_sampler, uv + step, seen.z)
        + textureSampleCompareLevel(sun_depth, sun_sampler, uv + vec2f(step.x, -step.y), seen.z)
        + textureSampleCompareLevel(sun_depth, sun_sampler, uv + vec2f(-step.x, step.y), seen.z));
    return select(1.0, lit, all(abs(seen.xy) < vec2f(1.0)));
}
