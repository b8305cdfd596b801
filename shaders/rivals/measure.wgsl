// Stage 3 for patches: how many texels each needs along the sides of its unit square.
// import atlas/boxes
// import rivals/prepared

const LARGEST_SIDE = vec2f(65535.0);

fn projected_sides(triangle: u32) -> vec2f {
    let clip = clip_corners(triangle);
    // An edge that passes the eye has no length on the screen.
    if crosses_near_plane(clip) { return LARGEST_SIDE; }
    let origin = ndc_to_screen(clip[0].xy / clip[0].w);
    let edges = mat2x2f(ndc_to_screen(clip[1].xy / clip[1].w) - origin, ndc_to_screen(clip[2].xy / clip[2].w) - origin);
    let points = triangle_points[scene_triangle(triangle)];
    let sides = edges * inverted(mat2x2f(points[1] - points[0], points[2] - points[0]));
    return min(vec2f(length(sides[0]), length(sides[1])), LARGEST_SIDE);
}

@compute @workgroup_size(LIST)
fn measure_patches(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= tally.visible || boxes_overflow() { return; }
    // The packer rounds up; this makes it the nearest power of two, which leaves room for larger superblocks.
    let texels = projected_sides(triangle) * f32(frame.rate) / f32(UNIT_SCALE) * sqrt(0.5);
    // Half a texel of border on each side.
    let size = max(vec2u(ceil(texels)), vec2u(1u)) + 1u;
    grow_side(2u * visible_triangles[triangle].chart, size.x);
    grow_side(2u * visible_triangles[triangle].chart + 1u, size.y);
}
