// Works out each triangle's normal and kind once, since every pixel of every view asks for them. Not in the paper.
// Reads: the geometry.
// Writes: what `atlas/key_views.wesl` declares as `triangle_normals`.

import package::atlas::geometry::{draw_of, draw_transform, geometry_shape, scene_draws, triangle_corners, vertex_position};
import package::gpu::vectors::unit_or;
import package::gpu::work::{LIST, list_item};
import package::multiview::surface_key::{kind_of, pack_triangle};

@group(0) @binding(200) var<storage, read_write> triangle_normals_out: array<u32>;

@compute @workgroup_size(LIST)
fn find_normals(@builtin(global_invocation_id) invocation: vec3u) {
    let number = list_item(invocation);
    if number >= geometry_shape.solid_triangles + geometry_shape.blended_triangles { return; }
    let draw = draw_of(number);
    let corners = triangle_corners(number, draw);
    let transform = draw_transform(draw);
    let origin = vertex_position(corners.x);
    let to_second = vec4f(vertex_position(corners.y) - origin, 0.0) * transform;
    let to_third = vec4f(vertex_position(corners.z) - origin, 0.0) * transform;
    let kind = kind_of(scene_draws[draw].material, number >= geometry_shape.solid_triangles);
    triangle_normals_out[number] = pack_triangle(unit_or(cross(to_second, to_third), vec3f(0.0, 1.0, 0.0)), kind);
}
