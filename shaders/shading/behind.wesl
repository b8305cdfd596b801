// Forward rendering of what lies between two depths: BLEND surfaces past the last layer, and the far side of glass.
// The depth test keeps what is behind the nearer one. Not in the paper.
// Reads: as `forward.wesl`, and the depth of what is opaque.
// Writes: the render target.

import package::shading::lighting::shade;
import package::shading::varyings::{Varyings, interpolated_surface, is_hole};

@group(0) @binding(200) var hiding_depth: texture_depth_2d;

@fragment
fn behind_fragment(at: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = interpolated_surface(at, front);
    if is_hole(surface) || at.clip.z < textureLoad(hiding_depth, vec2u(at.clip.xy), 0) { discard; }
    return shade(surface);
}
