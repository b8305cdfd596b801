// Next-event estimation: the light that reaches a path's vertex straight from the lights. Each kind of light offers
// candidates, and resampled importance sampling (RIS, Talbot et al. 2005) picks the one that gets a shadow ray.

import package::gpu::vectors::{PI, largest_of};
import package::gpu::work::NOTHING;
import package::gpu_scene::environment_light::PANORAMIC;
import package::gpu_scene::lights::{daylight, is_in_shadow_map, light_count, punctual_lights, sample_light, shadow_lookup, shadow_tap};
import package::texels::incident_light::luminance;
import package::trace::bvh::{ANY_HIT, Ray, SEALED, SKIP_EMITTERS, SKIP_FRONTS, THROUGH_DISTANT_WALLS, cast_ray};
import package::trace::light_table::{ENDLESS, HAS_EMITTERS, LightCandidate, sample_emitter, sample_panorama, weighted_environment};
import package::trace::rays::{cosine_weighted_direction, faces, next_random, shadow_ray_from, stratified_point};
import package::trace::samples::SurfacePoint;
import package::trace::step::trace_step;

// This is a `TraceStep.opening`. The light meter tries each in turn.
var<private> opening: u32;

const PUNCTUAL_CANDIDATES = 8.0;
// Where the shadow map says that a bounce lies in the sun's shadow, only this share of the paths checks that with a
// ray. Those count for the others too, so a wrong map adds noise and no bias.
const SHADOWED_SURVIVAL = 0.03;
// This is the share of the scene's radius within which surfaces still cast shadows when distant walls let light in.
const NEARBY = 0.25;

// Weighted reservoir sampling keeps one of a stream of candidates.
struct Reservoir {
    picked: LightCandidate,
    is_punctual: bool,
    // This is the sum of the candidates' luminances.
    total: f32,
}

// It counts only if its shadow ray hits nothing.
struct DirectLight {
    irradiance: vec3f,
    shadow_ray: Ray,
}

fn offer(reservoir: ptr<function, Reservoir>, point: SurfacePoint, candidate: LightCandidate, is_punctual: bool) {
    let weight = select(0.0, luminance(candidate.irradiance), faces(point, candidate.to_light));
    (*reservoir).total += weight;
    if next_random() * (*reservoir).total < weight {
        (*reservoir).picked = candidate;
        (*reservoir).is_punctual = is_punctual;
    }
}

fn shadow_ray(point: SurfacePoint, to_light: vec3f, distance: f32, is_punctual: bool) -> Ray {
    let flags = ANY_HIT | select(0u, SKIP_EMITTERS, is_punctual) | select(SKIP_FRONTS, 0u, opening == SEALED);
    // The ray ends short of the light, which may lie on a surface.
    let t_max = min(0.999 * distance, select(ENDLESS, NEARBY * trace_step.scene_radius, opening == THROUGH_DISTANT_WALLS));
    return shadow_ray_from(point, to_light, t_max, flags);
}

// A bounce blurs the sun's shadow anyway, so here the sun is a direction without a disc.
fn sun_candidate(point: SurfacePoint) -> LightCandidate {
    let cosine = dot(point.normal, daylight.toward);
    if cosine * largest_of(daylight.intensity) <= 0.0 { return LightCandidate(); }
    let lookup = shadow_lookup(point.position, point.geometric_normal);
    let is_shadowed = shadow_tap(lookup, vec2f(0.0)) == 0.0;
    let survival = select(1.0, SHADOWED_SURVIVAL, is_shadowed && opening == SEALED && is_in_shadow_map(lookup));
    return LightCandidate(daylight.intensity * (cosine / survival * f32(next_random() < survival)), daylight.toward, ENDLESS);
}

// The candidates are evenly spaced through the list of lights, and each stands for its share of that.
fn offer_punctual_lights(reservoir: ptr<function, Reservoir>, point: SurfacePoint) {
    let candidates = min(f32(light_count), PUNCTUAL_CANDIDATES);
    let share = f32(light_count) / max(candidates, 1.0);
    let offset = next_random();
    for (var candidate = 0.0; candidate < candidates; candidate += 1.0) {
        let index = min(u32((candidate + offset) * share), light_count - 1u);
        let light = sample_light(index, point.position);
        let irradiance = light.intensity * (share * saturate(dot(point.normal, light.to_light)));
        offer(reservoir, point, LightCandidate(irradiance, light.to_light, distance(punctual_lights[index].position, point.position)), true);
    }
}

// `dimension` is that of the stratified numbers. A sample goes without the sun, whose visibility it keeps apart.
fn sample_direct_light(point: SurfacePoint, dimension: u32, with_sun: bool) -> DirectLight {
    var reservoir: Reservoir;
    if with_sun { offer(&reservoir, point, sun_candidate(point), false); }
    offer_punctual_lights(&reservoir, point);
    if HAS_EMITTERS { offer(&reservoir, point, sample_emitter(point, stratified_point(dimension)), false); }
    if PANORAMIC { offer(&reservoir, point, sample_panorama(point, stratified_point(dimension)), false); }
    if opening != SEALED {
        // Bounce rays end at the walls, so the part of the environment that they would find takes a shadow ray too.
        let direction = cosine_weighted_direction(point, stratified_point(dimension + 1u));
        let radiance = weighted_environment(direction, max(dot(direction, point.normal), 1e-3) / PI);
        offer(&reservoir, point, LightCandidate(radiance * PI, direction, ENDLESS), false);
    }

    let picked = reservoir.picked;
    if !(luminance(picked.irradiance) > 0.0) { return DirectLight(); }
    let irradiance = picked.irradiance * (reservoir.total / luminance(picked.irradiance));
    return DirectLight(irradiance, shadow_ray(point, picked.to_light, picked.distance, reservoir.is_punctual));
}

// Estimates the share of the punctual lights' irradiance that is not shadowed.
fn punctual_visibility(point: SurfacePoint) -> f32 {
    var reservoir: Reservoir;
    offer_punctual_lights(&reservoir, point);
    if reservoir.total <= 0.0 { return 1.0; }
    return f32(cast_ray(shadow_ray(point, reservoir.picked.to_light, reservoir.picked.distance, true)).triangle == NOTHING);
}
