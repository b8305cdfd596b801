// A pixel's light from an atlas that holds light. Not in the paper.

import package::atlas::grid::{grid_to_atlas, rect_holds};
import package::texels::filter::{OVERSHADED, Reader, SEARCHES, at_depth, trust};
import package::texels::footprint::{Footprint, footprint};
import package::texels::incident_light::{IncidentLight, LightSum, add_light, light_sum, scale_light, summed_light, unpack_light};
import package::texels::light_atlas::atlas_light;
import package::texels::owners::owner_at;
import package::texels::traced::{TracedLight, add_traced, unpack_traced};

// A pixel whose texels have less weight than this looks further, and what it finds there counts for this much.
const SEARCH_BELOW = 0.05;
const NEIGHBOR_WEIGHT = 0.5;

struct Neighbor {
    texel: vec2i,
    weight: f32,
}

// Light has no upper limit, so a little of it across a crease would show: distrust counts twice.
fn light_trust(reader: Reader, grid_texel: vec2i) -> f32 {
    let alike = trust(reader, grid_texel);
    return alike * alike + 1e-6;
}

// An atlas holds one of these two kinds of light. The other field is zero.
struct FilteredLight {
    incident: IncidentLight,
    traced: TracedLight,
}

// A weighted sum of texels.
struct LightTaps {
    incident: LightSum,
    traced: TracedLight,
    total: f32,
}

fn add_texel(sum: ptr<function, LightTaps>, texel: vec2i, weight: f32, is_traced: bool) {
    let packed = textureLoad(atlas_light, texel, 0);
    if is_traced {
        (*sum).traced = add_traced((*sum).traced, unpack_traced(packed), weight);
    } else {
        (*sum).incident = add_light((*sum).incident, scale_light(light_sum(unpack_light(packed.xy)), weight));
    }
    (*sum).total += weight;
}

fn mean_light(sum: LightTaps) -> FilteredLight {
    return FilteredLight(summed_light(scale_light(sum.incident, 1.0 / sum.total)), add_traced(TracedLight(), sum.traced, 1.0 / sum.total));
}

// Returns the shaded texel that is most like the pixel, among the 4 by 4 around it, and its weight.
fn best_neighbor(reader: Reader, taps: Footprint) -> Neighbor {
    var best = Neighbor(grid_to_atlas(reader.placement, taps.first), 0.0);
    for (var tap = 0; tap < 16; tap++) {
        let step = vec2i(tap & 3, tap >> 2u) - 1;
        let texel = grid_to_atlas(reader.placement, taps.first + step);
        if !rect_holds(reader.placement.rect, texel) || owner_at(texel) == 0u { continue; }
        let offset = vec2f(step) - vec2f(taps.x.y, taps.y.y);
        let weight = light_trust(reader, taps.first + step) * NEIGHBOR_WEIGHT / (1.0 + dot(offset, offset));
        if weight > best.weight { best = Neighbor(texel, weight); }
    }
    return best;
}

// `is_traced` says which kind the atlas holds.
fn filtered_light(pixel: vec3u, shared_reader: Reader, is_traced: bool) -> FilteredLight {
    let reader = at_depth(shared_reader, pixel);
    let taps = footprint(reader.placement, pixel);
    let side = select(2, 3, OVERSHADED);
    let last = select(side * side - 1, 0, taps.x.x == 1.0 && taps.y.x == 1.0);
    var sum: LightTaps;
    var tap = 0;
    loop {
        let step = vec2i(tap % side, tap / side);
        let texel = grid_to_atlas(reader.placement, taps.first + step);
        add_texel(&sum, texel, taps.x[step.x] * taps.y[step.y] * light_trust(reader, taps.first + step), is_traced);
        continuing {
            tap++;
            break if tap > last;
        }
    }
    if SEARCHES && sum.total < SEARCH_BELOW {
        let neighbor = best_neighbor(reader, taps);
        add_texel(&sum, neighbor.texel, neighbor.weight, is_traced);
    }
    return mean_light(sum);
}
