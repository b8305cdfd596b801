// Two pictures on either side of a wipe, a magnifier, and the outline of a frozen frustum or of a headbox.
// Reads: those pictures.
// Writes: the frame's canvas.

import package::app::canvas::{AMBER, WHITE, canvas, ink, magnified, segment_gap, stroke};

@group(0) @binding(200) var left_picture: texture_2d<f32>;
@group(0) @binding(201) var right_picture: texture_2d<f32>;

@fragment
fn show_picture(@builtin(position) point: vec4f) -> @location(0) vec4f {
    let pixel = magnified(point.xy);
    var color = textureLoad(left_picture, canvas.picture_corner + pixel, 0).rgb;
    if point.x > canvas.wipe { color = textureLoad(right_picture, pixel, 0).rgb; }
    if canvas.lens.z > 0.0 { color = mix(color, WHITE, stroke(distance(point.xy, canvas.lens.xy) - canvas.lens.z, 2.0)); }
    return vec4f(color, 1.0);
}

@fragment
fn show_edges(@builtin(position) point: vec4f) -> @location(0) vec4f {
    var cover = 0.0;
    for (var edge = 0u; edge < canvas.edge_count; edge++) { cover = max(cover, stroke(segment_gap(point.xy, canvas.edges[edge]), 2.0)); }
    return ink(AMBER, cover);
}
