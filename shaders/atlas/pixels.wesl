// The visibility buffer: a triangle's ID and a depth for each pixel and layer, or 0 for the background.
// Layer 0 holds what is opaque; each further layer is the nearest BLEND surface behind the layer before.

@group(0) @binding(20) var pixel_ids: texture_2d_array<u32>;
@group(0) @binding(21) var pixel_depths: texture_depth_2d_array;
override LAYERS: u32;

// Pixels of a row that one invocation takes; the smallest cell is a multiple.
override PIXEL_RUN: u32;

// A pixel is x, y and layer.
fn id_at(pixel: vec3u) -> u32 {
    return textureLoad(pixel_ids, pixel.xy, pixel.z, 0).x;
}
