// The figures of a frame that has an atlas, with Sander's stretch as in the paper's section 6.
// Reads: the visibility buffer, the layout and the texels' owners.
// Writes: a `Census` for each row of pixels.

import package::atlas::grid::{UNIT_SCALE, grid_to_atlas, rect_holds, turn_with};
import package::atlas::layout::{box_density, box_placements, packing};
import package::atlas::pixels::{SAMPLES, layers_and_samples, repeats_first_sample};
import package::atlas::records::Placement;
import package::atlas::view::{screen_to_ndc, view};
import package::atlas::visible::{clip_corners, screen_weights, triangle_at, visible_triangles};
import package::gpu::work::NOTHING;
import package::metrics::rows::{count_coverage, counted, finish_row};
@if(FLAT_CHARTS) import package::texels::flat_charts::grid_corners;
import package::texels::footprint::footprint;
@if(KNOWN_COLORS) import package::texels::known_colors::known_color_at;
import package::texels::lookup::{box_at, pixel_in_grid};
import package::texels::owners::{owner_at, owner_triangle};

// Whether a pixel may read three texels along an axis.
override WIDE_FOOTPRINTS: bool;

fn holds_own_chart(placement: Placement, triangle: u32, grid_texel: vec2i, weight: f32) -> bool {
    let texel = grid_to_atlas(placement, grid_texel);
    if weight == 0.0 { return true; }
    let owner = owner_at(texel);
    if !rect_holds(placement.rect, texel) || owner == 0u { return false; }
    return packing.whole_screen != 0u || visible_triangles[owner_triangle(owner)].chart == visible_triangles[triangle].chart;
}

// Stricter than one texel: every texel that the filter gives weight must be shaded, for the pixel's chart.
fn is_missing(pixel: vec3u, triangle: u32) -> bool {
    let placement = box_placements[box_at(pixel, triangle)];
    let taps = footprint(placement, pixel);
    for (var tap = 0; tap < select(4, 9, WIDE_FOOTPRINTS); tap++) {
        let side = select(2, 3, WIDE_FOOTPRINTS);
        let step = vec2i(tap % side, tap / side);
        if !holds_own_chart(placement, triangle, taps.first + step, taps.x[step.x] * taps.y[step.y]) { return true; }
    }
    return false;
}

// Columns: how the atlas position changes along the screen's axes, from the triangle's three
// homogeneous atlas positions.
fn atlas_jacobian(pixel: vec3u, triangle: u32) -> mat2x2f {
    let clip = clip_corners(triangle);
    let corners = atlas_corners(pixel, triangle, clip);
    let seen = corners * screen_weights(clip, screen_to_ndc(vec2f(pixel.xy) + 0.5));
    let at = seen[0].xy / seen[0].z;
    let steps = vec2f(2.0, -2.0) / vec2f(view.size) / seen[0].z;
    return mat2x2f((seen[1].xy - at * seen[1].z) * steps.x, (seen[2].xy - at * seen[2].z) * steps.y);
}

// Relative to the pixel's own atlas position, for precision.
@if(!FLAT_CHARTS)
fn atlas_corners(pixel: vec3u, triangle: u32, clip: mat3x4f) -> mat3x3f {
    let placement = box_placements[box_at(pixel, triangle)];
    let ndc = screen_to_ndc(vec2f(pixel.xy) + 0.5);
    return mat3x3f(atlas_corner(placement, ndc, clip[0]), atlas_corner(placement, ndc, clip[1]), atlas_corner(placement, ndc, clip[2]));
}

fn atlas_corner(placement: Placement, origin: vec2f, clip: vec4f) -> vec3f {
    let screen = (clip.xy - origin * clip.w) * vec2f(0.5, -0.5) * vec2f(view.size);
    return vec3f(turn_with(placement, screen * box_density(placement)), clip.w);
}

@if(FLAT_CHARTS)
fn atlas_corners(pixel: vec3u, triangle: u32, clip: mat3x4f) -> mat3x3f {
    let corners = grid_corners(triangle, clip);
    let own = vec3f(vec2f(pixel_in_grid(Placement(), pixel)) / f32(2u * UNIT_SCALE), 0.0);
    return mat3x3f(corners[0].xyw - own * corners[0].w, corners[1].xyw - own * corners[1].w, corners[2].xyw - own * corners[2].w);
}

// Sander's stretch is that of the inverse map, whose singular values are the reciprocals.
fn add_stretch(jacobian: mat2x2f) {
    let similar = length(vec2f(jacobian[0].x + jacobian[1].y, jacobian[0].y - jacobian[1].x)) / 2.0;
    let mirrored = length(vec2f(jacobian[0].x - jacobian[1].y, jacobian[0].y + jacobian[1].x)) / 2.0;
    let stretch = 1.0 / max(vec2f(abs(similar - mirrored), similar + mirrored), vec2f(1e-4));
    counted.stretch_squares += dot(stretch, stretch) / 2.0;
    counted.worst_stretch = max(counted.worst_stretch, stretch.x);
}

fn count_pixel(coordinates: vec2u) {
    @if(!KEY_VIEWS) count_coverage(coordinates);
    var missing = false;
    for (var pixel = vec3u(coordinates, 0u); pixel.z < layers_and_samples(); pixel.z++) {
        let triangle = triangle_at(pixel);
        if triangle == NOTHING {
            if pixel.z > 0u && SAMPLES == 1u { break; }
            continue;
        }
        @if(KEY_VIEWS) { counted.samples++; }
        add_stretch(atlas_jacobian(pixel, triangle));
        if repeats_first_sample(pixel) { continue; }
        var known = false;
        @if(KNOWN_COLORS) { known = known_color_at(pixel).a == 1.0; }
        counted.known += u32(known);
        missing = missing || (!known && is_missing(pixel, triangle));
    }
    counted.missing += u32(missing);
}

@compute @workgroup_size(64)
fn count_atlas(@builtin(workgroup_id) row: vec3u, @builtin(local_invocation_index) lane: u32) {
    for (var x = lane; x < view.size.x; x += 64u) { count_pixel(vec2u(x, row.x)); }
    finish_row(row.x, lane);
}
