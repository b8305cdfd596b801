// A point on a triangle of a glTF scene, from its barycentrics.

import package::atlas::geometry::{MIRRORED, draw_transform, to_world};
import package::atlas::view::view;
import package::gpu::vectors::unit_or;
import package::gpu_scene::material::Uvs;
import package::gpu_scene::surface::{Surface, curvature_of, instance_color, mean_scale, world_normal, world_tangent};
import package::gpu_scene::vertex::{Vertex, unpack_color, unpack_direction};
import package::gpu_scene::vertices::scene_vertices;

struct WorldTriangle {
    a: Vertex,
    b: Vertex,
    c: Vertex,
    transform: mat3x4f,
    // Its draw's.
    flags: u32,
    // The columns are its corners.
    world: mat3x3f,
}

fn world_triangle(corners: vec3u, draw: u32, flags: u32) -> WorldTriangle {
    let transform = draw_transform(draw);
    let a = scene_vertices[corners.x];
    let b = scene_vertices[corners.y];
    let c = scene_vertices[corners.z];
    return WorldTriangle(a, b, c, transform, flags, mat3x3f(to_world(transform, a.position), to_world(transform, b.position), to_world(transform, c.position)));
}

// Highlights follow the camera's eye wherever that sees the surface about as squarely as the chart's own eye does, so
// that they do not jump from one eye's chart to the next.
fn shading_eye(own: vec4f, position: vec3f, normal: vec3f) -> vec4f {
    return select(own, view.eye, dot(normal, view.eye.xyz - position) / dot(normal, own.xyz - position) > 0.5);
}

// The columns of `weights` are the barycentrics, and their change from texel to texel along each axis. `eye` is that of
// the triangle's chart, which `is_one_of_many` unless it is the camera's.
fn surface_on(triangle: WorldTriangle, weights: mat3x3f, eye: vec4f, is_one_of_many: bool) -> Surface {
    let a = triangle.a;
    let b = triangle.b;
    let c = triangle.c;
    let transform = triangle.transform;
    let world = triangle.world;
    let flags = triangle.flags;
    let mirrored = (flags & MIRRORED) != 0u;

    // Relative to one corner, since derivatives of large coordinates would cancel.
    let edges = mat3x3f(vec3f(0.0), world[1] - world[0], world[2] - world[0]);
    let offsets = edges * weights;
    let uvs = mat3x4f(vec4f(0.0), b.uvs - a.uvs, c.uvs - a.uvs) * weights;
    let geometric_normal = unit_or(cross(edges[1], edges[2]), vec3f(0.0));
    let front = dot(geometric_normal, eye.xyz - world[0] * eye.w) > 0.0;
    let normals = mat3x3f(unpack_direction(a.packed.x).xyz, unpack_direction(b.packed.x).xyz, unpack_direction(c.packed.x).xyz) * weights;
    let normal = world_normal(normals[0], transform, mirrored);
    let curvature = curvature_of(normal, world_normal(normals[1], transform, mirrored), world_normal(normals[2], transform, mirrored));
    let tangent = mat3x4f(unpack_direction(a.packed.y), unpack_direction(b.packed.y), unpack_direction(c.packed.y)) * weights[0];
    let color = mat3x4f(unpack_color(a.packed), unpack_color(b.packed), unpack_color(c.packed)) * weights[0];
    return Surface(
        world[0] + offsets[0], offsets[1], offsets[2],
        normal, world_tangent(tangent, transform, mirrored),
        Uvs(a.uvs + uvs[0], uvs[1], uvs[2]), color * instance_color(flags), front != mirrored, curvature, mean_scale(transform),
        select(eye, shading_eye(eye, world[0], geometric_normal), is_one_of_many),
    );
}
