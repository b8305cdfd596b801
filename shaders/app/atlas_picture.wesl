// The atlas as its canvas shows it, panned and zoomed.

import package::app::canvas::{canvas, ink};

const DESK = vec3f(0.043, 0.047, 0.059);
const EMPTY_TEXEL = vec3f(0.085, 0.093, 0.114);

// Only a texel with an owner is shown: the others hold what earlier frames left.
@group(0) @binding(84) var shaded_owners: texture_2d<u32>;
@group(0) @binding(85) var shaded_atlas: texture_2d<f32>;
// The atlas itself, or what a video codec has made of it, which has no alpha.
@group(0) @binding(86) var shown_atlas: texture_2d<f32>;

fn pictured_size() -> vec2f {
    return vec2f(textureDimensions(shaded_atlas));
}

// The longer one, since a screen buffer need not be square.
fn atlas_side() -> f32 {
    return max(pictured_size().x, pictured_size().y);
}

fn canvas_to_atlas(point: vec2f) -> vec2f {
    return canvas.atlas_corner + point / canvas.atlas_zoom;
}

fn atlas_to_canvas(texel: vec2f) -> vec2f {
    return (texel - canvas.atlas_corner) * canvas.atlas_zoom;
}

fn is_shaded(texel: vec2i) -> bool {
    return textureLoad(shaded_owners, texel, 0).x != 0u;
}

fn texel_ink(point: vec2f) -> vec4f {
    let texel = vec2i(clamp(point, vec2f(0.0), pictured_size() - 1.0));
    return ink(textureLoad(shown_atlas, texel, 0).rgb, f32(is_shaded(texel)));
}

// Premultiplied by the share that is shaded. `span` is how many texels a pixel covers along an axis.
fn pictured_color(texel: vec2f, span: f32) -> vec4f {
    if span <= 1.0 { return texel_ink(texel); }
    var sum = vec4f(0.0);
    for (var tap = 0u; tap < 4u; tap++) {
        sum += texel_ink(texel + (vec2f(vec2u(tap & 1u, tap >> 1u)) - 0.5) * 0.5 * span);
    }
    return sum / 4.0;
}
