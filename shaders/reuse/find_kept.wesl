// Reads each sought texel from the last atlas, as a frame reads a pixel.
// Reads: the sought texels, and the last atlas with its k-buffer.
// Writes: their colours and their light.

import package::atlas::key_views::triangle_normals;
import package::gpu::work::{LIST, list_item};
import package::multiview::read::found_color;
@if(LIGHT_ATLAS) import package::multiview::read::found_light;
import package::multiview::search::{EVERY_VIEW, find_surface};
import package::multiview::surface_key::{KINDS, SOLID_KIND, SoughtSurface, triangle_normal};
import package::reuse::sought_texels::{sought_range, sought_texels};
import package::texels::filter::atlas_color;
import package::texels::incident_light::pack_light;

// A surface that the last atlas has with fewer texels than this share is shaded again, so that it stays sharp.
const KEPT_DETAIL = 0.6;

@compute @workgroup_size(LIST)
fn find_kept(@builtin(global_invocation_id) invocation: vec3u) {
    let item = list_item(invocation);
    if item >= sought_range.total { return; }
    let texel = sought_texels[item];
    let position = bitcast<vec3f>(texel.words);
    let packed = triangle_normals[texel.triangle];
    let normal = triangle_normal(packed);
    let facing = faceForward(normal, position - texel.eye, normal);
    let found = find_surface(SoughtSurface(position, facing, texel.eye, SOLID_KIND, texel.triangle), EVERY_VIEW, false);
    var words = vec3u(0u);
    if packed % KINDS == SOLID_KIND && found.detail >= KEPT_DETAIL {
        words.x = pack4x8unorm(found_color(found, atlas_color, false));
        @if(LIGHT_ATLAS) { words = vec3u(words.x, pack_light(found_light(found, false).incident)); }
    }
    sought_texels[item].words = words;
}
