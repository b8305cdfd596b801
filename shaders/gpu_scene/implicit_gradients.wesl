// Texture sampling in a fragment shader, where the GPU finds the gradients itself. That is quicker than being
// given them, so forward rendering and the alpha tests do it. The flag IMPLICIT_GRADIENTS is on for a pass that
// is given this module.

import package::atlas::view::view;

// Whether `view.mip_scale` differs from 1.
override BIASED: bool;

fn sample_implicitly(image: texture_2d<f32>, filtering: sampler, uv: vec2f) -> vec4f {
    if BIASED { return textureSampleBias(image, filtering, uv, log2(view.mip_scale)); }
    return textureSample(image, filtering, uv);
}
