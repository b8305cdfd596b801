// The camera. Depth is reversed: 1 at the near plane, and 0 far away.

import package::atlas::records::View;

@group(0) @binding(3) var<uniform> view: View;

fn to_clip(world: vec3f) -> vec4f {
    return view.view_projection * vec4f(world, 1.0);
}

fn ndc_to_screen(ndc: vec2f) -> vec2f {
    return (ndc * vec2f(0.5, -0.5) + 0.5) * vec2f(view.size);
}

fn screen_to_ndc(screen: vec2f) -> vec2f {
    return (screen / vec2f(view.size) - 0.5) * vec2f(2.0, -2.0);
}

// In the scene's units, at this point.
fn pixel_width(world: vec3f) -> f32 {
    return 2.0 * abs(to_clip(world).w) / (f32(view.size.y) * length(transpose(view.view_projection)[1].xyz));
}
