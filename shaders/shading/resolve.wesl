// Stage 7 (paper, section 3): draws the frame from the atlas.
// Reads: the visibility buffer, the layout and the atlas.
// Writes: the frame.

import package::atlas::pixels::{LAYERS, id_at};
import package::atlas::view::view;
import package::atlas::visible::visible_index;
import package::gpu::work::TILE;
import package::shading::sky::background;
import package::texels::filter::{Reader, filtered, reader_of};
@if(KNOWN_COLORS) import package::texels::known_colors::known_color_at;

@group(0) @binding(200) var color_out: texture_storage_2d<rgba8unorm, write>;

// Pixels of a column that one invocation takes. The smallest cell is a multiple, so a strip never spans two.
const STRIP = 8u;

@if(!KNOWN_COLORS)
fn solid_color(pixel: vec3u, reader: Reader) -> vec3f {
    return filtered(pixel, reader).rgb;
}

@if(KNOWN_COLORS)
fn solid_color(pixel: vec3u, reader: Reader) -> vec3f {
    let known = known_color_at(pixel);
    if known.a == 1.0 { return known.rgb; }
    return mix(filtered(pixel, reader).rgb, known.rgb, known.a);
}

// The BLEND layers, from the front: their light, and how much of what is behind shows through.
fn veil_at(place: vec2u) -> vec4f {
    var veil = vec4f(0.0, 0.0, 0.0, 1.0);
    for (var pixel = vec3u(place, 1u); pixel.z < LAYERS; pixel.z++) {
        let id = id_at(pixel);
        if id == 0u { break; }
        let color = filtered(pixel, reader_of(pixel, visible_index(id)));
        veil = vec4f(veil.rgb + veil.a * color.a * color.rgb, veil.a * (1.0 - color.a));
    }
    return veil;
}

// The pixels of a strip mostly share a triangle and so one look-up.
@compute @workgroup_size(TILE, TILE)
fn resolve_pixels(@builtin(global_invocation_id) strip: vec3u) {
    if strip.x >= view.size.x { return; }
    var reader: Reader;
    var known_id = 0u;
    for (var pixel = vec3u(strip.x, strip.y * STRIP, 0u); pixel.y < min((strip.y + 1u) * STRIP, view.size.y); pixel.y++) {
        let id = id_at(pixel);
        if id != known_id && id != 0u {
            reader = reader_of(pixel, visible_index(id));
            known_id = id;
        }
        var color: vec3f;
        if id == 0u { color = background(vec2f(pixel.xy) + 0.5); } else { color = solid_color(pixel, reader); }
        let veil = veil_at(pixel.xy);
        textureStore(color_out, pixel.xy, vec4f(veil.rgb + veil.a * color, 1.0));
    }
}
