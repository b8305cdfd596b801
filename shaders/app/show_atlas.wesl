// The atlas, with the grid of its texels when they are large.
// Reads: the atlas.
// Writes: the atlas's canvas.

import package::app::atlas_picture::{DESK, EMPTY_TEXEL, canvas_to_atlas, pictured_color, pictured_size};
import package::app::canvas::{canvas, ink, over};

@fragment
fn show_atlas(@builtin(position) point: vec4f) -> @location(0) vec4f {
    let texel = canvas_to_atlas(point.xy);
    if any(texel < vec2f(0.0)) || any(texel >= pictured_size()) { return vec4f(DESK, 1.0); }
    let color = over(pictured_color(texel, 1.0 / canvas.atlas_zoom), ink(EMPTY_TEXEL, 1.0));
    let on_grid = any(fract(texel) * canvas.atlas_zoom < vec2f(1.0));
    return over(ink(vec3f(0.25), 0.45 * f32(on_grid) * smoothstep(5.0, 12.0, canvas.atlas_zoom / canvas.line)), color);
}
