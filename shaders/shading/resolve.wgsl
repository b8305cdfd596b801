// Stage 7: draws the frame from the atlas.
// import shading/filter

var color_out: texture_storage_2d<rgba8unorm, write>;

var<private> solid_color: vec3f;
// The BLEND layers so far, from the front: their light, and how much of what is behind shows through.
var<private> veil = vec4f(0.0, 0.0, 0.0, 1.0);

fn surface_color(pixel: vec3u, triangle: u32) -> vec4f {
    let given = given_at(pixel);
    if given.a == 1.0 { return given; }
    return mix(filtered(pixel, triangle), given, given.a);
}

fn visit(pixel: vec3u, triangle: u32) {
    let color = surface_color(pixel, triangle);
    if pixel.z == 0u {
        solid_color = color.rgb;
    } else {
        veil = vec4f(veil.rgb + veil.a * color.a * color.rgb, veil.a * (1.0 - color.a));
    }
}

@compute @workgroup_size(TILE, TILE)
fn resolve_pixels(@builtin(global_invocation_id) pixel: vec3u) {
    if any(pixel.xy >= frame.size) { return; }
    if id_at(vec3u(pixel.xy, 0u)) == 0u { solid_color = background(vec2f(pixel.xy) + 0.5); }
    visit_layers(pixel.xy);
    textureStore(color_out, pixel.xy, vec4f(veil.rgb + veil.a * solid_color, 1.0));
}
