// Stage 1, second half (paper, section 5.1): lists the triangles that cover a pixel.
// Reads: the visibility buffer and the geometry.
// Writes: what `visible.wesl` declares. A scan ranks the flags between the first two passes.

import package::atlas::geometry::{
    draw_of, draw_transform, geometry_shape, layer_copy, scene_draws, to_world, triangle_corners, triangle_number,
    vertex_position, vertex_weld,
};
@if(KEY_VIEWS) import package::atlas::key_views::ids_in_a_view;
import package::atlas::pixels::{PIXEL_RUN, id_at, layers_and_samples};
import package::atlas::records::VisibleTriangle;
import package::atlas::triangle_view::{eye_of, scene_id};
import package::atlas::view::view;
import package::atlas::visible::{triangle_ranks, visible_count};
import package::gpu::bit_set::{has_member, member_bit, member_word};
import package::gpu::vectors::unit_or;
import package::gpu::work::{LIST, TILE, list_item};

@group(0) @binding(200) var<storage, read_write> triangle_flags: array<atomic<u32>>;
@group(0) @binding(201) var<storage, read_write> visible_triangles_out: array<VisibleTriangle>;
@group(0) @binding(202) var<storage, read_write> visible_ids: array<u32>;
@group(0) @binding(203) var<storage, read_write> repeated_triangles: atomic<u32>;
// Whether triangles meet at welded vertices, or only where they share an index.
override WELD: bool;

// A run of pixels an invocation: neighbours mostly share a triangle, which is then flagged once.
@compute @workgroup_size(TILE, TILE)
fn flag_triangles(@builtin(global_invocation_id) run: vec3u) {
    if run.y >= view.size.y { return; }
    let end = min((run.x + 1u) * PIXEL_RUN, view.size.x);
    for (var layer = 0u; layer < layers_and_samples(); layer++) {
        var previous = 0u;
        for (var x = run.x * PIXEL_RUN; x < end; x++) {
            let id = id_at(vec3u(x, run.y, layer));
            if id != previous && id != 0u { atomicOr(&triangle_flags[member_word(id)], member_bit(id)); }
            previous = id;
        }
    }
}

@compute @workgroup_size(LIST)
fn list_triangles(@builtin(global_invocation_id) invocation: vec3u) {
    let word = list_item(invocation);
    if word >= arrayLength(&triangle_ranks) { return; }
    var index = triangle_ranks[word].y;
    for (var bits = triangle_ranks[word].x; bits != 0u; bits &= bits - 1u) {
        visible_ids[index] = word * 32u + firstTrailingBit(bits);
        index++;
    }
}

// Keeps a triangle that shows in several layers or key views from being counted more than once.
fn count_repeat(id: u32, copy: u32) {
    for (var nearer = 1u; nearer <= copy; nearer++) {
        let other = id - nearer * geometry_shape.blended_triangles;
        if has_member(triangle_ranks[other / 32u], other) {
            atomicAdd(&repeated_triangles, 1u);
            return;
        }
    }
    @if(KEY_VIEWS) for (var other = scene_id(id); other < id; other += ids_in_a_view()) {
        if has_member(triangle_ranks[other / 32u], other) {
            atomicAdd(&repeated_triangles, 1u);
            return;
        }
    }
}

@compute @workgroup_size(LIST)
fn describe_triangles(@builtin(global_invocation_id) invocation: vec3u) {
    let index = list_item(invocation);
    if index >= visible_count.total { return; }
    let id = visible_ids[index];
    let copy = layer_copy(scene_id(id));
    count_repeat(id, copy);

    let number = triangle_number(scene_id(id));
    let draw_index = draw_of(number);
    let draw = scene_draws[draw_index];
    let corners = triangle_corners(number, draw_index);
    var welded = corners - draw.first_vertex;
    if WELD { welded = vec3u(vertex_weld(corners.x), vertex_weld(corners.y), vertex_weld(corners.z)); }

    let transform = draw_transform(draw_index);
    let origin = to_world(transform, vertex_position(corners.x));
    let to_second = to_world(transform, vertex_position(corners.y)) - origin;
    let normal = unit_or(cross(to_second, to_world(transform, vertex_position(corners.z)) - origin), vec3f(0.0));
    let geometric_normal = normal * sign(dot(normal, eye_of(id).xyz - origin * eye_of(id).w));
    visible_triangles_out[index] = VisibleTriangle(
        corners, draw_index,
        draw.first_welded + copy * draw.welded_vertices + welded, pack4x8snorm(vec4f(geometric_normal, 0.0)),
        0u, draw.material, draw.flags, id,
    );
}
