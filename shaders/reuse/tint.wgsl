// Shows the reused pixels in green.
// import gpu/work
// import shading/given

var plain_color: texture_2d<f32>;
var color_out: texture_storage_2d<rgba8unorm, write>;

@compute @workgroup_size(TILE, TILE)
fn tint_reused(@builtin(global_invocation_id) pixel: vec3u) {
    if any(pixel.xy >= textureDimensions(plain_color)) { return; }
    let color = textureLoad(plain_color, pixel.xy, 0);
    textureStore(color_out, pixel.xy, mix(color, vec4f(0.1, 0.8, 0.35, 1.0), 0.45 * given_at(pixel).a));
}
