// Path tracing (Kajiya 1986): estimates the irradiance at a point, from the lights and after diffuse bounces. This is
// the global illumination of `lighting=traced`, and is not in the paper.

import package::gpu::vectors::{PI, largest_of};
import package::gpu::work::NOTHING;
import package::texels::incident_light::luminance;
import package::trace::bvh::{ANY_HIT, Hit, Ray, SEALED, cast_ray};
import package::trace::light_table::{ENDLESS, HAS_EMITTERS, emitted_radiance, emitter_hit_weight, weighted_environment};
import package::trace::next_event::{opening, sample_direct_light};
import package::trace::rays::{cosine_weighted_direction, next_random, point_of_hit, ray_from, stratified_point};
import package::trace::samples::SurfacePoint;
import package::trace::triangle::{bvh_triangles, triangle_albedo};

const BOUNCES = 2u;
const LAST_STEP = 2u * BOUNCES + 1u;
// Each vertex takes three dimensions of the stratified numbers. Those below these are the caller's.
const FIRST_DIMENSION = 2u;
// Russian roulette lets a path go on with this many times its throughput as the probability.
const SURVIVAL_PER_THROUGHPUT = 2.0;

struct PathLight {
    irradiance: vec3f,
    // This is the sum of the directions toward that light, each times its luminance.
    direction: vec3f,
    // This is 1 if the first bounce ray reached the environment.
    sky_visibility: f32,
}

// `first_bounce` is 1 for a path that goes on from a reflection, and otherwise 0. `with_sun` says whether the sunlight at
// the start counts.
//
// Each vertex casts a shadow ray and then a bounce ray. They take turns in one loop, since a GPU's compiler would make
// a copy of the traversal for each call.
fn trace_path(start: SurfacePoint, first_bounce: u32, with_sun: bool) -> PathLight {
    var light: PathLight;
    var point = start;
    var first_direction = start.normal;
    // The throughput is what a unit of irradiance at `point` adds to the irradiance at the start.
    var throughput = vec3f(1.0);
    var step = 2u * first_bounce;
    loop {
        let bounce = step / 2u;
        let is_first = bounce == first_bounce;
        let is_shadow_ray = step % 2u == 0u;
        let dimension = FIRST_DIMENSION + 3u * bounce;
        var ray: Ray;
        var found = vec3f(0.0);
        if is_shadow_ray {
            let direct = sample_direct_light(point, dimension, with_sun || !is_first);
            ray = direct.shadow_ray;
            found = throughput * direct.irradiance;
        } else {
            if !is_first {
                let survival = saturate(SURVIVAL_PER_THROUGHPUT * largest_of(throughput));
                if next_random() >= survival { break; }
                throughput /= survival;
            }
            // Without emitters, the last ray only asks whether it reaches the environment.
            let flags = select(0u, ANY_HIT, bounce == BOUNCES && !HAS_EMITTERS);
            ray = ray_from(point, cosine_weighted_direction(point, stratified_point(dimension + 2u)), ENDLESS, flags);
        }

        var hit = Hit(0.0, NOTHING, false);
        if ray.t_max > 0.0 { hit = cast_ray(ray); }
        if is_first { first_direction = ray.direction; }
        if is_shadow_ray {
            found *= f32(hit.triangle == NOTHING);
        } else {
            found = throughput * met_light(point, ray, hit);
            if hit.triangle == NOTHING {
                light.sky_visibility = f32(is_first);
                step = LAST_STEP;
            } else {
                let triangle = bvh_triangles[hit.triangle];
                throughput *= triangle_albedo(triangle);
                point = point_of_hit(ray, hit, triangle);
            }
        }
        light.irradiance += found;
        light.direction += first_direction * luminance(found);
        continuing {
            step++;
            break if step > LAST_STEP;
        }
    }
    return light;
}

// The irradiance at `point` that a bounce ray finds in the environment or on an emitter, times its MIS weight.
fn met_light(point: SurfacePoint, ray: Ray, hit: Hit) -> vec3f {
    let density = max(dot(ray.direction, point.normal), 1e-3) / PI;
    if hit.triangle == NOTHING { return weighted_environment(ray.direction, density) * (PI * f32(opening == SEALED)); }
    let triangle = bvh_triangles[hit.triangle];
    if !HAS_EMITTERS || triangle.emission == 0u { return vec3f(0.0); }
    return emitted_radiance(triangle, hit.is_front) * (PI * emitter_hit_weight(hit.triangle, triangle, ray.direction, hit.distance, density));
}
