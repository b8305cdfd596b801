// The light meter of `exposure=auto`. It casts rays through the frame, and traces the light on the surfaces that they
// meet. As in a camera's matrix metering, the frame is cut into zones, and the exposure follows the geometric mean of
// those between two percentiles. Its rays do not depend on the method. This is not in the paper.
// Reads: the BVH and the lights.
// Writes: a reading for each ray, and then the exposure and the opening.

import package::gpu::random::{hash_u32, r2_point};
import package::gpu::vectors::{PI, largest_of};
import package::gpu::work::{LIST, NOTHING, list_item};
import package::texels::incident_light::luminance;
import package::trace::bvh::{Ray, SEALED, SKIP_BACKS, THROUGH_DISTANT_WALLS, cast_ray};
import package::trace::light_table::{ENDLESS, emitted_radiance};
import package::trace::next_event::opening;
import package::trace::path::trace_path;
import package::trace::rays::{point_of_hit, start_path};
import package::trace::records::{Adapted, Metering};
import package::trace::triangle::{bvh_triangles, triangle_albedo};

@group(0) @binding(200) var<storage, read_write> metering: Metering;
// Each is the radiance that a surface reflects, or one of the three values below.
@group(0) @binding(201) var<storage, read_write> meter_readings: array<f32>;
@group(0) @binding(202) var<storage, read_write> adapted: Adapted;

const NO_SURFACE = -1.0;
const EMISSIVE_SURFACE = -2.0;
// It has no light, and the eye sees it through the back of a one-sided wall, as in a doll's house.
const DARK_CUTAWAY = -3.0;

// The frame has 8 by 8 zones. One ray's light is too noisy to take a logarithm of, and a zone's is not.
const METER_ZONES = 64u;
const ZONE_RAYS = 64u;
// A darker surface is metered as if it had this albedo, so that a dark model is left dark.
const LEAST_METERED_ALBEDO = 0.25;
// The darkest two fifths of the view may lie in shadow, and its brightest tenth may burn out.
const METERED_PERCENTILES = vec2f(0.4, 0.9);
// The exposure of direct light is kept if it puts the metered radiance in this range. A brighter view goes to its top.
const METERED_RANGE = vec2f(0.2, 0.8);
// A much darker view is brightened to this.
const BRIGHTENED_RADIANCE = 0.42;
// The tone curve turns this white. A view with more than its brightest tenth above it is darkened.
const WHITE_RADIANCE = 1.6;
const MOST_STOPS = 10.0;
// With fewer lit surfaces than this share, the light has only slipped through a crack.
const LEAST_LIT_SHARE = 0.005;

// Returns the ray through a point of the frame. It starts on the near plane, where reversed depth is 1.
fn ray_through(ndc: vec2f, seed: u32) -> Ray {
    let near = metering.world_from_clip * vec4f(ndc, 1.0, 1.0);
    let far = metering.world_from_clip * vec4f(ndc, 0.0, 1.0);
    // Without a far plane, `far` is a direction.
    let direction = select(-metering.eye.xyz, far.xyz - metering.eye.xyz * far.w, metering.eye.w != 0.0);
    return Ray(near.xyz / near.w, normalize(direction), ENDLESS, seed, SKIP_BACKS);
}

@compute @workgroup_size(LIST)
fn read_meter(@builtin(global_invocation_id) invocation: vec3u) {
    let index = list_item(invocation);
    if metering.is_done != 0u || index >= METER_ZONES * ZONE_RAYS { return; }
    opening = metering.opening;
    let zone = index / ZONE_RAYS;
    let ray = ray_through((vec2f(vec2u(zone % 8u, zone / 8u)) + r2_point(zone, index)) / 4.0 - 1.0, hash_u32(index));
    let hit = cast_ray(ray);
    meter_readings[index] = NO_SURFACE;
    if hit.triangle == NOTHING { return; }

    let triangle = bvh_triangles[hit.triangle];
    start_path(hash_u32(zone), index);
    let irradiance = luminance(trace_path(point_of_hit(ray, hit, triangle), 0u, true).irradiance);
    let reflected = max(largest_of(triangle_albedo(triangle)), LEAST_METERED_ALBEDO) * irradiance / PI;
    // A glowing sky can fill half of the frame, and must not set the exposure of what it lights.
    meter_readings[index] = select(reflected, EMISSIVE_SURFACE, luminance(emitted_radiance(triangle, hit.is_front)) > reflected);
    if meter_readings[index] == 0.0 && opening == SEALED {
        let wall = cast_ray(Ray(ray.origin, ray.direction, ENDLESS, ray.seed, 0u));
        if wall.triangle != hit.triangle { meter_readings[index] = DARK_CUTAWAY; }
    }
}

struct Zone {
    // This is the mean over its surfaces.
    radiance: f32,
    // These count the surfaces that do not emit, and those that have any light, their own included.
    surfaces: f32,
    lit: f32,
    dark_cutaways: f32,
    // This counts the surfaces of the zones that are darker.
    rank: f32,
}

var<workgroup> zones: array<Zone, METER_ZONES>;

fn read_zone(zone: u32) -> Zone {
    var sums: Zone;
    for (var index = zone * ZONE_RAYS; index < (zone + 1u) * ZONE_RAYS; index++) {
        let reading = meter_readings[index];
        sums.radiance += max(reading, 0.0);
        sums.surfaces += f32(reading >= 0.0 || reading == DARK_CUTAWAY);
        sums.dark_cutaways += f32(reading == DARK_CUTAWAY);
        sums.lit += f32(reading > 0.0 || reading == EMISSIVE_SURFACE);
    }
    sums.radiance /= max(sums.surfaces, 1.0);
    return sums;
}

fn rank_of(zone: u32) -> f32 {
    var rank = 0.0;
    for (var other = 0u; other < METER_ZONES; other++) {
        let is_darker = zones[other].radiance < zones[zone].radiance || (zones[other].radiance == zones[zone].radiance && other < zone);
        rank += select(0.0, zones[other].surfaces, is_darker);
    }
    return rank;
}

// Returns the stops that bring the view into range. A zone without any light has no logarithm, and is left out.
fn stops_needed(surfaces: f32) -> f32 {
    let ranks = METERED_PERCENTILES * surfaces;
    var logarithms = 0.0;
    var total = 0.0;
    var brightest = 0.0;
    for (var index = 0u; index < METER_ZONES; index++) {
        let zone = zones[index];
        let weight = max(min(zone.rank + zone.surfaces, ranks.y) - max(zone.rank, ranks.x), 0.0) * f32(zone.radiance > 0.0);
        logarithms += weight * log2(max(metering.exposure * zone.radiance, 1e-30));
        total += weight;
        if weight > 0.0 { brightest = max(brightest, metering.exposure * zone.radiance); }
    }
    if total == 0.0 { return 0.0; }
    let metered = logarithms / total;
    // The gain grows from nothing at the range's edge, so that the exposure never jumps.
    let brighter = min(2.0 * (log2(METERED_RANGE.x) - metered), log2(BRIGHTENED_RADIANCE) - metered);
    let darker = min(log2(METERED_RANGE.y) - metered, log2(WHITE_RADIANCE / brightest));
    return clamp(brighter, 0.0, MOST_STOPS) + min(darker, 0.0);
}

// Meters the readings. If they are dark it picks the next opening instead, and the meter reads again.
@compute @workgroup_size(METER_ZONES)
fn choose_exposure(@builtin(local_invocation_index) zone: u32) {
    zones[zone] = read_zone(zone);
    workgroupBarrier();
    zones[zone].rank = rank_of(zone);
    workgroupBarrier();
    if zone != 0u || metering.is_done != 0u { return; }

    var frame: Zone;
    for (var index = 0u; index < METER_ZONES; index++) {
        frame.surfaces += zones[index].surfaces;
        frame.lit += zones[index].lit;
        frame.dark_cutaways += zones[index].dark_cutaways;
    }
    let is_dark = frame.lit < LEAST_LIT_SHARE * frame.surfaces || 2.0 * frame.dark_cutaways > frame.surfaces;
    if is_dark && metering.opening < THROUGH_DISTANT_WALLS {
        metering.opening++;
        return;
    }
    metering.is_done = 1u;
    // If it is still dark, there is no light to let in.
    metering.opening = select(metering.opening, SEALED, is_dark);
    metering.metered_stops = select(stops_needed(frame.surfaces), 0.0, is_dark);
}

// Moves the exposure toward the latest reading, as an eye adapts.
@compute @workgroup_size(1)
fn adapt_exposure() {
    var share = metering.adapted_share;
    if metering.is_done != 0u {
        if metering.opening != adapted.opening {
            // It is another light altogether.
            metering.history_limit = 0.0;
            share = 1.0;
        }
        adapted.opening = metering.opening;
        adapted.metered_stops = metering.metered_stops;
    }
    adapted.stops = mix(adapted.metered_stops, adapted.stops, 1.0 - share);
    metering.opening = adapted.opening;
    metering.exposure *= exp2(adapted.stops);
    // A dark room is brightened, but the sky around it would only turn white.
    metering.background_gain *= exp2(min(adapted.stops, 0.0));
}
