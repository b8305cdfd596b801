// Stage 7 for an atlas of key views: draws a layer of any view that the atlas serves. Not in the paper.
// Reads: that view's visibility buffer, the k-buffer, the layout and the atlas.
// Writes: the frame's colour, or that layer of the pixels' light.

import package::gpu::srgb::from_srgb;
import package::multiview::drawn::{drawn_id, drawn_surface};
import package::multiview::read::found_color;
@if(LIGHT_ATLAS) import package::multiview::read::found_light;
import package::multiview::search::{EVERY_VIEW, FoundSurface, find_or_fill, find_surface};
import package::multiview::surface_key::SoughtSurface;
import package::shading::punctual::punctual_light_on;
import package::texels::incident_light::pack_light;
import package::texels::traced::pack_traced;

@group(0) @binding(200) var<uniform> resolved_layer: u32;
// The atlas's colours, or what a video codec has made of them.
@group(0) @binding(201) var resolved_colors: texture_2d<f32>;
// Whether the layer is a BLEND layer.
override RESOLVES_BLENDED: bool;
// Whether a surface that the atlas lacks takes the nearest one's texels. Otherwise it is shaded at its pixel.
override FILLS: bool;
override RESOLVES_TRACED: bool;

fn look_up(surface: SoughtSurface) -> FoundSurface {
    if FILLS { return find_or_fill(surface, RESOLVES_BLENDED); }
    return find_surface(surface, EVERY_VIEW, RESOLVES_BLENDED);
}

// The depth test leaves only the pixels that show a surface. Those that are discarded keep their depth, and forward
// rendering then shades them.
@fragment
fn resolve_view_color(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec3u(vec2u(position.xy), resolved_layer);
    let found = look_up(drawn_surface(pixel, drawn_id(pixel), RESOLVES_BLENDED));
    if found.id == 0u { discard; }
    return found_color(found, resolved_colors, RESOLVES_BLENDED);
}

// As `resolve_samples` in resolve.wesl. `resolved_layer` is that of the second sample.
@fragment
fn resolve_view_samples(@builtin(position) position: vec4f) -> @location(0) vec4f {
    var sum = vec4f(0.0);
    var first = vec4f(0.0);
    let first_id = drawn_id(vec3u(vec2u(position.xy), 0u));
    for (var sample = 0u; sample < 4u; sample++) {
        let pixel = vec3u(vec2u(position.xy), select(resolved_layer + sample - 1u, 0u, sample == 0u));
        let id = drawn_id(pixel);
        var color = select(vec4f(0.0), first, id != 0u);
        if id != 0u && (sample == 0u || id != first_id) {
            let found = find_or_fill(drawn_surface(pixel, id, false), false);
            if found.id != 0u { color = vec4f(from_srgb(found_color(found, resolved_colors, false).rgb), 1.0); }
        }
        first = select(first, color, sample == 0u);
        sum += color;
    }
    return sum / 4.0;
}

@fragment
fn resolve_view_light(@builtin(position) position: vec4f) -> @location(0) vec4u {
    let pixel = vec3u(vec2u(position.xy), resolved_layer);
    let surface = drawn_surface(pixel, drawn_id(pixel), RESOLVES_BLENDED);
    let found = look_up(surface);
    if found.id == 0u {
        if FILLS { return vec4u(0u); }
        return vec4u(pack_light(punctual_light_on(surface.position, surface.normal)), 0u, 0u);
    }
    @if(LIGHT_ATLAS) {
        let light = found_light(found, RESOLVES_TRACED);
        return select(vec4u(pack_light(light.incident), 0u, 0u), pack_traced(light.traced), RESOLVES_TRACED);
    }
    @if(!LIGHT_ATLAS) return vec4u(0u);
}
