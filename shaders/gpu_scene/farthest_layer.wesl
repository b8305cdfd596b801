// With several samples a pixel, a BLEND surface is hidden only if all of them are nearer. Not in the paper.
// Reads: the samples' depths in the visibility buffer.
// Writes: the farthest.

import package::atlas::pixels::{SAMPLES, pixel_depths, sample_layer};

@fragment
fn farthest_of_layers(@builtin(position) pixel: vec4f) -> @builtin(frag_depth) f32 {
    var farthest = 1.0;
    for (var sample = 0u; sample < SAMPLES; sample++) {
        farthest = min(farthest, textureLoad(pixel_depths, vec2u(pixel.xy), sample_layer(sample), 0));
    }
    return farthest;
}
