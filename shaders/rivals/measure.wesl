// Stage 3 for patches (Mueller et al. 2018) and flat meshlets: how many texels each needs along the sides of its unit square.
// Reads: the visible triangles, and where their corners lie in their patches.
// Writes: a box of that many texels for each patch.

import package::atlas::blinn::crosses_near_plane;
import package::atlas::bounds::boxes_overflow;
import package::atlas::geometry::indexed_triangle;
import package::atlas::grid::UNIT_SCALE;
import package::atlas::growing::grow_box;
import package::atlas::shape::atlas_shape;
import package::atlas::view::ndc_to_screen;
import package::atlas::visible::{clip_corners, visible_count, visible_triangles};
import package::gpu::vectors::inverted;
import package::gpu::work::{LIST, list_item};

// As `triangle_points` of a flat chart. A meshlet's are without its map's distortion, or one squeezed triangle would size it.
@group(0) @binding(200) var<storage> patch_points: array<mat3x2f>;

const LARGEST_SIDE = vec2f(65535.0);

fn projected_sides(triangle: u32) -> vec2f {
    let clip = clip_corners(triangle);
    // An edge that passes the eye has no length on the screen.
    if crosses_near_plane(clip) { return LARGEST_SIDE; }
    let origin = ndc_to_screen(clip[0].xy / clip[0].w);
    let edges = mat2x2f(ndc_to_screen(clip[1].xy / clip[1].w) - origin, ndc_to_screen(clip[2].xy / clip[2].w) - origin);
    let points = patch_points[indexed_triangle(visible_triangles[triangle].id, visible_triangles[triangle].draw)];
    let sides = edges * inverted(mat2x2f(points[1] - points[0], points[2] - points[0]));
    return min(vec2f(length(sides[0]), length(sides[1])), LARGEST_SIDE);
}

@compute @workgroup_size(LIST)
fn measure_patches(@builtin(global_invocation_id) invocation: vec3u) {
    let triangle = list_item(invocation);
    if triangle >= visible_count.total || boxes_overflow() { return; }
    // The packer rounds up; this makes it the nearest power of two, which leaves room for larger superblocks.
    let texels = projected_sides(triangle) * f32(atlas_shape.rate) / f32(UNIT_SCALE) * sqrt(0.5);
    // Half a texel of border on each side.
    let size = max(vec2u(ceil(texels)), vec2u(1u)) + 1u;
    grow_box(visible_triangles[triangle].chart, vec4u(0u, 0u, size));
}
