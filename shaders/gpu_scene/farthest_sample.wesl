// As `farthest_layer.wesl`, for forward rendering.
// Reads: its multisampled depth.
// Writes: the farthest of each pixel's samples.

@group(0) @binding(200) var sample_depths: texture_depth_multisampled_2d;

@fragment
fn farthest_of_samples(@builtin(position) pixel: vec4f) -> @builtin(frag_depth) f32 {
    let at = vec2u(pixel.xy);
    let first = min(textureLoad(sample_depths, at, 0), textureLoad(sample_depths, at, 1));
    return min(first, min(textureLoad(sample_depths, at, 2), textureLoad(sample_depths, at, 3)));
}
