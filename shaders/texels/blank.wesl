// For pictures of the atlas. A frame never clears it, since no pixel reads a texel that was not shaded.
// Reads: the owners.
// Writes: zeros, over what earlier frames left in the atlas.

import package::texels::owners::owner_at;

@fragment
fn blank_unshaded(@builtin(position) texel: vec4f) -> @location(0) vec4f {
    if owner_at(vec2i(texel.xy)) != 0u { discard; }
    return vec4f(0.0);
}
