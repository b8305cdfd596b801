// A costly material, which is where an atlas pays. Raise OCTAVES, and compare the frame's time at two rates.
const OCTAVES = 24;

fn waves(point: vec3f) -> f32 {
    var sum = 0.0;
    var turned = point;
    for (var octave = 1; octave <= OCTAVES; octave++) {
        sum += sin(turned.x + 1.7 * sin(turned.y + turned.z)) / f32(octave);
        turned = 1.12 * vec3f(0.6 * turned.y - 0.8 * turned.z, 0.8 * turned.y + 0.6 * turned.z, turned.x);
    }
    return sum;
}

fn shade(at: Point) -> vec3f {
    let point = at.position * (60.0 / at.scene_size);
    let vein = smoothstep(0.0, 0.5, abs(sin(point.x + point.y + 2.0 * waves(point))));
    let lighting = 0.45 + 0.15 * at.normal.y + 0.6 * at.sun * saturate(dot(at.normal, at.to_sun));
    return mix(vec3f(0.05, 0.16, 0.14), vec3f(0.9, 0.88, 0.82), vein) * lighting;
}
