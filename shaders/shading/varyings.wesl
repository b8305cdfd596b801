// A surface as the rasterizer interpolates it.

import package::atlas::view::view;
import package::gpu_scene::material::{MASKED, Uvs, base_sampler, base_texture, material, slot_rows, uv_point};
import package::gpu_scene::surface::{Surface, curvature_of};

struct Varyings {
    @builtin(position) @invariant clip: vec4f,
    // With the instance's scale in w.
    @location(0) position: vec4f,
    @location(1) normal: vec3f,
    @location(2) tangent: vec4f,
    @location(3) uvs: vec4f,
    @location(4) color: vec4f,
}

fn interpolated_surface(at: Varyings, front: bool) -> Surface {
    let position = at.position.xyz;
    let uvs = Uvs(at.uvs, dpdx(at.uvs), dpdy(at.uvs));
    let curvature = curvature_of(at.normal, dpdx(at.normal), dpdy(at.normal));
    return Surface(position, dpdx(position), dpdy(position), at.normal, at.tangent, uvs, at.color, front, curvature, at.position.w, view.eye);
}

// The depth pre-pass has cut the holes, but a coplanar surface that shows through one has the same depth. This samples
// as that pass does, without a bias, and leaves a margin so that it never cuts what that pass has kept.
fn is_hole(surface: Surface) -> bool {
    if !MASKED { return false; }
    let rows = slot_rows(0u);
    let texel = textureSample(base_texture, base_sampler, uv_point(rows, surface.uvs.at));
    return material.base_color.a * texel.a * surface.color.a < 0.98 * material.cutoff;
}
