// Stage 6 of a bake: shades the texels of one material. Not in the paper.
// Reads: the pieces and the texels' owners, the material, and the lights or with TEXEL_LIGHT the traced light.
// Writes: the baked texture, with the alpha that a viewer should blend or test.

import package::atlas::geometry::scene_draws;
import package::atlas::view::view;
import package::bake::material_level::material_level;
import package::bake::pieces::{piece_owners, placed_pieces, triangle_weights};
import package::gpu::srgb::{from_srgb, to_srgb};
import package::gpu::vectors::largest_of;
import package::gpu_scene::material::{MASKED, material};
import package::shading::lighting::shade;
import package::shading::point::{ShadingPoint, shading_point};
import package::shading::traced_color::{traced_color, with_mapped_sun};
import package::shading::triangle_surface::{surface_on, world_triangle};
@if(TEXEL_LIGHT) import package::trace::texel_light::traced_at;

const MIDDLING_BACKGROUND = vec3f(0.6);

// One triangle over the texture, at the depth of this material's texels.
@vertex
fn cover_material(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(corner & 1u, corner >> 1u)) * 4.0 - 1.0, material_level(material.index), 1.0);
}

// A plain viewer cannot refract, so glass is shaded before black, and blended by the share of light that it lets through.
fn as_blended(color: vec4f, point: ShadingPoint) -> vec4f {
    @if(EXTENDED) if point.extended.transmission > 0.0 {
        let through = point.extended.transmission * dot(point.material.diffuse, vec3f(1.0 / 3.0));
        // Viewers blend sRGB values and not light, so alpha is chosen to be right before a middling background.
        let own = vec3f(dot(color.rgb, vec3f(1.0 / 3.0)));
        let added = to_srgb(from_srgb(own) + through * from_srgb(MIDDLING_BACKGROUND)) - own;
        let alpha = max(max(1.0 - added.x / MIDDLING_BACKGROUND.x, largest_of(color.rgb)), 1.0 / 255.0);
        return vec4f(color.rgb / alpha, alpha * color.a);
    }
    return color;
}

@fragment
fn shade_piece(@builtin(position) texel: vec4f) -> @location(0) vec4f {
    let piece = placed_pieces[textureLoad(piece_owners, vec2u(texel.xy), 0).x - 1u];
    let exact = triangle_weights(piece, texel.xy);
    let weights = mat3x3f(exact[0], exact[1] * view.finest_footprint, exact[2] * view.finest_footprint);
    let surface = surface_on(world_triangle(piece.corners, piece.draw, scene_draws[piece.draw].flags), weights, vec4f(piece.eye, 1.0), true);
    let point = shading_point(surface);
    @if(!TEXEL_LIGHT) var color = as_blended(shade(surface), point);
    @if(TEXEL_LIGHT) var color = as_blended(traced_color(surface, point, with_mapped_sun(traced_at(vec2i(texel.xy)), point)), point);
    // All cut-outs share the cutoff 0.5. Alpha stays smooth around it, so that their outlines do, and is 0 or 1 elsewhere.
    if MASKED && material.blended == 0u {
        let spread = max(min(material.cutoff, 1.0 - material.cutoff), 1e-3);
        color.a *= select(saturate(0.5 + 0.5 * (point.material.alpha - material.cutoff) / spread), 1.0, point.material.alpha >= 1.0);
    }
    return color;
}
