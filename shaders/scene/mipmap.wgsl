// Makes a mipmap level from the one above it.
// import gpu/work

var larger_level: texture_2d<f32>;

@fragment
fn halve(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let last = textureDimensions(larger_level) - 1u;
    let low = min(vec2u(position.xy) * 2u, last);
    let high = min(low + 1u, last);
    let texels = mat4x4f(
        textureLoad(larger_level, low, 0),
        textureLoad(larger_level, vec2u(high.x, low.y), 0),
        textureLoad(larger_level, vec2u(low.x, high.y), 0),
        textureLoad(larger_level, high, 0),
    );
    let mean = texels * vec4f(0.25);
    if !WEIGH_BY_ALPHA { return mean; }
    // The colour under transparent texels is often black, and would darken the outline.
    let weights = vec4f(texels[0].a, texels[1].a, texels[2].a, texels[3].a) + 1e-4;
    return vec4f((texels * weights).rgb / dot(weights, vec4f(1.0)), mean.a);
}
