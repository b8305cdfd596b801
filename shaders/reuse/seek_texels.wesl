// Finds the point of the scene that each texel of a slice shows.
// Reads: the next atlas's list and layout, and the scene's vertices.
// Writes: the sought texels.

import package::atlas::geometry::triangle_number;
import package::atlas::key_views::ids_in_a_view;
import package::atlas::triangle_view::{eye_of, project_corners};
import package::atlas::visible::visible_triangles;
import package::gpu::work::{LIST, list_item};
import package::reuse::sought_texels::{SoughtTexel, sought_range, sought_texels};
import package::shading::triangle_surface::world_triangle;
import package::texels::listed::{texel_at, texel_list, texel_weights, unpack_texel};

@compute @workgroup_size(LIST)
fn seek_texels(@builtin(global_invocation_id) invocation: vec3u) {
    let item = list_item(invocation);
    if item >= sought_range.total { return; }
    let packed = texel_list[sought_range.start + item];
    let texel = texel_at(unpack_texel(packed));
    let listed = visible_triangles[texel.triangle];
    let corners = world_triangle(listed.corners, listed.draw, listed.flags).world;
    let position = corners * texel_weights(texel, project_corners(listed.id, corners))[0];
    @if(KEY_VIEWS) let triangle = triangle_number(listed.id % ids_in_a_view());
    @if(!KEY_VIEWS) let triangle = triangle_number(listed.id);
    sought_texels[item] = SoughtTexel(bitcast<vec3u>(position), triangle, eye_of(listed.id).xyz, packed);
}
