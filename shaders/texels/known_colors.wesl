// Colours that pixels of the opaque layer already have, from an earlier frame or a second atlas, so that they
// need no texels. The flag KNOWN_COLORS is on for a pass that is given this module.

// Alpha is the share of the pixel's colour that comes from here.
@group(0) @binding(36) var known_color: texture_2d<f32>;

fn known_color_at(pixel: vec3u) -> vec4f {
    return select(vec4f(0.0), textureLoad(known_color, pixel.xy, 0), pixel.z == 0u);
}
