// Which texels a pixel reads: those under a square of one texel or one pixel, whichever is larger.
// That is bilinear filtering up to a scale of 1, and an area average above it.
// import atlas/layout

struct Footprint {
    // In the sampling grid.
    first: vec2i,
    // Weights of three columns and three rows; the third is zero without OVERSHADED.
    x: vec3f,
    y: vec3f,
}

fn footprint(mapping: vec4i, pixel: vec3u) -> Footprint {
    // In halves of the fixed-point unit, moved by a texel to stay positive.
    const TEXEL = 2u * UNIT_SCALE;
    let reach = max(box_scale(mapping), vec2u(UNIT_SCALE));
    let low = pixel_in_grid(mapping, pixel) + TEXEL - reach;
    let first = TEXEL - low % TEXEL;
    let second = min(2u * reach - first, vec2u(TEXEL));
    let third = 2u * reach - first - second;
    let width = vec2f(2u * reach);
    return Footprint(
        vec2i(low / TEXEL) - 1,
        vec3f(vec3u(first.x, second.x, third.x)) / width.x,
        vec3f(vec3u(first.y, second.y, third.y)) / width.y,
    );
}
