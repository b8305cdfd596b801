// The frame's canvas: two pictures on either side of a wipe, a magnifier, and the frozen frustum.
// import app/look

var left_picture: texture_2d<f32>;
var right_picture: texture_2d<f32>;

fn segment_gap(point: vec2f, ends: vec4f) -> f32 {
    let along = ends.zw - ends.xy;
    return distance(point, ends.xy + along * saturate(dot(point - ends.xy, along) / max(dot(along, along), 1e-6)));
}

@fragment
fn show_picture(@builtin(position) point: vec4f) -> @location(0) vec4f {
    let pixel = magnified(point.xy);
    var color = textureLoad(left_picture, pixel, 0).rgb;
    if point.x > look.wipe { color = textureLoad(right_picture, pixel, 0).rgb; }
    if look.lens.z > 0.0 { color = mix(color, WHITE, stroke(distance(point.xy, look.lens.xy) - look.lens.z, 2.0)); }
    for (var edge = 0u; edge < look.edge_count; edge++) {
        color = mix(color, AMBER, stroke(segment_gap(point.xy, look.edges[edge]), 2.0));
    }
    return vec4f(color, 1.0);
}
