// A Gaussian blur in linear light, along rows and then columns, with a radius for each pixel.
// import effects/lens
// import shading/sky

var color: texture_2d<f32>;
// Light, and the signed radius.
var blur_in: texture_2d<f32>;
var blur_out: texture_storage_2d<rgba16float, write>;
var color_out: texture_storage_2d<rgba8unorm, write>;

@compute @workgroup_size(TILE, TILE)
fn measure_blur(@builtin(global_invocation_id) pixel: vec3u) {
    if any(pixel.xy >= frame.size) { return; }
    textureStore(blur_out, pixel.xy, vec4f(from_srgb(textureLoad(color, pixel.xy, 0).rgb), blur_radius(pixel.xy)));
}

// Each tap spreads by its own radius, except that what lies behind a pixel cannot spread over it.
// The radius that comes out is the mean of what went in, so that the second pass carries on the first.
fn blurred(pixel: vec2u, axis: vec2i) -> vec4f {
    let own = textureLoad(blur_in, pixel, 0).a;
    let reach = i32(ceil(lens.max_radius));
    var sum = vec4f(0.0);
    var total = 0.0;
    for (var step = -reach; step <= reach; step++) {
        let tap = textureLoad(blur_in, clamp(vec2i(pixel) + step * axis, vec2i(0), vec2i(frame.size) - 1), 0);
        let radius = max(select(abs(tap.a), min(abs(tap.a), abs(own)), tap.a > own), 0.4);
        let deviations = 2.0 * f32(step) / radius;
        let weight = exp(-0.5 * deviations * deviations) / radius;
        sum += weight * tap;
        total += weight;
    }
    return sum / total;
}

@compute @workgroup_size(TILE, TILE)
fn blur_rows(@builtin(global_invocation_id) pixel: vec3u) {
    if any(pixel.xy >= frame.size) { return; }
    textureStore(blur_out, pixel.xy, blurred(pixel.xy, vec2i(1, 0)));
}

@compute @workgroup_size(TILE, TILE)
fn blur_columns(@builtin(global_invocation_id) pixel: vec3u) {
    if any(pixel.xy >= frame.size) { return; }
    textureStore(color_out, pixel.xy, vec4f(to_srgb(blurred(pixel.xy, vec2i(0, 1)).rgb), 1.0));
}
