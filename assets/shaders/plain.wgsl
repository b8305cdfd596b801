// Runs once for each texel of the atlas, and returns its light.
// `at` has light, position, normal, uv, to_eye, to_sun, sun, base_color, roughness, metallic and scene_size.
fn shade(at: Point) -> vec3f {
    return at.light;
}
