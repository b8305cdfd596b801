// Morphs and skins vertices, so that no later pass needs to know that they move. Not in the paper.
// Reads: the rest pose, the rig, and this moment's joints and weights.
// Writes: the scene's own vertices.

import package::atlas::geometry::to_world;
import package::gpu::vectors::unit_or;
import package::gpu::work::{LIST, list_item};
import package::gpu_scene::vertex::{Vertex, unpack_color, unpack_direction};
import package::scene::records::{Deformation, Influence};

@group(0) @binding(200) var<storage, read_write> scene_vertices_out: array<Vertex>;
// The vertices of one deformation, then of the next.
@group(0) @binding(201) var<storage> rest_vertices: array<Vertex>;
@group(0) @binding(202) var<storage> deformations: array<Deformation>;
@group(0) @binding(203) var<storage> skin_influences: array<Influence>;
// Each as `draw_transform` gives one.
@group(0) @binding(204) var<storage> skin_transforms: array<mat3x4f>;
// Thirteen numbers a displacement, since `vec3f` would be padded.
@group(0) @binding(205) var<storage> morph_displacements: array<f32>;
@group(0) @binding(206) var<storage> morph_weights: array<f32>;

fn deformation_of(item: u32) -> Deformation {
    var low = 0u;
    var high = arrayLength(&deformations);
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if deformations[middle].first_rest <= item { low = middle; } else { high = middle; }
    }
    return deformations[low];
}

fn displacement_part(first: u32) -> vec3f {
    return vec3f(morph_displacements[first], morph_displacements[first + 1u], morph_displacements[first + 2u]);
}

// What the targets add to a vertex.
struct Morphed {
    // The position, the normal and the tangent.
    vectors: mat3x3f,
    color: vec4f,
}

fn morph(deformation: Deformation, number: u32) -> Morphed {
    var sum: Morphed;
    for (var shape = 0u; shape < deformation.targets; shape++) {
        let weight = morph_weights[deformation.first_weight + shape];
        if weight == 0.0 { continue; }
        let first = 13u * (deformation.first_displacement + shape * deformation.vertices + number);
        sum.vectors += mat3x3f(displacement_part(first), displacement_part(first + 3u), displacement_part(first + 6u)) * weight;
        sum.color += vec4f(displacement_part(first + 9u), morph_displacements[first + 12u]) * weight;
    }
    return sum;
}

fn skin(deformation: Deformation, number: u32) -> mat3x4f {
    if deformation.influences == 0u { return mat3x4f(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0); }
    var sum = mat3x4f();
    for (var slot = 0u; slot < deformation.influences; slot++) {
        let influence = skin_influences[deformation.first_influence + number * deformation.influences + slot];
        sum += skin_transforms[influence.joint] * influence.weight;
    }
    return sum;
}

fn pack_direction(direction: vec3f, side: f32) -> u32 {
    let parts = bitcast<vec3u>(vec3i(round(unit_or(direction, vec3f(0.0)) * 511.0))) & vec3u(0x3ffu);
    return parts.x | (parts.y << 10u) | (parts.z << 20u) | (bitcast<u32>(i32(side)) << 30u);
}

@compute @workgroup_size(LIST)
fn deform_vertices(@builtin(global_invocation_id) invocation: vec3u) {
    let item = list_item(invocation);
    if item >= arrayLength(&rest_vertices) { return; }
    let deformation = deformation_of(item);
    let number = item - deformation.first_rest;
    var vertex = rest_vertices[item];

    let morphed = morph(deformation, number);
    let shift = morphed.vectors;
    let color = unpack_color(vertex.packed) + morphed.color;
    vertex.packed = vec4u(vertex.packed.xy, pack2x16unorm(color.xy), pack2x16unorm(color.zw));
    let transform = skin(deformation, number);
    let rows = mat3x3f(transform[0].xyz, transform[1].xyz, transform[2].xyz);
    let cofactors = mat3x3f(cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1]));
    let handedness = select(1.0, -1.0, dot(rows[0], cofactors[0]) < 0.0);

    vertex.position = to_world(transform, vertex.position + shift[0]);
    // A missing normal or tangent stays missing: shading derives it from the moved triangle.
    if vertex.packed.x != 0u {
        vertex.packed.x = pack_direction((unpack_direction(vertex.packed.x).xyz + shift[1]) * cofactors * handedness, 0.0);
    }
    if vertex.packed.y != 0u {
        let tangent = unpack_direction(vertex.packed.y);
        vertex.packed.y = pack_direction((tangent.xyz + shift[2]) * rows, tangent.w * handedness);
    }
    scene_vertices_out[deformation.first_vertex + number] = vertex;
}
