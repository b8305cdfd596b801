// The paper's reconstruction at an edge (appendix A), as arithmetic on four colours.

fn bilinear_weights(fraction: vec2f) -> vec4f {
    return vec4f(1.0 - fraction.x, fraction.x, 1.0 - fraction.x, fraction.x) * vec4f(1.0 - fraction.yy, fraction.yy);
}

// The paper's reconstruction from 0 to 4 valid texels, in reading order.
fn from_valid_texels(colors: mat4x4f, valid: vec4f, fraction: vec2f) -> vec4f {
    let count = dot(valid, vec4f(1.0));
    if count == 0.0 { return colors * bilinear_weights(step(vec2f(0.5), fraction)); }
    let weights = bilinear_weights(fraction);
    if count == 3.0 {
        // The plane through the three stands in for the fourth, within their range.
        let missing = 1.0 - valid;
        let planar = weights * valid + dot(weights, missing) * (valid - 2.0 * missing.wzyx);
        let mean = colors * valid / 3.0;
        let a = mix(mean, colors[0], valid.x);
        let b = mix(mean, colors[1], valid.y);
        let c = mix(mean, colors[2], valid.z);
        let d = mix(mean, colors[3], valid.w);
        return clamp(colors * planar, min(min(a, b), min(c, d)), max(max(a, b), max(c, d)));
    }
    // Along a diagonal, the position projected onto it.
    let diagonal = count == 2.0 && valid.x == valid.w;
    let along = vec4f(2.0 - fraction.x - fraction.y, 1.0 + fraction.x - fraction.y, 1.0 - fraction.x + fraction.y, fraction.x + fraction.y);
    let kept = (select(weights, along, diagonal) + 1e-6) * valid;
    return colors * kept / dot(kept, vec4f(1.0));
}
