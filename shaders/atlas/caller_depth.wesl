// Undoes the reversal of a library caller's depth.

// `x` is the caller's depth at the far plane, and `y` what is added to that at the near plane.
@group(0) @binding(118) var<uniform> depth_convention: vec2f;

fn to_caller_depth(reversed: f32) -> f32 {
    return depth_convention.x + depth_convention.y * reversed;
}
