// The WGSL that a caller of the library shades texels with. docs/library.md describes it, and it is promised
// for good. When it is linked, all that it imports gets the prefix `fastatlas_`.

import package::atlas::geometry::{to_world, vertex_position};
import package::atlas::instances::{instance_draw, instance_transform, instance_triangle};
import package::atlas::triangle_view::{project_corners, scene_id};
import package::atlas::visible::visible_triangles;
import package::gpu::vectors::unit_or;
import package::gpu::work::{LIST, list_item};
import package::texels::incident_light::{IncidentLight, pack_light};
import package::texels::listed::{ListedTexel, bin_length, listed_texel, shaded_light, store_shaded, store_texel, take_places, texel_weights};

const ATLAS_WORKGROUP_SIZE = LIST;

struct AtlasTexel {
    // False for the spare invocations of the last workgroup. The rest then has no meaning.
    exists: bool,
    // The triangle's number in the index buffer, and the indices of its vertices.
    triangle: u32,
    corners: vec3u,
    // The corners' weights here, and their change over the width that textures should be filtered by.
    weights: vec3f,
    weights_dx: vec3f,
    weights_dy: vec3f,
    position: vec3f,
    // The triangle's own, turned toward the eye.
    normal: vec3f,
    // The index of its draw, and its instance's number through all draws.
    draw: u32,
    instance: u32,
    // For `atlas_store` alone.
    internal: ListedTexel,
}

fn atlas_texel(global_invocation_id: vec3u) -> AtlasTexel {
    let item = list_item(global_invocation_id);
    if item >= bin_length(0u) { return AtlasTexel(); }
    let texel = listed_texel(0u, item);
    let triangle = visible_triangles[texel.triangle];
    let transform = instance_transform(triangle.draw);
    let corners = mat3x3f(
        to_world(transform, vertex_position(triangle.corners.x)),
        to_world(transform, vertex_position(triangle.corners.y)),
        to_world(transform, vertex_position(triangle.corners.z)),
    );
    let weights = texel_weights(texel, project_corners(triangle.id, corners));
    let normal = unit_or(cross(corners[1] - corners[0], corners[2] - corners[0]), vec3f(0.0));
    let geometric_normal = normal * sign(dot(normal, unpack4x8snorm(triangle.normal).xyz));
    return AtlasTexel(
        true, instance_triangle(triangle.draw, scene_id(triangle.id)), triangle.corners, weights[0], weights[1], weights[2],
        corners * weights[0], geometric_normal, instance_draw(triangle.draw), triangle.draw, texel,
    );
}

// `color` is in sRGB, from 0 to 1.
fn atlas_store(texel: AtlasTexel, color: vec4f) {
    if texel.exists { store_texel(texel.internal, color); }
}

// For an atlas that holds light. `color` is linear, up to 65,000. `direction` is the mean of the directions to the lights.
@if(LIGHT_ATLAS)
fn atlas_store_light(texel: AtlasTexel, color: vec3f, direction: vec3f) {
    if texel.exists {
        let light = pack_light(IncidentLight(color, direction, 1.0));
        store_shaded(take_places(texel.internal), shaded_light(light, color * saturate(dot(direction, texel.normal))));
    }
}

// For an atlas that holds light, when that is the finished colour. It is linear, up to 65,000.
@if(LIGHT_ATLAS)
fn atlas_store_hdr(texel: AtlasTexel, color: vec3f) {
    if texel.exists { store_shaded(take_places(texel.internal), shaded_light(pack_light(IncidentLight(color, vec3f(0.0), 1.0)), color)); }
}
