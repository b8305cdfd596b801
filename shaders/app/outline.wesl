// How a box's quad is outlined.

import package::app::canvas::{canvas, hue_of, ink, over, stroke};

fn corner_signs(corner: u32) -> vec2f {
    return vec2f(vec2u(corner & 1u, corner >> 1u)) * 2.0 - 1.0;
}

// The distance to the box's edge, negative outside.
fn depth_in_box(offset: vec2f, half_size: vec2f) -> f32 {
    let gaps = half_size - abs(offset);
    return min(gaps.x, gaps.y);
}

// Fades on small boxes, which would otherwise be all outline. A dark lining sets it off from bright surfaces.
fn outline_ink(offset: vec2f, half_size: vec2f, label: u32) -> vec4f {
    let weight = mix(0.3, 1.0, smoothstep(2.0, 12.0, max(half_size.x, half_size.y) / canvas.line));
    let inside = depth_in_box(offset, half_size);
    let lining = ink(vec3f(0.0), 0.6 * weight * weight * stroke(inside - 1.5 * canvas.line, 1.0));
    return over(ink(hue_of(label) + 0.1, weight * stroke(inside - 0.5 * canvas.line, 1.0)), lining);
}
