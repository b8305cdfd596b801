// Stage 7: draws the frame from the atlas.
// import shading/filter

var color_out: texture_storage_2d<rgba8unorm, write>;

fn solid_color(pixel: vec3u, reader: Reader) -> vec3f {
    let given = given_at(pixel);
    if given.a == 1.0 { return given.rgb; }
    return mix(filtered(pixel, reader).rgb, given.rgb, given.a);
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

// An invocation takes STRIP pixels of a column, which mostly share a triangle and so one look-up.
@compute @workgroup_size(TILE, TILE)
fn resolve_pixels(@builtin(global_invocation_id) strip: vec3u) {
    if strip.x >= frame.size.x { return; }
    var reader: Reader;
    var known_id = 0u;
    for (var pixel = vec3u(strip.x, strip.y * STRIP, 0u); pixel.y < min((strip.y + 1u) * STRIP, frame.size.y); pixel.y++) {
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
