// Gives each texel of a baked texture the traced light that the headbox's atlas has gathered there. Not in the paper.
// Reads: the pieces and the texels' owners, the geometry, and that atlas with its key views.
// Writes: the texels' light.

import package::atlas::geometry::{draw_transform, geometry_shape, scene_draws, to_world, vertex_position};
import package::bake::pieces::{piece_owners, placed_pieces, triangle_weights};
import package::gpu::vectors::unit_or;
@if(LIGHT_ATLAS) import package::multiview::read::found_light;
import package::multiview::search::find_or_fill;
import package::multiview::surface_key::{SoughtSurface, kind_of};
import package::texels::traced::pack_traced;

@fragment
fn light_piece(@builtin(position) texel: vec4f) -> @location(0) vec4u {
    let piece = placed_pieces[textureLoad(piece_owners, vec2u(texel.xy), 0).x - 1u];
    let transform = draw_transform(piece.draw);
    let world = mat3x3f(
        to_world(transform, vertex_position(piece.corners.x)),
        to_world(transform, vertex_position(piece.corners.y)),
        to_world(transform, vertex_position(piece.corners.z)),
    );
    let position = world * triangle_weights(piece, texel.xy)[0];
    let normal = unit_or(cross(world[1] - world[0], world[2] - world[0]), vec3f(0.0, 1.0, 0.0));
    let kind = kind_of(piece.material, scene_draws[piece.draw].first_triangle >= geometry_shape.solid_triangles);
    let found = find_or_fill(SoughtSurface(position, faceForward(normal, position - piece.eye, normal), piece.eye, kind, 0u), false);
    @if(LIGHT_ATLAS) if found.id != 0u { return pack_traced(found_light(found, true).traced); }
    return vec4u(0u);
}
