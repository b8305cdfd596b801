// Reverse reprojection caching (Nehab et al. 2007): reads pixels from the frame before, where the
// depths agree. Each of the four taps is tested, which keeps edges from bleeding.
// import reuse/lookup
// import shading/filter

var plain_color: texture_2d<f32>;

// The frame holds what blends mixed with what lies behind it, and they cannot be told apart again.
fn is_veiled(pixel: vec2u) -> bool {
    return LAYERS > 1u && id_at(vec3u(pixel, min(1u, LAYERS - 1u))) != 0u;
}

fn kept_color(id: u32, screen: vec2f, depth: f32) -> vec4f {
    let weights = bilinear_weights(fract(screen - 0.5));
    var sum = vec4f(0.0);
    for (var tap = 0; tap < 4; tap++) {
        let pixel = min(vec2u(max(screen - 0.5 + vec2f(vec2i(tap % 2, tap / 2)), vec2f(0.0))), frame.size - 1u);
        if lies_at_depth(pixel, depth) && !is_veiled(pixel) {
            sum += vec4f(textureLoad(plain_color, pixel, 0).rgb, 1.0) * weights[tap];
        }
    }
    // A sliver of a tap says little about the pixel.
    return select(vec4f(0.0), sum, sum.a > 0.25);
}
