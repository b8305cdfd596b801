// Stage 5 for the static atlas (paper, section 6): the visible charts take the places that they were given once.
// Reads: the layout of all the scene's charts.
// Writes: what `placing.wesl` asks of a packer.

import package::atlas::geometry::indexed_triangle;
import package::atlas::grid::{UNIT_SCALE, placement_in};
import package::atlas::placing::{packing_out, placements_out};
import package::atlas::records::{Packing, Placement};
import package::atlas::shape::atlas_shape;
import package::atlas::visible::{visible_count, visible_triangles};
import package::gpu::bit_set::{member_bit, member_word};
import package::gpu::work::{LIST, list_item};

@group(0) @binding(200) var<storage> static_packing: Packing;
@group(0) @binding(201) var<storage> static_placements: array<Placement>;
// Each draw's first entry in `static_placements`, and each triangle's chart from there.
@group(0) @binding(202) var<storage> first_charts: array<u32>;
@group(0) @binding(203) var<storage> static_charts: array<u32>;
@group(0) @binding(204) var<storage, read_write> adopted_charts: array<atomic<u32>>;

@compute @workgroup_size(1)
fn adopt_packing() {
    packing_out.scale = select(0u, atlas_shape.rate, static_packing.whole_screen == 0u);
    packing_out.used_height = static_packing.used_height;
}

// Of a chart's triangles, only the first to arrive writes its placement.
@compute @workgroup_size(LIST)
fn adopt_placements(@builtin(global_invocation_id) invocation: vec3u) {
    let index = list_item(invocation);
    if index >= visible_count.total || static_packing.whole_screen != 0u { return; }
    let triangle = visible_triangles[index];
    if (atomicOr(&adopted_charts[member_word(triangle.chart)], member_bit(triangle.chart)) & member_bit(triangle.chart)) != 0u { return; }
    let packed = static_placements[first_charts[triangle.draw] + static_charts[indexed_triangle(triangle.id, triangle.draw)]];
    placements_out[triangle.chart] = placement_in(packed.rect, vec2i(0), packed.turned != 0u, vec2u(UNIT_SCALE));
}
