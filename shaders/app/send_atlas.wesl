// Streaming (paper, section 6.3).
// Reads: the atlas.
// Writes: the canvas that the video encoder reads.

import package::app::canvas::ink;

@group(0) @binding(200) var sent_atlas: texture_2d<f32>;

// For the video encoder. It gives a 2 by 2 block one hue, so an empty texel takes that of the others.
@fragment
fn copy_atlas(@builtin(position) point: vec4f) -> @location(0) vec4f {
    let own = textureLoad(sent_atlas, vec2u(point.xy), 0);
    var sum = vec4f(0.0);
    for (var other = 1u; other < 4u; other++) {
        let color = textureLoad(sent_atlas, vec2u(point.xy) ^ vec2u(other & 1u, other >> 1u), 0);
        sum += ink(color.rgb, f32(color.a > 0.0));
    }
    return vec4f(select(sum.rgb / max(sum.a, 1.0), own.rgb, own.a > 0.0), 1.0);
}
