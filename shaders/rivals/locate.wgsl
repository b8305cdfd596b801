// Finds each pixel's place in the grid of its flat chart.
// import rivals/flat

var pixel_points_out: texture_storage_2d_array<rg32uint, write>;

fn located(pixel: vec2u, triangle: u32) -> vec2u {
    if tally.whole_screen != 0u { return (2u * pixel + 1u) * tally.scale; }
    // The rasterizer snaps corners, so a pixel can lie just outside its triangle.
    let weights = max(screen_weights(clip_corners(triangle), screen_to_ndc(vec2f(pixel) + 0.5))[0], vec3f(1e-30));
    let corners = mat3x2f(flat_corner(triangle, 0u), flat_corner(triangle, 1u), flat_corner(triangle, 2u));
    let point = vec2u(corners * (weights / dot(weights, vec3f(1.0))) * f32(2u * UNIT_SCALE));
    return clamp(point, vec2u(UNIT_SCALE), (2u * grid_size(triangle) - 1u) * UNIT_SCALE - 1u);
}

fn visit(pixel: vec3u, triangle: u32) {
    textureStore(pixel_points_out, pixel.xy, pixel.z, vec4u(located(pixel.xy, triangle), 0u, 0u));
}

@compute @workgroup_size(TILE, TILE)
fn locate_pixels(@builtin(global_invocation_id) pixel: vec3u) {
    visit_layers(pixel.xy);
}
