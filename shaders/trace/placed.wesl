// Starts a sample at the point that a pixel shows. That lies on the visible surface, never beyond a triangle's edge
// and inside the next wall, so no light leaks in from there.

import package::atlas::geometry::{draw_of, draw_transform, to_world, triangle_corners, triangle_number};
import package::atlas::pixels::{id_at, seen_point};
import package::atlas::triangle_view::{eye_of, project_corners, scene_id};
import package::atlas::view::screen_to_ndc;
import package::atlas::visible::screen_weights;
import package::gpu::vectors::unit_or;
import package::gpu_scene::surface::world_normal;
import package::gpu_scene::vertex::unpack_direction;
import package::gpu_scene::vertices::scene_vertices;
import package::trace::records::{AccumulatedLight, SurfaceSample};
import package::trace::samples::pack_octahedral;
import package::trace::triangle::{bvh_triangles, ray_offset_of, triangle_roughness};

@group(0) @binding(104) var<storage, read_write> placed_samples: array<SurfaceSample>;
@group(0) @binding(105) var<storage, read_write> placed_light: array<AccumulatedLight>;

// In barycentrics: how far a sample keeps from its triangle's edges.
const EDGE_CLEARANCE = 1e-4;

// A flat triangle's normals are stored to about this angle, which must not count as a curve.
const NORMAL_PRECISION = 0.005;

// Returns how far a corner's tangent plane lies above a point of the triangle (Hanika 2021). A normal that leans far
// from the triangle's belongs to a hard edge that was smoothed by mistake, and counts for nothing.
fn height_of_tangent_plane(from_corner: vec3f, vertex_normal: vec3f, geometric_normal: vec3f) -> f32 {
    let normal = unit_or(vertex_normal, geometric_normal);
    let cosine = dot(normal, geometric_normal);
    let height = -dot(from_corner, normal) * sign(cosine) - NORMAL_PRECISION * length(from_corner);
    return max(height, 0.0) * smoothstep(0.7, 0.8, abs(cosine));
}

fn surface_sample_at(pixel: vec3u) -> SurfaceSample {
    let id = id_at(pixel);
    let number = triangle_number(scene_id(id));
    let draw = draw_of(number);
    let corners = triangle_corners(number, draw);
    let transform = draw_transform(draw);
    let world = mat3x3f(
        to_world(transform, scene_vertices[corners.x].position),
        to_world(transform, scene_vertices[corners.y].position),
        to_world(transform, scene_vertices[corners.z].position),
    );
    let clip = project_corners(id, world);
    var weights = max(screen_weights(clip, screen_to_ndc(seen_point(pixel)))[0], vec3f(1e-35));
    weights = max(weights / dot(weights, vec3f(1.0)), vec3f(EDGE_CLEARANCE));
    weights /= dot(weights, vec3f(1.0));

    let edges = mat2x3f(world[1] - world[0], world[2] - world[0]);
    let position = world[0] + edges * weights.yz;
    let to_eye = unit_or(eye_of(id).xyz - position * eye_of(id).w, vec3f(0.0, 1.0, 0.0));
    let either_side = unit_or(cross(edges[0], edges[1]), to_eye);
    let geometric_normal = faceForward(either_side, -to_eye, either_side);
    let normals = mat3x3f(
        unpack_direction(scene_vertices[corners.x].packed.x).xyz,
        unpack_direction(scene_vertices[corners.y].packed.x).xyz,
        unpack_direction(scene_vertices[corners.z].packed.x).xyz,
    );
    let normal = unit_or(world_normal(normals * weights, transform, false), geometric_normal);
    let heights = vec3f(
        height_of_tangent_plane(position - world[0], world_normal(normals[0], transform, false), geometric_normal),
        height_of_tangent_plane(position - world[1], world_normal(normals[1], transform, false), geometric_normal),
        height_of_tangent_plane(position - world[2], world_normal(normals[2], transform, false), geometric_normal),
    );
    let triangle = bvh_triangles[number];
    return SurfaceSample(
        position, ray_offset_of(triangle, geometric_normal),
        pack_octahedral(geometric_normal), pack_octahedral(faceForward(normal, -geometric_normal, normal)),
        dot(heights, weights), triangle_roughness(triangle.traits),
    );
}

fn place_sample(index: u32, pixel: vec3u) {
    if index >= arrayLength(&placed_samples) { return; }
    placed_samples[index] = surface_sample_at(pixel);
    placed_light[index] = AccumulatedLight();
}
