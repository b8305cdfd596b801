// Traces this frame's paths from each sample whose turn it is, and adds them to its running means. Pixels and texels
// both go through here. This is not in the paper.
// Reads: the samples, the BVH and the lights.
// Writes: the samples' running means, and the tally.

import package::gpu::random::hash_u32;
import package::gpu::vectors::{PI, largest_of, unit_or};
import package::gpu::work::{LIST, NOTHING, list_item};
import package::gpu_scene::lights::{daylight, shadow_texel_size};
import package::texels::incident_light::luminance;
import package::trace::bvh::cast_ray;
import package::trace::light_table::{ENDLESS, emitted_radiance};
import package::trace::next_event::{opening, punctual_visibility, shadow_ray};
import package::trace::path::{PathLight, trace_path};
import package::trace::rays::{faces, ggx_direction, on_disc, point_of_hit, ray_from, rays_cast, start_path, stratified_point};
import package::trace::records::{AccumulatedLight, AccumulatedReflection};
import package::trace::samples::{
    PathMeans, SMOOTH_ROUGHNESS, SurfacePoint, WIDEST_PENUMBRA, add_means, means_of, merge_reflections, sample_count, scale_means,
    surface_samples, to_accumulated, unpack_surface_point,
};
import package::trace::step::{trace_step, trace_tally};
import package::trace::triangle::{TRANSLUCENT, bvh_triangles, triangle_albedo};

@group(0) @binding(200) var<storage, read_write> running_means: array<AccumulatedLight>;
@group(0) @binding(201) var<storage, read_write> running_reflections: array<AccumulatedReflection>;

// This is one degree, in radians, which is the sun in a light haze.
const SUN_RADIUS = 0.01745;
// A sample whose first so many rays to the sun have all agreed casts only every eighth from then on.
const AGREEING_SUN_RAYS = 16.0;
// After the exposure, a reflection is clamped to this. A small, bright emitter would sparkle otherwise.
const BRIGHTEST_REFLECTION = 16.0;

// The index of this invocation's sample, or NOTHING.
fn sample_in_turn(invocation: vec3u, capacity: u32) -> u32 {
    let index = list_item(invocation) * trace_step.stride + trace_step.phase;
    return select(NOTHING, index, index < min(sample_count.total, capacity));
}

// The seed comes from the position, since the order of the list differs from run to run.
fn seed_at(position: vec3f) -> u32 {
    let bits = bitcast<vec3u>(position);
    return hash_u32(bits.x + hash_u32(bits.y + hash_u32(bits.z + hash_u32(trace_step.seed))));
}

// Returns means in which only `sun` and `penumbra` are set.
fn sample_sun(point: SurfacePoint) -> PathMeans {
    var found: PathMeans;
    let direction = normalize(daylight.toward + SUN_RADIUS * on_disc(daylight.toward, stratified_point(0u)));
    if largest_of(daylight.intensity) <= 0.0 || !faces(point, direction) { return found; }
    let hit = cast_ray(shadow_ray(point, direction, ENDLESS, false));
    if hit.triangle == NOTHING {
        found.sun = 1.0;
    } else {
        // The shadow map lacks what is translucent, so such a shadow counts as too soft for it.
        let width = 2.0 * SUN_RADIUS * hit.distance / shadow_texel_size(point.position);
        found.penumbra = select(saturate(width / WIDEST_PENUMBRA), 1.0, (bvh_triangles[hit.triangle].traits & TRANSLUCENT) != 0u);
    }
    return found;
}

// Adds a path's light, but for the sun's, to a sample's means.
fn with_path(own: AccumulatedLight, light: PathLight) -> AccumulatedLight {
    let before = means_of(own);
    let brightness = largest_of(light.irradiance);
    var sums = scale_means(before, own.paths);
    sums.direction = before.direction * luminance(sums.irradiance);
    sums = add_means(sums, PathMeans(light.irradiance, brightness * brightness, light.direction, before.sun, light.sky_visibility, before.penumbra));
    var means = scale_means(sums, 1.0 / (own.paths + 1.0));
    means.direction = sums.direction / max(luminance(sums.irradiance), 1e-30);
    return to_accumulated(means, own.paths + 1.0);
}

// Adds a ray to the sun to means that count for `sun_paths`.
fn with_sunlight(own: AccumulatedLight, sunlight: PathMeans, sun_paths: f32) -> AccumulatedLight {
    var means = means_of(own);
    means.sun = mix(means.sun, sunlight.sun, 1.0 / (sun_paths + 1.0));
    means.penumbra = mix(means.penumbra, sunlight.penumbra, 1.0 / (sun_paths + 1.0));
    return to_accumulated(means, own.paths);
}

// The means stay in their buffer between the rays, since the traversal needs the registers.
@compute @workgroup_size(LIST)
fn accumulate_light(@builtin(global_invocation_id) invocation: vec3u) {
    let index = sample_in_turn(invocation, arrayLength(&running_means));
    if index == NOTHING { return; }
    opening = trace_step.opening;
    for (var added = 0u; added < trace_step.paths; added++) {
        let point = unpack_surface_point(surface_samples[index]);
        let paths = running_means[index].paths;
        start_path(seed_at(point.position), u32(paths));
        let sun_paths = min(paths, trace_step.sharp_history + f32(added));
        let is_sun_known = sun_paths >= AGREEING_SUN_RAYS && fract(means_of(running_means[index]).sun) == 0.0;
        if !is_sun_known || u32(paths) % 8u == 0u {
            let sunlight = sample_sun(point);
            running_means[index] = with_sunlight(running_means[index], sunlight, sun_paths);
        }
        let light = trace_path(point, 0u, false);
        running_means[index] = with_path(running_means[index], light);
    }
    atomicAdd(&trace_tally[0], rays_cast);
}

// Follows one specular ray, and lights the surface that it meets as a diffuse one.
fn trace_reflection(point: SurfacePoint, roughness: f32) -> AccumulatedReflection {
    var found: AccumulatedReflection;
    let to_eye = unit_or(trace_step.eye.xyz - point.position * trace_step.eye.w, point.normal);
    let ray = ray_from(point, ggx_direction(point, to_eye, roughness, stratified_point(1u)), ENDLESS, 0u);
    let hit = cast_ray(ray);
    if hit.triangle == NOTHING {
        found.sky_visibility = 1.0;
    } else {
        let triangle = bvh_triangles[hit.triangle];
        let irradiance = trace_path(point_of_hit(ray, hit, triangle), 1u, true).irradiance;
        let radiance = emitted_radiance(triangle, hit.is_front) + triangle_albedo(triangle) * irradiance / PI;
        found.radiance = radiance * min(1.0, BRIGHTEST_REFLECTION / max(largest_of(radiance) * daylight.exposure, 1e-20));
    }
    found.light_visibility = punctual_visibility(point);
    return found;
}

@compute @workgroup_size(LIST)
fn accumulate_reflections(@builtin(global_invocation_id) invocation: vec3u) {
    let index = sample_in_turn(invocation, arrayLength(&running_reflections));
    if index == NOTHING || surface_samples[index].roughness >= SMOOTH_ROUGHNESS { return; }
    opening = trace_step.opening;
    let point = unpack_surface_point(surface_samples[index]);
    let seed = ~seed_at(point.position);
    var mean = running_reflections[index];
    mean.paths = min(mean.paths, trace_step.sharp_history);
    for (var path = 0u; path < trace_step.paths; path++) {
        start_path(seed, u32(mean.paths));
        mean = merge_reflections(mean, trace_reflection(point, surface_samples[index].roughness), 1.0);
    }
    running_reflections[index] = mean;
    atomicAdd(&trace_tally[0], rays_cast);
}
