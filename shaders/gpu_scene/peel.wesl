// Depth peeling for BLEND surfaces, which the paper does not have.
// Reads: the material's alpha, and the depths of the opaque layer and of the layer before.
// Writes: the next layer's depth, and perhaps its IDs.

import package::atlas::geometry::geometry_shape;
import package::gpu_scene::alpha::{Tested, fragment_alpha};
import package::gpu_scene::material::material;

@group(0) @binding(200) var<uniform> peeled_layer: u32;
@group(0) @binding(201) var opaque_depth: texture_depth_2d;
@group(0) @binding(202) var nearer_depth: texture_depth_2d;

fn is_peeled(position: vec4f) -> bool {
    let pixel = vec2u(position.xy);
    let hidden = position.z < textureLoad(opaque_depth, pixel, 0);
    return hidden || (peeled_layer > 1u && position.z >= textureLoad(nearer_depth, pixel, 0));
}

// Each layer has its own copy of the BLEND triangles, so that a chart never hides part of itself.
@fragment
fn write_blended_id(fragment: Tested) -> @location(0) u32 {
    if fragment_alpha(fragment) < material.cutoff || is_peeled(fragment.position) { discard; }
    return fragment.id + (peeled_layer - 1u) * geometry_shape.blended_triangles;
}

@fragment
fn test_blend(fragment: Tested) {
    if fragment_alpha(fragment) < material.cutoff || is_peeled(fragment.position) { discard; }
}
