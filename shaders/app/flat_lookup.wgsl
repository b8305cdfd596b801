// The same for the rivals whose charts are laid flat rather than projected.
// import app/lookup
// import rivals/flat

fn atlas_point(pixel: vec3u, triangle: u32, screen: vec2f) -> vec2f {
    let clip = clip_corners(triangle);
    let point = grid_corners(triangle, clip) * max(screen_weights(clip, screen_to_ndc(screen))[0], vec3f(1e-30));
    return point_to_atlas(box_placements[box_at(pixel, triangle)].mapping, point.xy / point.w);
}
