// Where a point of a visible triangle lies in the atlas.
// import atlas/layout

// `screen` lies in `pixel`, and the result is in texels.
fn atlas_point(pixel: vec3u, triangle: u32, screen: vec2f) -> vec2f {
    return screen_to_atlas(box_placements[box_at(pixel, triangle)].mapping, screen);
}
