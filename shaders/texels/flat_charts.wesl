// Charts that were laid flat ahead of time, rather than projected, as some rivals' are. The flag FLAT_CHARTS
// is on for a pass that is given this module. A chart's unit square spans its rectangle from the first
// texel's centre to the last's, so no filter reaches outside it.

import package::atlas::geometry::indexed_triangle;
import package::atlas::layout::{box_placements, packing, texels_per_pixel};
import package::atlas::view::view;
import package::atlas::visible::visible_triangles;
import package::gpu::vectors::inverted;

// For each triangle of `scene_indices`, where its corners lie in its chart's unit square.
@group(0) @binding(34) var<storage> triangle_points: array<mat3x2f>;
// What `pixel_in_grid` returns, worked out once so that all passes agree to the last bit.
@group(0) @binding(35) var pixel_points: texture_2d_array<u32>;

fn grid_size(triangle: u32) -> vec2u {
    let placement = box_placements[visible_triangles[triangle].chart];
    return select(placement.rect.zw, placement.rect.wz, placement.turned != 0u);
}

fn flat_corner(triangle: u32, corner: u32) -> vec2f {
    return 0.5 + triangle_points[indexed_triangle(visible_triangles[triangle].id, visible_triangles[triangle].draw)][corner] * vec2f(grid_size(triangle) - 1u);
}

// Homogeneous, as (x, y, 0, w).
fn grid_corner(triangle: u32, corner: u32, clip: vec4f) -> vec4f {
    if packing.whole_screen == 0u { return vec4f(flat_corner(triangle, corner), 0.0, 1.0); }
    return vec4f((clip.xy * vec2f(0.5, -0.5) + 0.5 * clip.w) * vec2f(view.size) * texels_per_pixel(), 0.0, clip.w);
}

fn grid_corners(triangle: u32, clip: mat3x4f) -> mat3x4f {
    return mat3x4f(grid_corner(triangle, 0u, clip[0]), grid_corner(triangle, 1u, clip[1]), grid_corner(triangle, 2u, clip[2]));
}

// Widens a texel's steps in each direction in which they are shorter than a pixel. The atlas has no
// mipmaps, and textures would alias wherever it is finer than the screen.
fn at_least_a_pixel(weights: mat3x3f, clip: mat3x4f) -> mat3x3f {
    let seen = clip * weights;
    if seen[0].w <= 0.0 { return weights; }
    let ndc = seen[0].xy / seen[0].w;
    let to_pixels = vec2f(view.size) * 0.5 / seen[0].w;
    let steps = mat2x2f((seen[1].xy - ndc * seen[1].w) * to_pixels, (seen[2].xy - ndc * seen[2].w) * to_pixels);
    let spread = steps * transpose(steps);
    let middle = (spread[0].x + spread[1].y) / 2.0;
    let gap = length(vec2f(spread[0].x - middle, spread[0].y));
    if !(middle - gap < 1.0 && abs(determinant(steps)) > 1e-5 * middle) { return weights; }

    // The root of `spread`, with its eigenvalues raised to 1.
    let slope = (sqrt(max(middle + gap, 1.0)) - 1.0) / max(2.0 * gap, 1e-20);
    let widened = mat2x2f(1.0, 0.0, 0.0, 1.0) * (1.0 - slope * (middle - gap)) + spread * slope;
    let derivatives = mat2x3f(weights[1], weights[2]) * inverted(steps) * widened;
    return mat3x3f(weights[0], derivatives[0], derivatives[1]);
}
