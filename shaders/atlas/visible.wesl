// What stage 1 leaves behind: the triangles that cover a pixel, as a compact list in the order of their IDs.

import package::atlas::geometry::{draw_transform, to_world, vertex_position};
import package::atlas::pixels::id_at;
import package::atlas::records::VisibleTriangle;
import package::atlas::triangle_view::project_corners;
import package::gpu::bit_set::member_rank;
import package::gpu::records::Count;
import package::gpu::work::NOTHING;

@group(0) @binding(27) var<uniform> visible_count: Count;
// The set of the visible IDs.
@group(0) @binding(28) var<storage> triangle_ranks: array<vec2u>;
@group(0) @binding(29) var<storage> visible_triangles: array<VisibleTriangle>;

// An index into `visible_triangles`.
fn visible_index(id: u32) -> u32 {
    return member_rank(triangle_ranks[id / 32u], id);
}

fn triangle_at(pixel: vec3u) -> u32 {
    let id = id_at(pixel);
    return select(visible_index(id), NOTHING, id == 0u);
}

fn clip_corners(triangle: u32) -> mat3x4f {
    let corners = visible_triangles[triangle].corners;
    let transform = draw_transform(visible_triangles[triangle].draw);
    return project_corners(visible_triangles[triangle].id, mat3x3f(
        to_world(transform, vertex_position(corners.x)),
        to_world(transform, vertex_position(corners.y)),
        to_world(transform, vertex_position(corners.z)),
    ));
}

// Columns: barycentrics at `ndc` before normalizing, which are linear on the screen, and their
// derivatives along x and y. This holds with corners behind the camera too.
fn screen_weights(clip: mat3x4f, ndc: vec2f) -> mat3x3f {
    let rows = transpose(clip);
    // Centred on the sample, so that a small, distant triangle loses no precision.
    let x = rows[0] - ndc.x * rows[3];
    let y = rows[1] - ndc.y * rows[3];
    let weights = cross(x, y);
    return mat3x3f(weights, cross(y, rows[3]), cross(rows[3], x)) * sign(dot(weights, rows[3]));
}
