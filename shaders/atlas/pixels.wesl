// The visibility buffer: a triangle's ID and a depth for each pixel and layer, or 0 for the background.
// Layer 0 holds what is opaque; each further layer is the nearest BLEND surface behind the layer before.
// With several samples a pixel, layer 0 holds the first, and the others follow the last of those layers.

@group(0) @binding(20) var pixel_ids: texture_2d_array<u32>;
@group(0) @binding(21) var pixel_depths: texture_depth_2d_array;
override LAYERS: u32;
override SAMPLES: u32;

// From the pixel's centre, as `SAMPLE_OFFSETS` in src/gpu_scene/depth.rs has them.
const SAMPLE_COLUMNS = vec4f(-0.125, 0.375, -0.375, 0.125);
const SAMPLE_ROWS = vec4f(-0.375, -0.125, 0.125, 0.375);

// Pixels of a row that one invocation takes; the smallest cell is a multiple.
override PIXEL_RUN: u32;

// A pixel is x, y and layer.
fn id_at(pixel: vec3u) -> u32 {
    return textureLoad(pixel_ids, pixel.xy, pixel.z, 0).x;
}

fn layers_and_samples() -> u32 {
    return LAYERS + SAMPLES - 1u;
}

fn sample_layer(sample: u32) -> u32 {
    return select(LAYERS + sample - 1u, 0u, sample == 0u);
}

// The point of the screen at which the visibility of this layer was found.
fn seen_point(pixel: vec3u) -> vec2f {
    let sample = max(pixel.z + 1u, LAYERS) - LAYERS;
    let is_moved = SAMPLES > 1u && (pixel.z == 0u || pixel.z >= LAYERS);
    return vec2f(pixel.xy) + 0.5 + select(vec2f(0.0), vec2f(SAMPLE_COLUMNS[sample], SAMPLE_ROWS[sample]), is_moved);
}

// Whether this is a further sample on the first one's triangle, and so takes that one's colour.
fn repeats_first_sample(pixel: vec3u) -> bool {
    return SAMPLES > 1u && pixel.z >= LAYERS && id_at(pixel) == id_at(vec3u(pixel.xy, 0u));
}
