// Filters the atlas at a surface that `search.wesl` has found. The surface lies between the key view's pixels, so
// only some of the four texels around it may have been shaded. Not in the paper.

import package::atlas::layout::texels_per_pixel;
import package::atlas::visible::visible_index;
import package::multiview::search::FoundSurface;
import package::texels::earlier_layout::{EarlierTaps, earlier_tap, taps_at_point};
import package::texels::filter::{Reader, at_depth, atlas_color, reader_of, trust};
@if(LIGHT_ATLAS) import package::texels::filter_light::{FilteredLight, LightTaps, add_texel, mean_light};

struct FoundTaps {
    reader: Reader,
    taps: EarlierTaps,
}

struct WeightedTexel {
    texel: vec2i,
    weight: f32,
}

fn found_taps(found: FoundSurface) -> FoundTaps {
    let triangle = visible_index(found.id);
    // Within a texel of the entry's centre, one of the taps is a texel that the entry has claimed.
    let reach = 0.99 / max(texels_per_pixel(), 1.0);
    let center = vec2f(found.pixel.xy) + 0.5;
    let screen = clamp(found.screen, center - reach, center + reach);
    return FoundTaps(at_depth(reader_of(found.pixel, triangle), found.pixel), taps_at_point(found.pixel, triangle, screen));
}

fn found_texel(found: FoundTaps, index: i32) -> WeightedTexel {
    let tap = earlier_tap(found.taps, index);
    var reader = found.reader;
    reader.placement = tap.placement;
    let alike = trust(reader, tap.in_grid);
    return WeightedTexel(tap.in_atlas, select(0.0, tap.weight * (alike * alike + 1e-6), tap.is_shaded));
}

// `colors` is the atlas, or what a video codec has made of it. That has no alpha, so alpha is read only if `blended`.
fn found_color(found: FoundSurface, colors: texture_2d<f32>, blended: bool) -> vec4f {
    let taps = found_taps(found);
    var sum = vec4f(0.0);
    var total = 0.0;
    var index = 0;
    loop {
        let tap = found_texel(taps, index);
        var color = vec4f(textureLoad(colors, tap.texel, 0).rgb, 1.0);
        if blended { color.a = textureLoad(atlas_color, tap.texel, 0).a; }
        sum += tap.weight * color;
        total += tap.weight;
        continuing {
            index++;
            break if index == 4;
        }
    }
    return sum / max(total, 1e-30);
}

@if(LIGHT_ATLAS)
fn found_light(found: FoundSurface, is_traced: bool) -> FilteredLight {
    let taps = found_taps(found);
    var sum: LightTaps;
    var index = 0;
    loop {
        let tap = found_texel(taps, index);
        add_texel(&sum, tap.texel, tap.weight, is_traced);
        continuing {
            index++;
            break if index == 4;
        }
    }
    sum.total = max(sum.total, 1e-30);
    return mean_light(sum);
}
