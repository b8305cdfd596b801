// Shading for charts that were laid flat ahead of time, rather than projected. A chart's unit square
// spans its rectangle from the first texel's centre to the last's, so no filter reaches outside it.
// import atlas/layout
// import rivals/prepared

// A row of pixels does not follow a row of the grid.
const LONG_RUNS = false;

// What `pixel_in_grid` returns, worked out once so that all passes agree to the last bit.
var pixel_points: texture_2d_array<u32>;

fn pixel_in_grid(mapping: vec4i, pixel: vec3u) -> vec2u {
    return textureLoad(pixel_points, pixel.xy, pixel.z, 0).xy;
}

// Only the filter's reach depends on it, which is bilinear.
fn box_scale(mapping: vec4i) -> vec2u {
    return vec2u(select(UNIT_SCALE, tally.scale, tally.whole_screen != 0u));
}

fn inverted(matrix: mat2x2f) -> mat2x2f {
    return mat2x2f(matrix[1].y, -matrix[0].y, -matrix[1].x, matrix[0].x) * (1.0 / determinant(matrix));
}

fn grid_size(triangle: u32) -> vec2u {
    let placement = box_placements[visible_triangles[triangle].chart];
    return select(placement.rect.zw, placement.rect.wz, placement.mapping.z != 0);
}

fn flat_corner(triangle: u32, corner: u32) -> vec2f {
    return 0.5 + triangle_points[scene_triangle(triangle)][corner] * vec2f(grid_size(triangle) - 1u);
}

// Homogeneous, as (x, y, 0, w).
fn grid_corner(triangle: u32, corner: u32, clip: vec4f) -> vec4f {
    if tally.whole_screen == 0u { return vec4f(flat_corner(triangle, corner), 0.0, 1.0); }
    return vec4f((clip.xy * vec2f(0.5, -0.5) + 0.5 * clip.w) * vec2f(frame.size) * texels_per_pixel(), 0.0, clip.w);
}

fn grid_corners(triangle: u32, clip: mat3x4f) -> mat3x4f {
    return mat3x4f(grid_corner(triangle, 0u, clip[0]), grid_corner(triangle, 1u, clip[1]), grid_corner(triangle, 2u, clip[2]));
}

// The whole triangle is drawn, on the screen or not.
@vertex
fn atlas_vertex(@builtin(vertex_index) index: u32) -> InAtlas {
    let triangle = index / 6u;
    let point = flat_corner(triangle, select(index % 6u, 0u, index % 6u >= 3u));
    return in_atlas(triangle, point_to_atlas(box_placements[visible_triangles[triangle].chart].mapping, point), 0.5, vec3f(1.0));
}

// A claimed texel lies off its triangle, or on one with holes: it shows what its claimant sees.
fn texel_weights(triangle: u32, clip: mat3x4f, site: Site) -> mat3x3f {
    var point = vec2f(site.cell) + 0.5;
    if site.claim != 0u { point = vec2f(pixel_in_grid(site.mapping, claimant(site.claim))) / f32(2u * UNIT_SCALE); }
    return at_least_a_pixel(barycentrics(screen_weights(grid_corners(triangle, clip), point), vec2f(frame.mip_scale)), clip);
}

// Widens a texel's steps in each direction in which they are shorter than a pixel. The atlas has no
// mipmaps, and textures would alias wherever it is finer than the screen.
fn at_least_a_pixel(weights: mat3x3f, clip: mat3x4f) -> mat3x3f {
    let seen = clip * weights;
    if seen[0].w <= 0.0 { return weights; }
    let ndc = seen[0].xy / seen[0].w;
    let to_pixels = vec2f(frame.size) * 0.5 / seen[0].w;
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

// For the census. Relative to the pixel's own place, for precision.
fn atlas_corners(pixel: vec3u, triangle: u32, clip: mat3x4f) -> mat3x3f {
    let corners = grid_corners(triangle, clip);
    let own = vec3f(vec2f(pixel_in_grid(vec4i(), pixel)) / f32(2u * UNIT_SCALE), 0.0);
    return mat3x3f(corners[0].xyw - own * corners[0].w, corners[1].xyw - own * corners[1].w, corners[2].xyw - own * corners[2].w);
}
