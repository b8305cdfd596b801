// A point on a triangle of a glTF scene, from its barycentrics.

import package::atlas::geometry::{MIRRORED, draw_transform, to_world};
import package::atlas::view::view;
import package::gpu::vectors::unit_or;
import package::gpu_scene::material::{HAS_SECOND_UVS, Uvs};
import package::gpu_scene::surface::{Surface, curvature_of, instance_color, mean_scale, world_normal, world_tangent};
import package::gpu_scene::vertex::{unpack_color, unpack_direction};
import package::gpu_scene::vertices::{HAS_VERTEX_COLORS, scene_vertices};

struct WorldTriangle {
    // These index the vertices. Attributes are loaded only where they are interpolated, so that few are alive at once.
    corners: vec3u,
    transform: mat3x4f,
    // Its draw's.
    flags: u32,
    // The columns are its corners.
    world: mat3x3f,
}

fn world_triangle(corners: vec3u, draw: u32, flags: u32) -> WorldTriangle {
    let transform = draw_transform(draw);
    let local = mat3x3f(scene_vertices[corners.x].position, scene_vertices[corners.y].position, scene_vertices[corners.z].position);
    return WorldTriangle(corners, transform, flags, mat3x3f(to_world(transform, local[0]), to_world(transform, local[1]), to_world(transform, local[2])));
}

fn vertex_uvs(vertex: u32) -> vec4f {
    if HAS_SECOND_UVS { return scene_vertices[vertex].uvs; }
    return vec4f(scene_vertices[vertex].uvs.xy, 0.0, 0.0);
}

fn interpolated_uvs(corners: vec3u, weights: mat3x3f) -> Uvs {
    // Relative to one corner, since derivatives of large coordinates would cancel.
    let first = vertex_uvs(corners.x);
    let offsets = mat2x4f(vertex_uvs(corners.y) - first, vertex_uvs(corners.z) - first) * mat3x2f(weights[0].yz, weights[1].yz, weights[2].yz);
    return Uvs(first + offsets[0], offsets[1], offsets[2]);
}

// `word` is 0 for the normals, and 1 for the tangents.
fn vertex_directions(corners: vec3u, word: u32) -> mat3x4f {
    return mat3x4f(
        unpack_direction(scene_vertices[corners.x].packed[word]), unpack_direction(scene_vertices[corners.y].packed[word]),
        unpack_direction(scene_vertices[corners.z].packed[word]),
    );
}

fn interpolated_color(corners: vec3u, weights: vec3f) -> vec4f {
    if !HAS_VERTEX_COLORS { return vec4f(1.0); }
    return unpack_color(scene_vertices[corners.x].packed) * weights.x + unpack_color(scene_vertices[corners.y].packed) * weights.y
        + unpack_color(scene_vertices[corners.z].packed) * weights.z;
}

// Highlights follow the camera's eye wherever that sees the surface about as squarely as the chart's own eye does, so
// that they do not jump from one eye's chart to the next.
fn shading_eye(own: vec4f, position: vec3f, normal: vec3f) -> vec4f {
    return select(own, view.eye, dot(normal, view.eye.xyz - position) / dot(normal, own.xyz - position) > 0.5);
}

// The columns of `weights` are the barycentrics, and their change from texel to texel along each axis. `eye` is that of
// the triangle's chart, which `is_one_of_many` unless it is the camera's.
fn surface_on(triangle: WorldTriangle, weights: mat3x3f, eye: vec4f, is_one_of_many: bool) -> Surface {
    let transform = triangle.transform;
    let world = triangle.world;
    let mirrored = (triangle.flags & MIRRORED) != 0u;

    let edges = mat2x3f(world[1] - world[0], world[2] - world[0]);
    let offsets = edges * mat3x2f(weights[0].yz, weights[1].yz, weights[2].yz);
    let geometric_normal = unit_or(cross(edges[0], edges[1]), vec3f(0.0));
    let front = dot(geometric_normal, eye.xyz - world[0] * eye.w) > 0.0;
    let normals = vertex_directions(triangle.corners, 0u) * weights;
    let normal = world_normal(normals[0].xyz, transform, mirrored);
    let curvature = curvature_of(normal, world_normal(normals[1].xyz, transform, mirrored), world_normal(normals[2].xyz, transform, mirrored));
    let tangent = world_tangent(vertex_directions(triangle.corners, 1u) * weights[0], transform, mirrored);
    let color = interpolated_color(triangle.corners, weights[0]) * instance_color(triangle.flags);
    return Surface(
        world[0] + offsets[0], offsets[1], offsets[2], normal, tangent, interpolated_uvs(triangle.corners, weights), color,
        front != mirrored, curvature, mean_scale(transform), select(eye, shading_eye(eye, world[0], geometric_normal), is_one_of_many),
    );
}
