// Depth peeling for BLEND surfaces, which the paper does not have.

import package::gpu_scene::alpha::{Tested, fragment_alpha};
import package::gpu_scene::material::material;

@group(0) @binding(68) var<uniform> peeled_layer: u32;
@group(0) @binding(69) var opaque_depth: texture_depth_2d;
@group(0) @binding(70) var nearer_depth: texture_depth_2d;

// `drawn` says whether a fragment at the very depth of the layer before has been drawn already.
fn is_peeled(fragment: Tested, drawn: bool) -> bool {
    let pixel = vec2u(fragment.position.xy);
    let depth = fragment.position.z;
    let nearer = textureLoad(nearer_depth, pixel, 0);
    let passed = peeled_layer > 1u && (depth > nearer || (depth == nearer && drawn));
    return fragment_alpha(fragment) < material.cutoff || depth < textureLoad(opaque_depth, pixel, 0) || passed;
}
