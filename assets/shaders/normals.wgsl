// The normal as a colour. Zoom into the atlas to see which way each chart faces.
fn shade(at: Point) -> vec3f {
    let color = 0.5 + 0.5 * at.normal;
    return color * color;
}
