// Scales a smaller picture up bilinearly: the plain rival of a reduced rate (paper, section 6.2).
// Reads: that picture.
// Writes: the render target, which is `upsampled_size` large.

@group(0) @binding(200) var reduced_color: texture_2d<f32>;
@group(0) @binding(201) var upsampler: sampler;
@group(0) @binding(202) var<uniform> upsampled_size: vec2u;

@fragment
fn upsample(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    return textureSampleLevel(reduced_color, upsampler, pixel.xy / vec2f(upsampled_size), 0.0);
}
