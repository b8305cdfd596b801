// Shows the reused pixels in green. Not in the paper.
// Reads: the frame and the known colours.
// Writes: a tinted copy of the frame.

import package::gpu::work::TILE;
import package::texels::known_colors::known_color_at;

@group(0) @binding(200) var plain_color: texture_2d<f32>;
@group(0) @binding(201) var tinted_out: texture_storage_2d<rgba8unorm, write>;

@compute @workgroup_size(TILE, TILE)
fn tint_reused(@builtin(global_invocation_id) pixel: vec3u) {
    if any(pixel.xy >= textureDimensions(plain_color)) { return; }
    let color = textureLoad(plain_color, pixel.xy, 0);
    textureStore(tinted_out, pixel.xy, mix(color, vec4f(0.1, 0.8, 0.35, 1.0), 0.45 * known_color_at(pixel).a));
}
