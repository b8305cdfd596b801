// A pixel's light from an atlas that holds light. Not in the paper.

import package::atlas::grid::grid_to_atlas;
import package::texels::filter::{OVERSHADED, Reader, at_depth, trust};
import package::texels::footprint::footprint;
import package::texels::incident::{Incident, LightSum, light_sum, summed_light, unpack_light};
import package::texels::light_atlas::atlas_light;

fn texel_light(reader: Reader, grid_texel: vec2i) -> LightSum {
    return light_sum(unpack_light(textureLoad(atlas_light, grid_to_atlas(reader.placement, grid_texel), 0).xy));
}

// Light has no upper limit, so a little of it across a crease would show: distrust counts twice.
fn light_trust(reader: Reader, grid_texel: vec2i) -> f32 {
    let alike = trust(reader, grid_texel);
    return alike * alike + 1e-6;
}

fn filtered_light(pixel: vec3u, shared_reader: Reader) -> Incident {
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
        sum += texel_light(reader, taps.first + step) * weight;
        total += weight;
        continuing {
            tap++;
            break if tap > last;
        }
    }
    return summed_light(sum * (1.0 / total));
}
