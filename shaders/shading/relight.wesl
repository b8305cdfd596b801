// Stage 7, second half, for an atlas of light: forward rendering that takes the punctual lights from the atlas, and
// never evaluates one, or that takes traced light. Textures, the sun and the environment keep the pixels' sharpness.
// Not in the paper.
// Reads: as `forward.wesl`, and the pixels' light and depths.
// Writes: the render target.

import package::atlas::pixels::{SAMPLES, SAMPLE_COLUMNS, SAMPLE_ROWS, pixel_depths, sample_layer};
import package::shading::punctual::{incident_specular, incident_diffuse};
import package::shading::lighting::color_with;
import package::shading::point::shading_point;
import package::shading::traced_color::{traced_color, with_mapped_sun};
import package::shading::varyings::{Varyings, interpolated_surface, is_hole};
import package::texels::incident_light::{AS_FIRST_SAMPLE, unpack_light};
import package::texels::traced::unpack_traced;

@group(0) @binding(200) var pixel_light: texture_2d_array<u32>;
@group(0) @binding(201) var<uniform> relit_layer: u32;

// Of a pixel's samples, the one that lies nearest to this fragment's plane.
fn own_layer(clip: vec4f) -> u32 {
    if SAMPLES == 1u { return relit_layer; }
    let pixel = vec2u(clip.xy);
    let expected = clip.z + dpdx(clip.z) * SAMPLE_COLUMNS + dpdy(clip.z) * SAMPLE_ROWS;
    var layer = 0u;
    var least = 2.0;
    for (var sample = 0u; sample < SAMPLES; sample++) {
        let gap = abs(textureLoad(pixel_depths, pixel, sample_layer(sample), 0) - expected[sample]);
        if gap < least {
            least = gap;
            layer = sample_layer(sample);
        }
    }
    return layer;
}

// This does not read the pixels' IDs: with an extended material, they would be one texture more than WebGPU allows.
fn packed_light_at(clip: vec4f) -> vec4u {
    let packed = textureLoad(pixel_light, vec2u(clip.xy), own_layer(clip), 0);
    if SAMPLES > 1u && packed.x == AS_FIRST_SAMPLE { return textureLoad(pixel_light, vec2u(clip.xy), 0, 0); }
    return packed;
}

@fragment
fn relight_fragment(at: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = interpolated_surface(at, front);
    let light = unpack_light(packed_light_at(at.clip).xy);
    if is_hole(surface) { discard; }
    let point = shading_point(surface);
    return color_with(point, incident_diffuse(point, light) + incident_specular(point, light) * light.specular_scale);
}

@fragment
fn traced_fragment(at: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = interpolated_surface(at, front);
    let light = unpack_traced(packed_light_at(at.clip));
    if is_hole(surface) { discard; }
    let point = shading_point(surface);
    return traced_color(surface, point, with_mapped_sun(light, point));
}
