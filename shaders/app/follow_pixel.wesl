// Follows one pixel through the stages, for the page.
// Reads: what each stage has left behind.
// Writes: the pixel's triangle, chart, box, place in the order and texel.

import package::app::labels::front_of;
import package::app::records::FollowedPixel;
import package::atlas::bounds::box_bounds;
import package::atlas::layout::{box_placements, screen_to_atlas, texels_per_pixel};
import package::atlas::ordered::{ordered_boxes, ordered_count};
import package::atlas::visible::{triangle_at, visible_triangles};
import package::gpu::work::{LIST, NOTHING};
import package::texels::lookup::box_at;

@group(0) @binding(200) var<uniform> followed_at: vec2u;
@group(0) @binding(201) var<storage, read_write> followed_out: FollowedPixel;

@compute @workgroup_size(1)
fn follow_pixel() {
    let pixel = front_of(followed_at);
    let triangle = triangle_at(pixel);
    if triangle == NOTHING { return; }
    let box = box_at(pixel, triangle);
    let placement = box_placements[box];
    followed_out.id = visible_triangles[triangle].id;
    followed_out.chart = visible_triangles[triangle].chart;
    followed_out.box_index = box;
    followed_out.bounds = box_bounds(box);
    followed_out.rect = placement.rect;
    followed_out.turned = placement.turned;
    followed_out.row = placement.row;
    followed_out.scale = texels_per_pixel();
    followed_out.texel = screen_to_atlas(placement, vec2f(followed_at) + 0.5);
}

// No stage keeps a box's place in the order, so this searches for it.
@compute @workgroup_size(LIST)
fn find_rank(@builtin(local_invocation_index) lane: u32) {
    if lane == 0u { followed_out.ordered = ordered_count.total; }
    for (var rank = lane; rank < ordered_count.total; rank += LIST) {
        if ordered_boxes[rank].index == followed_out.box_index { followed_out.rank = rank; }
    }
}
