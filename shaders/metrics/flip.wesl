// LDR FLIP (Andersson et al. 2020), the paper's measure of error (section 6), with separable filters.
// Reads: two pictures.
// Writes: a map of the error, and its sum for each row.
//
// The filters are linear, so the passes carry the reference and the test's difference from it. Half
// floats then lose nothing where the pictures nearly agree.

import package::gpu::srgb::from_srgb;
import package::gpu::work::TILE;
import package::metrics::records::FlipKernels;

@group(0) @binding(200) var<uniform> flip_kernels: FlipKernels;
@group(0) @binding(201) var flip_reference: texture_2d<f32>;
@group(0) @binding(202) var flip_test: texture_2d<f32>;

// Opponent colours: luminance, red-green and yellow-blue.
@group(0) @binding(203) var opponent_base: texture_2d<f32>;
@group(0) @binding(204) var opponent_change: texture_2d<f32>;
@group(0) @binding(205) var opponent_base_out: texture_storage_2d<rgba16float, write>;
@group(0) @binding(206) var opponent_change_out: texture_storage_2d<rgba16float, write>;
// After the horizontal pass. Layers: the blurred colours' base and change, then the features'.
@group(0) @binding(207) var flip_rows: texture_2d_array<f32>;
@group(0) @binding(208) var flip_rows_out: texture_storage_2d_array<rgba16float, write>;
@group(0) @binding(209) var flip_map_out: texture_storage_2d<rgba8unorm, write>;
// A sum for each row, in 65,535ths.
@group(0) @binding(210) var<storage, read_write> flip_sums: array<atomic<u32>>;

// Three deviations of the widest filter.
const FLIP_RADIUS = 10u;

// Linear sRGB to XYZ over D65 white, and back. The vector goes on the left.
const TO_XYZ = mat3x3f(0.433940, 0.376237, 0.189823, 0.212656, 0.715158, 0.072186, 0.017754, 0.109461, 0.872785);
const FROM_XYZ = mat3x3f(3.080344, -1.537399, -0.542945, -0.921178, 1.875930, 0.045248, 0.052881, -0.204011, 1.151130);

fn opponent(srgb: vec3f) -> vec4f {
    let xyz = from_srgb(srgb) * TO_XYZ;
    return vec4f(xyz.y, xyz.x - xyz.y, xyz.y - xyz.z, 0.0);
}

@compute @workgroup_size(TILE, TILE)
fn to_opponent(@builtin(global_invocation_id) pixel: vec3u) {
    if any(pixel.xy >= textureDimensions(flip_reference)) { return; }
    let base = opponent(textureLoad(flip_reference, pixel.xy, 0).rgb);
    textureStore(opponent_base_out, pixel.xy, base);
    textureStore(opponent_change_out, pixel.xy, opponent(textureLoad(flip_test, pixel.xy, 0).rgb) - base);
}

@compute @workgroup_size(TILE, TILE)
fn filter_rows(@builtin(global_invocation_id) pixel: vec3u) {
    let size = textureDimensions(opponent_base);
    if any(pixel.xy >= size) { return; }
    var sums: mat4x4f;
    for (var tap = 0u; tap <= 2u * FLIP_RADIUS; tap++) {
        let at = vec2u(clamp(pixel.x + tap, FLIP_RADIUS, size.x - 1u + FLIP_RADIUS) - FLIP_RADIUS, pixel.y);
        let base = textureLoad(opponent_base, at, 0);
        let change = textureLoad(opponent_change, at, 0);
        let color = flip_kernels.color[tap];
        let feature = flip_kernels.feature[tap];
        sums += mat4x4f(base.xyzz * color, change.xyzz * color, base.x * feature, change.x * feature);
    }
    textureStore(flip_rows_out, pixel.xy, 0, sums[0]);
    textureStore(flip_rows_out, pixel.xy, 1, sums[1]);
    textureStore(flip_rows_out, pixel.xy, 2, sums[2]);
    textureStore(flip_rows_out, pixel.xy, 3, sums[3]);
}

// L*a*b*, with chroma weakened in the dark (the Hunt effect).
fn perceived(linear: vec3f) -> vec3f {
    const KNEE = 6.0 / 29.0;
    let xyz = saturate(linear) * TO_XYZ;
    let curved = select(xyz / (3.0 * KNEE * KNEE) + 4.0 / 29.0, pow(xyz + 1e-20, vec3f(1.0 / 3.0)), xyz > vec3f(KNEE * KNEE * KNEE));
    let lightness = 116.0 * curved.y - 16.0;
    return vec3f(lightness, vec2f(5.0, 2.0) * (curved.xy - curved.yz) * lightness);
}

fn blurred_color(sums: vec4f) -> vec3f {
    return perceived(vec3f(sums.x + sums.y, sums.x, sums.x - sums.z - sums.w) * FROM_XYZ);
}

fn color_distance(a: vec3f, b: vec3f) -> f32 {
    return pow(abs(a.x - b.x) + distance(a.yz, b.yz) + 1e-20, 0.7);
}

fn color_error(base: vec4f, change: vec4f) -> f32 {
    let largest = color_distance(perceived(vec3f(0.0, 1.0, 0.0)), perceived(vec3f(0.0, 0.0, 1.0)));
    let share = color_distance(blurred_color(base), blurred_color(base + change)) / largest;
    return select(0.95 + (share - 0.4) * 0.05 / 0.6, share * 0.95 / 0.4, share < 0.4);
}

// Each argument is the edge response in x and y, then the point response.
fn feature_error(base: vec4f, change: vec4f) -> f32 {
    let test = base + change;
    let gaps = abs(vec2f(length(base.xy) - length(test.xy), length(base.zw) - length(test.zw)));
    return sqrt(max(gaps.x, gaps.y) / sqrt(2.0));
}

// Black, through purple and orange, to pale yellow.
fn heat(error: f32) -> vec3f {
    var color = mix(vec3f(0.0, 0.0, 0.02), vec3f(0.33, 0.07, 0.49), saturate(4.0 * error));
    color = mix(color, vec3f(0.72, 0.21, 0.47), saturate(4.0 * error - 1.0));
    color = mix(color, vec3f(0.98, 0.53, 0.38), saturate(4.0 * error - 2.0));
    return mix(color, vec3f(0.99, 0.99, 0.75), saturate(4.0 * error - 3.0));
}

@compute @workgroup_size(TILE, TILE)
fn filter_columns(@builtin(global_invocation_id) pixel: vec3u) {
    let size = textureDimensions(flip_rows);
    if any(pixel.xy >= size) { return; }
    var sums: mat4x4f;
    for (var tap = 0u; tap <= 2u * FLIP_RADIUS; tap++) {
        let at = vec2u(pixel.x, clamp(pixel.y + tap, FLIP_RADIUS, size.y - 1u + FLIP_RADIUS) - FLIP_RADIUS);
        let color = flip_kernels.color[tap];
        let feature = flip_kernels.feature[tap].xyxz;
        sums += mat4x4f(
            textureLoad(flip_rows, at, 0, 0) * color, textureLoad(flip_rows, at, 1, 0) * color,
            textureLoad(flip_rows, at, 2, 0).yxzx * feature, textureLoad(flip_rows, at, 3, 0).yxzx * feature,
        );
    }
    let error = pow(color_error(sums[0], sums[1]), 1.0 - feature_error(sums[2], sums[3]));
    textureStore(flip_map_out, pixel.xy, vec4f(heat(error), 1.0));
    atomicAdd(&flip_sums[pixel.y], u32(saturate(error) * 65535.0 + 0.5));
}
