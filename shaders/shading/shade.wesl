// Stage 6, last pass (paper, section 3): shades each listed texel of one material, once.
// Reads: the list of texels, the scene's vertices, the material and the lights.
// Writes: the atlas: its colour, or with LIGHT_ATLAS the light that reaches it.

import package::gpu::work::{LIST, list_item};
import package::gpu_scene::material::material;
import package::shading::lamplight::gathered;
import package::shading::lighting::shade;
import package::shading::point::shading_point;
import package::shading::texel_surface::surface_at;
import package::texels::listed::{bin_length, listed_texel, store_light, store_texel};

// Whether a fixed number of workgroups strides through the bin, rather than one being launched for each part.
override STRIDING: bool;

@compute @workgroup_size(LIST)
fn shade_texels(@builtin(global_invocation_id) invocation: vec3u, @builtin(num_workgroups) groups: vec3u) {
    var item = list_item(invocation);
    let length = bin_length(material.index);
    if item >= length { return; }
    loop {
        let texel = listed_texel(material.index, item);
        @if(!LIGHT_ATLAS) store_texel(texel, shade(surface_at(texel)));
        @if(LIGHT_ATLAS) {
            let point = shading_point(surface_at(texel));
            store_light(texel, gathered(point), point.finish.normal);
        }
        continuing {
            item += groups.x * LIST;
            break if !STRIDING || item >= length;
        }
    }
}
