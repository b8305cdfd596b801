// Stage 6, last pass (paper, section 3): shades each listed texel of one material, once.
// Reads: the list of texels, the scene's vertices, the material, and the lights or with TEXEL_LIGHT the traced light.
// Writes: the atlas: its colour, or with LIGHT_ATLAS the light that reaches it.

import package::gpu::work::{LIST, list_item};
import package::gpu_scene::material::material;
import package::shading::punctual::sum_punctual_lights;
import package::shading::lighting::shade;
import package::shading::point::shading_point;
import package::shading::texel_surface::surface_at;
import package::shading::traced_color::traced_color;
import package::texels::incident_light::pack_light;
import package::texels::listed::{ListedTexel, Shaded, bin_length, listed_texel, shaded_color, shaded_light, store_shaded, take_places};
@if(TEXEL_LIGHT) import package::trace::texel_light::traced_at;

// Whether a fixed number of workgroups strides through the bin, rather than one being launched for each part.
override STRIDING: bool;

@if(!TEXEL_LIGHT)
fn shade_listed(texel: ListedTexel) -> Shaded {
    @if(!LIGHT_ATLAS) return shaded_color(shade(surface_at(texel)));
    @if(LIGHT_ATLAS) {
        let point = shading_point(surface_at(texel));
        let light = sum_punctual_lights(point);
        return shaded_light(pack_light(light), light.color * saturate(dot(light.direction, point.material.normal)));
    }
}

@if(TEXEL_LIGHT)
fn shade_listed(texel: ListedTexel) -> Shaded {
    let surface = surface_at(texel);
    return shaded_color(traced_color(surface, shading_point(surface), traced_at(texel.in_atlas)));
}

@compute @workgroup_size(LIST)
fn shade_texels(@builtin(global_invocation_id) invocation: vec3u, @builtin(num_workgroups) groups: vec3u) {
    var item = list_item(invocation);
    let length = bin_length(material.index);
    if item >= length { return; }
    loop {
        let texel = listed_texel(material.index, item);
        let places = take_places(texel);
        store_shaded(places, shade_listed(texel));
        continuing {
            item += groups.x * LIST;
            break if !STRIDING || item >= length;
        }
    }
}
