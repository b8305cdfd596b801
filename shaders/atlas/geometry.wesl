// The triangles that the atlas is made for. A draw is a range of indices with a transform. Triangles are
// numbered through all draws, and a triangle's ID is its number plus 1.

import package::atlas::records::{Draw, GeometryShape};
import package::atlas::view::to_clip;

// Bits of a draw's `flags`. MASK and BLEND materials have holes. The bits above these are the renderer's own.
const MIRRORED = 1u;
const HAS_HOLES = 2u;

@group(0) @binding(11) var<uniform> geometry_shape: GeometryShape;
// Each vertex starts with its position.
@group(0) @binding(12) var<storage> vertex_words: array<u32>;
@group(0) @binding(13) var<storage> scene_indices: array<u32>;
@group(0) @binding(14) var<storage> scene_draws: array<Draw>;

fn vertex_position(vertex: u32) -> vec3f {
    let first = vertex * geometry_shape.vertex_stride;
    return bitcast<vec3f>(vec3u(vertex_words[first], vertex_words[first + 1u], vertex_words[first + 2u]));
}

// Geometry that is welded has this after each position: a number that all vertices at that position share.
fn vertex_weld(vertex: u32) -> u32 {
    return vertex_words[vertex * geometry_shape.vertex_stride + 3u];
}

// Each BLEND layer has its own copy of the BLEND triangles' IDs. The nearest layer, like solid triangles, has copy 0.
fn layer_copy(id: u32) -> u32 {
    let solid = geometry_shape.solid_triangles;
    return (max(id - 1u, solid) - solid) / max(geometry_shape.blended_triangles, 1u);
}

fn triangle_number(id: u32) -> u32 {
    return id - 1u - layer_copy(id) * geometry_shape.blended_triangles;
}

fn draw_of(triangle: u32) -> u32 {
    var low = 0u;
    var high = arrayLength(&scene_draws);
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if scene_draws[middle].first_triangle <= triangle { low = middle; } else { high = middle; }
    }
    return low;
}

// Indices of vertices.
fn triangle_corners(number: u32, draw: u32) -> vec3u {
    let first = scene_draws[draw].first_index + 3u * (number - scene_draws[draw].first_triangle);
    return vec3u(scene_indices[first], scene_indices[first + 1u], scene_indices[first + 2u]) + scene_draws[draw].base_vertex;
}

// The number in `scene_indices` of the triangle with this ID. Instances share it.
fn indexed_triangle(id: u32, draw: u32) -> u32 {
    return scene_draws[draw].first_index / 3u + triangle_number(id) - scene_draws[draw].first_triangle;
}

// The columns are the rows of the affine transform, so a point goes on the left.
fn draw_transform(draw: u32) -> mat3x4f {
    let rows = scene_draws[draw].rows;
    return mat3x4f(rows[0], rows[1], rows[2]);
}

fn to_world(transform: mat3x4f, position: vec3f) -> vec3f {
    return vec4f(position, 1.0) * transform;
}

// What the vertex stage reads of a `Draw`.
struct DrawInput {
    @location(8) row_x: vec4f,
    @location(9) row_y: vec4f,
    @location(10) row_z: vec4f,
    // First triangle, first index, material, flags.
    @location(11) numbers: vec4u,
}

fn input_transform(draw: DrawInput) -> mat3x4f {
    return mat3x4f(draw.row_x, draw.row_y, draw.row_z);
}

fn project(draw: DrawInput, position: vec3f) -> vec4f {
    return to_clip(to_world(input_transform(draw), position));
}

// `corner` counts through `scene_indices`.
fn triangle_id(draw: DrawInput, corner: u32) -> u32 {
    return draw.numbers.x + (corner - draw.numbers.y) / 3u + 1u;
}
