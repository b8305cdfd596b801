// The sun with its shadow, and the punctual lights.

import package::gpu_scene::records::{Daylight, Light};

const MAX_LIGHTS = 1280u;
const SHADOW_SIDE = 2048u;
// In texels of the shadow map: how far a point is moved along its normal, and toward the sun.
const SHADOW_OFFSETS = vec2f(2.2, 0.5);

@group(0) @binding(53) var<uniform> daylight: Daylight;
@group(0) @binding(54) var<uniform> punctual_lights: array<Light, MAX_LIGHTS>;
@group(0) @binding(6) var<uniform> light_count: u32;
@group(0) @binding(55) var sun_depth: texture_depth_2d_array;
@group(0) @binding(56) var sun_sampler: sampler_comparison;

// The light that one punctual light sends to a point, after attenuation by distance, range and cone.
struct LightSample {
    to_light: vec3f,
    intensity: vec3f,
}

// As floats, because lavapipe compiles a shader again at each dispatch if a uniform plainly bounds a loop.
fn is_light(index: u32) -> bool {
    return f32(index) < f32(light_count);
}

fn sample_light(index: u32, position: vec3f) -> LightSample {
    let light = punctual_lights[index];
    let offset = light.position - position;
    let distance2 = max(dot(offset, offset), 1e-30);
    let to_light = offset * inverseSqrt(distance2);
    let range_ratio2 = distance2 * light.inverse_range2;
    let cone = saturate(dot(light.cone_axis, to_light) + light.cone_offset);
    return LightSample(to_light, light.intensity * (saturate(1.0 - range_ratio2 * range_ratio2) * cone * cone / (distance2 + light.core2)));
}

// The finest shadow map that serves a point. `src/gpu_scene/shadow.rs` explains the cascades.
fn shadow_layer_at(position: vec3f) -> u32 {
    let is_served = vec4f(distance(position, daylight.shadow_center)) < daylight.cascade_reaches;
    return u32(dot(vec4f(is_served), vec4f(1.0)));
}

// In the scene's units.
fn shadow_texel_size(position: vec3f) -> f32 {
    return daylight.shadow_layers[shadow_layer_at(position)].texel_size;
}

// Where a point lies in the shadow maps.
struct ShadowLookup {
    uv: vec2f,
    layer: u32,
    depth: f32,
}

// A normal offset that is larger than the filter's radius prevents shadow acne.
fn shadow_lookup(position: vec3f, geometric_normal: vec3f) -> ShadowLookup {
    let layer = shadow_layer_at(position);
    let map = daylight.shadow_layers[layer];
    let offset = SHADOW_OFFSETS.x * map.texel_size * geometric_normal + max(SHADOW_OFFSETS.y * map.texel_size, map.depth_step) * daylight.toward;
    let mapped = (daylight.to_sun_view * vec4f(position + offset, 1.0)).xyz * map.scale + map.offset;
    return ShadowLookup(mapped.xy, layer, mapped.z);
}

fn is_in_shadow_map(lookup: ShadowLookup) -> bool {
    return all(abs(lookup.uv - 0.5) < vec2f(0.5));
}

// One bilinear comparison, so many texels from the point.
fn shadow_tap(lookup: ShadowLookup, texels: vec2f) -> f32 {
    return textureSampleCompareLevel(sun_depth, sun_sampler, lookup.uv + texels / f32(SHADOW_SIDE), lookup.layer, lookup.depth);
}

// Reads the shadow maps with percentage-closer filtering (PCF; Reeves et al. 1987).
fn sun_visibility_pcf(position: vec3f, geometric_normal: vec3f) -> f32 {
    let lookup = shadow_lookup(position, geometric_normal);
    let lit = shadow_tap(lookup, vec2f(-0.5)) + shadow_tap(lookup, vec2f(0.5)) + shadow_tap(lookup, vec2f(0.5, -0.5)) + shadow_tap(lookup, vec2f(-0.5, 0.5));
    return select(1.0, 0.25 * lit, is_in_shadow_map(lookup));
}
