// Generated from src/bake/records.rs. Edit that, and build with FASTATLAS_WRITE_RECORDS=1.

// A piece of a triangle, at its place in a baked texture.
struct PlacedPiece {
    // The whole triangle's vertices, and its draw.
    corners: vec3u,
    draw: u32,
    // Its chart's box: x, y, width and height in texels.
    rect: vec4u,
    // The eye that it is charted for.
    eye: vec3f,
    material: u32,
    // For each of its corners: where that lies in the texture.
    first_texel: vec2f,
    second_texel: vec2f,
    third_texel: vec2f,
    // For each of its corners: the weights of the triangle's second and third vertices.
    first_weights: vec2f,
    second_weights: vec2f,
    third_weights: vec2f,
    // For each of its corners: from 0, far from that eye, to 1.
    nearness: vec3f,
    padding: u32,
}
