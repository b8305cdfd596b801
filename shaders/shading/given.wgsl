// For frames in which the opaque layer's colour partly comes from another atlas.

var given_color: texture_2d<f32>;

fn given_at(pixel: vec3u) -> vec4f {
    return select(vec4f(0.0), textureLoad(given_color, pixel.xy, 0), pixel.z == 0u);
}
