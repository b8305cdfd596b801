// A pixel's colour from the atlas, and only from the atlas (paper, appendix A).

import package::atlas::grid::{UNIT_SCALE, grid_to_atlas, rect_holds};
import package::atlas::layout::{ONE_SCALE, box_placements, packing, texels_per_pixel};
import package::atlas::records::Placement;
import package::atlas::view::view;
import package::atlas::visible::visible_triangles;
import package::gpu::srgb::{from_srgb, to_srgb};
import package::texels::footprint::{Footprint, footprint};
import package::texels::guide::{depth_guide, normal_guide, likeness};
import package::texels::lookup::box_at;
import package::texels::owners::{owner_at, owner_triangle};
import package::texels::reconstruct::from_valid_texels;

@group(0) @binding(32) var atlas_color: texture_2d<f32>;
@group(0) @binding(33) var texel_guides: texture_2d<u32>;
// Whether texels across an edge are left out: by the paper's test, or with GUIDED by their depth and normal.
override HARD_EDGES: bool;
override GUIDED: bool;
// Whether a pixel that none of its texels is like looks at those around them.
override SEARCHES: bool;
// Whether the rate is above 1.
override OVERSHADED: bool;

// The paper's limit of 75°.
const COS_CREASE = 0.258819;
// In texels' widths at the pixel's distance.
const DEPTH_TOLERANCE = 12.0;
// Without charts, depth alone must tell one object from another.
const SCREEN_DEPTH_TOLERANCE = 3.0;
// Two steps of a guide's depth, so that rounding alone never parts a surface.
const LEAST_TOLERANCE = 0.004;

// What a pixel compares its texels with.
struct Reader {
    triangle: u32,
    placement: Placement,
    guide: u32,
    welded: vec3u,
    normal: vec3f,
}

// Serves every pixel of the triangle in one cell, through `at_depth`.
fn reader_of(pixel: vec3u, triangle: u32) -> Reader {
    var reader: Reader;
    reader.triangle = triangle;
    reader.placement = box_placements[box_at(pixel, triangle)];
    if GUIDED {
        reader.guide = normal_guide(triangle);
    } else if HARD_EDGES {
        reader.welded = visible_triangles[triangle].welded;
        reader.normal = unpack4x8snorm(visible_triangles[triangle].normal).xyz;
    }
    return reader;
}

fn at_depth(shared_reader: Reader, pixel: vec3u) -> Reader {
    var reader = shared_reader;
    if GUIDED { reader.guide |= depth_guide(pixel); }
    return reader;
}

// The paper's test: the pixel's own triangle, or one that touches it without a crease.
fn is_continuous(reader: Reader, owner: u32) -> bool {
    if owner == 0u { return false; }
    let triangle = owner_triangle(owner);
    if triangle == reader.triangle { return true; }
    let welded = visible_triangles[triangle].welded;
    let touches = any(welded == reader.welded) || any(welded.yzx == reader.welded) || any(welded.zxy == reader.welded);
    return touches && dot(unpack4x8snorm(visible_triangles[triangle].normal).xyz, reader.normal) > COS_CREASE;
}

// From 0 to 1: how much the pixel trusts this texel of the grid.
fn trust(reader: Reader, grid_texel: vec2i) -> f32 {
    let texel = grid_to_atlas(reader.placement, grid_texel);
    if GUIDED {
        let widths = select(DEPTH_TOLERANCE, SCREEN_DEPTH_TOLERANCE, packing.whole_screen != 0u);
        let tolerance = widths * view.pixel_angle / min(texels_per_pixel(), 1.0) + LEAST_TOLERANCE;
        return likeness(reader.guide, textureLoad(texel_guides, texel, 0).x, tolerance);
    }
    if HARD_EDGES { return f32(is_continuous(reader, owner_at(texel))); }
    return 1.0;
}

fn texel_color(reader: Reader, grid_texel: vec2i) -> vec4f {
    return textureLoad(atlas_color, grid_to_atlas(reader.placement, grid_texel), 0);
}

fn hard_edged(reader: Reader, taps: Footprint) -> vec4f {
    let right = taps.first + vec2i(1, 0);
    let below = taps.first + vec2i(0, 1);
    let colors = mat4x4f(
        texel_color(reader, taps.first), texel_color(reader, right), texel_color(reader, below), texel_color(reader, taps.first + 1),
    );
    let trusts = vec4f(trust(reader, taps.first), trust(reader, right), trust(reader, below), trust(reader, taps.first + 1));
    return from_valid_texels(colors, trusts, vec2f(taps.x.y, taps.y.y));
}

// Bilinear, times the trust. Where texel centres are pixel centres, the first texel has all the weight.
fn interpolated(reader: Reader, taps: Footprint) -> vec4f {
    let fraction = vec2f(taps.x.y, taps.y.y);
    var sum = vec4f(0.0);
    var total = 0.0;
    let last = select(3, 0, all(fraction == vec2f(0.0)));
    var tap = 0;
    loop {
        let step = vec2i(tap & 1, tap >> 1u);
        let nearness = 1.0 - abs(vec2f(step) - fraction);
        let weight = nearness.x * nearness.y * (trust(reader, taps.first + step) + 1e-6);
        sum += weight * texel_color(reader, taps.first + step);
        total += weight;
        continuing {
            tap++;
            break if tap > last;
        }
    }
    if SEARCHES && total < 0.5 { return with_neighbors(reader, taps.first + vec2i(round(fraction)), sum, total); }
    return sum / total;
}

// Across a crease, one pixel's samples can lie on two faces of a chart and yet share a texel, and in a screen buffer
// so can any two surfaces. Those that it does not show take their colour from the texels around it that are like them.
fn with_neighbors(reader: Reader, middle: vec2i, own_sum: vec4f, own_total: f32) -> vec4f {
    var sum = own_sum;
    var total = own_total;
    for (var tap = 0; tap < 9; tap++) {
        let step = vec2i(tap % 3, tap / 3) - 1;
        let texel = grid_to_atlas(reader.placement, middle + step);
        if !rect_holds(reader.placement.rect, texel) || owner_at(texel) == 0u { continue; }
        let alike = trust(reader, middle + step);
        let weight = alike * alike / f32(1 + 2 * dot(step, step));
        sum += weight * texel_color(reader, middle + step);
        total += weight;
    }
    return sum / total;
}

// Several texels a pixel are averaged as light, not as sRGB.
fn averaged(reader: Reader, taps: Footprint) -> vec4f {
    var sum = vec4f(0.0);
    var total = 0.0;
    for (var tap = 0; tap < 9; tap++) {
        let grid_texel = taps.first + vec2i(tap % 3, tap / 3);
        let weight = taps.x[tap % 3] * taps.y[tap / 3] * (trust(reader, grid_texel) + 1e-6);
        let color = texel_color(reader, grid_texel);
        sum += weight * vec4f(from_srgb(color.rgb), color.a);
        total += weight;
    }
    return vec4f(to_srgb(sum.rgb / total), sum.a / total);
}

fn filtered(pixel: vec3u, shared_reader: Reader) -> vec4f {
    // At the full scale a pixel of a sparse atlas has a texel of its own, and nothing needs to be weighed.
    @if(!FLAT_CHARTS) if GUIDED && !SEARCHES && ONE_SCALE && packing.scale == UNIT_SCALE { return texel_color(shared_reader, vec2i(pixel.xy)); }
    let reader = at_depth(shared_reader, pixel);
    let taps = footprint(reader.placement, pixel);
    if OVERSHADED && packing.scale > UNIT_SCALE { return averaged(reader, taps); }
    if HARD_EDGES && !GUIDED { return hard_edged(reader, taps); }
    return interpolated(reader, taps);
}
