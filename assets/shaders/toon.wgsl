// Three flat tones, and a dark rim. Lower the rate: the outlines of objects stay sharp, and the steps between tones blur.
fn shade(at: Point) -> vec3f {
    let sunlight = saturate(dot(at.normal, at.to_sun)) * at.sun;
    let tone = 0.35 + 0.35 * step(0.05, sunlight) + 0.4 * step(0.5, sunlight);
    let rim = smoothstep(0.1, 0.2, dot(at.normal, at.to_eye));
    return at.base_color * tone * mix(0.3, 1.0, rim);
}
