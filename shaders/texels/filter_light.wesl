// A pixel's light from an atlas that holds light. Not in the paper.

import package::atlas::grid::grid_to_atlas;
import package::texels::filter::{OVERSHADED, Reader, at_depth, trust};
import package::texels::footprint::footprint;
import package::texels::incident::{LightSum, light_sum, unpack_light};
import package::texels::light_atlas::atlas_light;
import package::texels::traced::traced_sum;

fn texel_sum(reader: Reader, grid_texel: vec2i, is_traced: bool) -> LightSum {
    let packed = textureLoad(atlas_light, grid_to_atlas(reader.placement, grid_texel), 0).xy;
    if is_traced { return traced_sum(packed); }
    return light_sum(unpack_light(packed));
}

// Light has no upper limit, so a little of it across a crease would show: distrust counts twice.
fn light_trust(reader: Reader, grid_texel: vec2i) -> f32 {
    let alike = trust(reader, grid_texel);
    return alike * alike + 1e-6;
}

// `is_traced` tells traced light from the lamps'.
fn filtered_light(pixel: vec3u, shared_reader: Reader, is_traced: bool) -> LightSum {
    let reader = at_depth(shared_reader, pixel);
    let taps = footprint(reader.placement, pixel);
    let side = select(2, 3, OVERSHADED);
    let last = select(side * side - 1, 0, taps.x.x == 1.0 && taps.y.x == 1.0);
    var sum: LightSum;
    var total = 0.0;
    var tap = 0;
    loop {
        let step = vec2i(tap % side, tap / side);
        let weight = taps.x[step.x] * taps.y[step.y] * light_trust(reader, taps.first + step);
        sum += texel_sum(reader, taps.first + step, is_traced) * weight;
        total += weight;
        continuing {
            tap++;
            break if tap > last;
        }
    }
    return sum * (1.0 / total);
}
