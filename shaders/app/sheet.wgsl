// The atlas's canvas, which pans and zooms.
// import app/look

const DESK = vec3f(0.043, 0.047, 0.059);
const EMPTY_TEXEL = vec3f(0.085, 0.093, 0.114);

var atlas_color: texture_2d<f32>;
// The atlas itself, or what a video codec has made of it. It says nothing of which texels are shaded.
var shown_atlas: texture_2d<f32>;
var linear_sampler: sampler;

fn sheet_side() -> f32 {
    return f32(textureDimensions(atlas_color).x);
}

fn canvas_to_sheet(point: vec2f) -> vec2f {
    return look.sheet_corner + point / look.sheet_zoom;
}

fn sheet_to_canvas(texel: vec2f) -> vec2f {
    return (texel - look.sheet_corner) * look.sheet_zoom;
}

fn is_shaded(texel: vec2f) -> bool {
    return textureLoad(atlas_color, vec2i(texel), 0).a > 0.0;
}

// Premultiplied by the share that is shaded. `span` is how many texels a pixel covers along an axis.
fn sheet_color(texel: vec2f, span: f32) -> vec4f {
    if span <= 1.0 { return ink(textureLoad(shown_atlas, vec2i(texel), 0).rgb, f32(is_shaded(texel))); }
    var sum = vec4f(0.0);
    for (var tap = 0u; tap < 4u; tap++) {
        let at = texel + (vec2f(vec2u(tap & 1u, tap >> 1u)) - 0.5) * 0.5 * span;
        sum += ink(textureSampleLevel(shown_atlas, linear_sampler, at / sheet_side(), 0.0).rgb, f32(is_shaded(at)));
    }
    return sum / 4.0;
}

@fragment
fn show_sheet(@builtin(position) point: vec4f) -> @location(0) vec4f {
    let texel = canvas_to_sheet(point.xy);
    if any(texel < vec2f(0.0)) || any(texel >= vec2f(sheet_side())) { return vec4f(DESK, 1.0); }
    let color = over(sheet_color(texel, 1.0 / look.sheet_zoom), ink(EMPTY_TEXEL, 1.0));
    let on_grid = any(fract(texel) * look.sheet_zoom < vec2f(1.0));
    return over(ink(vec3f(0.25), 0.45 * f32(on_grid) * smoothstep(5.0, 12.0, look.sheet_zoom / look.line)), color);
}

@fragment
fn show_desk() -> @location(0) vec4f {
    return vec4f(DESK, 1.0);
}

// For the video encoder. It gives a 2 by 2 block one hue, so an empty texel takes that of the others.
@fragment
fn copy_atlas(@builtin(position) point: vec4f) -> @location(0) vec4f {
    let own = textureLoad(atlas_color, vec2u(point.xy), 0);
    var sum = vec4f(0.0);
    for (var other = 1u; other < 4u; other++) {
        let color = textureLoad(atlas_color, vec2u(point.xy) ^ vec2u(other & 1u, other >> 1u), 0);
        sum += ink(color.rgb, f32(color.a > 0.0));
    }
    return vec4f(select(sum.rgb / max(sum.a, 1.0), own.rgb, own.a > 0.0), 1.0);
}
