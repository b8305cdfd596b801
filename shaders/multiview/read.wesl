// Filters the atlas at a surface that `search.wesl` has found. The surface lies between the key view's pixels, so
// only some of the four texels around it may have been shaded, and those may lie in several cells. Not in the paper.

import package::atlas::grid::{grid_to_atlas, rect_holds};
import package::atlas::layout::{box_placements, packing, screen_to_grid, texels_per_pixel};
import package::atlas::visible::{visible_index, visible_triangles};
import package::multiview::search::FoundSurface;
@if(CELLS) import package::texels::copies::next_cell;
import package::texels::filter::{at_depth, atlas_color, reader_of, trust};
@if(LIGHT_ATLAS) import package::texels::filter_light::{FilteredLight, LightTaps, add_texel, mean_light};
import package::texels::owners::owner_at;
import package::texels::reconstruct::bilinear_weights;
@if(CELLS) import package::tight::cells::{cell_box, chart_cells, nearest_cell};

// The four texels in reading order. One that was not shaded has no weight.
struct FoundTexels {
    columns: vec4i,
    rows: vec4i,
    weights: vec4f,
}

fn found_texels(found: FoundSurface) -> FoundTexels {
    let triangle = visible_index(found.id);
    var reader = at_depth(reader_of(found.pixel, triangle), found.pixel);
    // Within a texel of the entry's centre, one of the taps is a texel that the entry has claimed.
    let reach = 0.99 / max(texels_per_pixel(), 1.0);
    let center = vec2f(found.pixel.xy) + 0.5;
    let screen = clamp(found.screen, center - reach, center + reach);
    let point = screen_to_grid(reader.placement, screen) - 0.5;
    let nearness = bilinear_weights(fract(point)) + 1e-6;
    @if(CELLS) let cells = chart_cells[visible_triangles[triangle].chart];
    @if(CELLS) let range = vec4u(nearest_cell(cells, screen - 0.5), nearest_cell(cells, screen + 0.5));
    @if(CELLS) var cell = range.xy;
    var texels: FoundTexels;
    loop {
        for (var tap = 0; tap < 4; tap++) {
            let grid_texel = vec2i(floor(point)) + vec2i(tap & 1, tap >> 1u);
            let texel = grid_to_atlas(reader.placement, grid_texel);
            let is_shaded = rect_holds(reader.placement.rect, texel) && owner_at(texel) != 0u;
            let is_taken = (vec4i(0, 1, 2, 3) == vec4i(tap)) & vec4(is_shaded);
            let alike = trust(reader, grid_texel);
            texels = FoundTexels(
                select(texels.columns, vec4i(texel.x), is_taken), select(texels.rows, vec4i(texel.y), is_taken),
                select(texels.weights, nearness * (alike * alike + 1e-6), is_taken),
            );
        }
        @if(!CELLS) { break; }
        @if(CELLS) {
            // Near a cut, a texel that this box lacks may lie in the next cell's.
            if all(texels.weights > vec4f(0.0)) || all(range.xy == range.zw) || cell.y > range.w || packing.whole_screen != 0u { break; }
            reader.placement = box_placements[cell_box(cells, cell)];
            cell = next_cell(range, cell);
        }
    }
    texels.weights /= max(dot(texels.weights, vec4f(1.0)), 1e-30);
    return texels;
}

fn tapped_color(texel: vec2i, colors: texture_2d<f32>, blended: bool) -> vec4f {
    var color = vec4f(textureLoad(colors, texel, 0).rgb, 1.0);
    if blended { color.a = textureLoad(atlas_color, texel, 0).a; }
    return color;
}

// `colors` is the atlas, or what a video codec has made of it. That has no alpha, so alpha is read only if `blended`.
fn found_color(found: FoundSurface, colors: texture_2d<f32>, blended: bool) -> vec4f {
    let texels = found_texels(found);
    var sum = vec4f(0.0);
    for (var tap = 0; tap < 4; tap++) {
        sum += texels.weights[tap] * tapped_color(vec2i(texels.columns[tap], texels.rows[tap]), colors, blended);
    }
    return sum;
}

@if(LIGHT_ATLAS)
fn found_light(found: FoundSurface, is_traced: bool) -> FilteredLight {
    let texels = found_texels(found);
    var sum: LightTaps;
    for (var tap = 0; tap < 4; tap++) { add_texel(&sum, vec2i(texels.columns[tap], texels.rows[tap]), texels.weights[tap], is_traced); }
    sum.total = 1.0;
    return mean_light(sum);
}
