// Stage 6, last pass (paper, section 3): shades each listed texel of one material, once.
// Reads: the list of texels, the scene's vertices, the material and the lights.
// Writes: the atlas.

import package::atlas::geometry::{MIRRORED, draw_transform};
import package::atlas::view::{to_clip, view};
import package::atlas::visible::visible_triangles;
import package::gpu::vectors::unit_or;
import package::gpu::work::{LIST, list_item};
import package::gpu_scene::material::{Surface, Uvs, material, world_attributes};
import package::gpu_scene::vertices::scene_vertices;
import package::shading::lighting::shade;
import package::texels::listed::{ListedTexel, bin_length, listed_texel, store_texel, texel_weights};

fn surface_at(texel: ListedTexel) -> Surface {
    let triangle = texel.triangle;
    let corners = visible_triangles[triangle].corners;
    let transform = draw_transform(visible_triangles[triangle].draw);
    let mirrored = (visible_triangles[triangle].flags & MIRRORED) != 0u;
    let a = world_attributes(scene_vertices[corners.x], transform, mirrored);
    let b = world_attributes(scene_vertices[corners.y], transform, mirrored);
    let c = world_attributes(scene_vertices[corners.z], transform, mirrored);
    let weights = texel_weights(texel, mat3x4f(to_clip(a.position), to_clip(b.position), to_clip(c.position)));

    // Relative to one corner, since derivatives of large coordinates would cancel.
    let edges = mat3x3f(vec3f(0.0), b.position - a.position, c.position - a.position);
    let offsets = edges * weights;
    let uvs = mat3x4f(vec4f(0.0), b.uvs - a.uvs, c.uvs - a.uvs) * weights;
    let front = dot(unit_or(cross(edges[1], edges[2]), vec3f(0.0)), view.eye.xyz - a.position * view.eye.w) > 0.0;
    return Surface(
        a.position + offsets[0], offsets[1], offsets[2],
        mat3x3f(a.normal, b.normal, c.normal) * weights[0],
        mat3x4f(a.tangent, b.tangent, c.tangent) * weights[0],
        Uvs(a.uvs + uvs[0], uvs[1], uvs[2]),
        mat3x4f(a.color, b.color, c.color) * weights[0],
        front != mirrored,
    );
}

@compute @workgroup_size(LIST)
fn shade_texels(@builtin(global_invocation_id) invocation: vec3u) {
    let item = list_item(invocation);
    if item >= bin_length(material.index) { return; }
    let texel = listed_texel(material.index, item);
    store_texel(texel, shade(surface_at(texel)));
}
