// Makes a mipmap level from the one above it, with a box filter.
// import gpu/work

var larger_level: texture_2d<f32>;

// How much of the texel at `place` comes from each of three larger texels along one axis. On an odd
// side a texel covers a little more than two, and dropping the rest would shift the image.
fn shares(place: u32, larger: u32) -> vec3f {
    if larger % 2u == 0u || larger == 1u { return vec3f(0.5, 0.5, 0.0); }
    let smaller = larger / 2u;
    return vec3f(f32(smaller - place), f32(smaller), f32(place + 1u)) / f32(larger);
}

@fragment
fn halve(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let size = textureDimensions(larger_level);
    let place = vec2u(position.xy);
    let across = shares(place.x, size.x);
    let down = shares(place.y, size.y);
    var sum = vec4f(0.0);
    var total = 0.0;
    for (var tap = 0u; tap < TAPS * TAPS; tap++) {
        let offset = vec2u(tap % TAPS, tap / TAPS);
        let texel = textureLoad(larger_level, min(2u * place + offset, size - 1u), 0);
        let share = across[offset.x] * down[offset.y];
        // The colour under transparent texels is often black, and would darken the outline.
        let weight = share * select(1.0, texel.a + 1e-4, WEIGH_BY_ALPHA);
        sum += vec4f(texel.rgb * weight, texel.a * share);
        total += weight;
    }
    return vec4f(sum.rgb / total, sum.a);
}
