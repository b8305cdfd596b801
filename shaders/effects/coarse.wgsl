// Draws the opaque layer from the small atlas, with the share that each pixel takes from it.
// import effects/lens
// import shading/filter

var given_out: texture_storage_2d<rgba8unorm, write>;

@compute @workgroup_size(TILE, TILE)
fn resolve_coarse(@builtin(global_invocation_id) pixel: vec3u) {
    if any(pixel.xy >= frame.size) { return; }
    let triangle = triangle_at(pixel);
    var given = vec4f(0.0);
    if triangle != NOTHING {
        let share = smoothstep(0.7, 0.95, abs(blur_radius(pixel.xy)) / lens.max_radius);
        given = vec4f(filtered(pixel, reader_of(pixel, triangle)).rgb, share);
    }
    textureStore(given_out, pixel.xy, given);
}
