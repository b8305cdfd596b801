// Writes each texel's material as its depth, so that a depth test can leave each material's shader its own texels.
// Not in the paper.
// Reads: the texels' owners.
// Writes: that depth.

import package::bake::material_level::material_level;
import package::bake::pieces::{piece_owners, placed_pieces};

@fragment
fn write_material_depth(@builtin(position) texel: vec4f) -> @builtin(frag_depth) f32 {
    let owner = textureLoad(piece_owners, vec2u(texel.xy), 0).x;
    return select(0.0, material_level(placed_pieces[max(owner, 1u) - 1u].material), owner != 0u);
}
