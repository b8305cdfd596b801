// Stage 6 of a bake: shades the texels of one material. Not in the paper.
// Reads: the pieces and the texels' owners, the material, and the lights or with TEXEL_LIGHT the traced light.
// Writes: the baked texture, with the alpha that a viewer should blend or test.

import package::atlas::geometry::scene_draws;
import package::atlas::view::view;
import package::bake::material_level::material_level;
import package::bake::pieces::{piece_owners, placed_pieces, triangle_weights};
import package::gpu::srgb::{from_srgb, to_srgb};
import package::gpu::vectors::{largest_of, unit_or};
@if(EXTENDED) import package::gpu_scene::extended::extension;
import package::gpu_scene::material::{MASKED, material};
import package::gpu_scene::material_sample::{side_of, smooth_normal};
import package::gpu_scene::surface::Surface;
import package::shading::lighting::shade;
import package::shading::point::{ShadingPoint, geometric_normal_of, shading_point, toward_eye};
import package::shading::traced_color::{traced_color, with_mapped_sun};
import package::shading::triangle_surface::{surface_on, world_triangle};
@if(TEXEL_LIGHT) import package::trace::texel_light::traced_at;

// Whether the bake is seen from all sides.
override IS_OBJECT: bool;

// In sRGB.
const MIDDLING_BACKGROUND = 0.6;
// An object is never shaded for a more grazing view than this, since its bright rim would stay put as it turns.
const LEAST_COSINE_ON_OBJECTS = 0.35;

// One triangle over the texture, at the depth of this material's texels.
@vertex
fn cover_material(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(corner & 1u, corner >> 1u)) * 4.0 - 1.0, material_level(material.index), 1.0);
}

// The direction toward the camera, mirrored where the surface faces away from that. It does not depend on the chart's
// own eye, so highlights run on across the borders of charts.
fn shading_direction(surface: Surface) -> vec3f {
    let geometric_normal = geometric_normal_of(surface, toward_eye(surface));
    let normal = smooth_normal(surface, geometric_normal) * side_of(surface);
    let to_camera = unit_or(view.eye.xyz - surface.position, normal);
    let cosine = dot(normal, to_camera);
    let mirrored = to_camera + normal * (max(abs(cosine), select(0.0, LEAST_COSINE_ON_OBJECTS, IS_OBJECT)) - cosine);
    return mirrored + geometric_normal * max(0.01 - dot(mirrored, geometric_normal), 0.0);
}

// A plain viewer can neither refract nor filter light, so glass is shaded before a middling background. It gets the
// colour that blends to the same before that one, with the least alpha that its darkest channel allows.
fn as_blended(color: vec4f, point: ShadingPoint) -> vec4f {
    @if(EXTENDED) if point.extended.transmission > 0.0 {
        let through = point.extended.transmission * point.material.diffuse * exp(-extension.absorption * point.extended.thickness);
        let reflected = max(from_srgb(color.rgb) - through * from_srgb(vec3f(MIDDLING_BACKGROUND)), vec3f(0.0));
        // Viewers blend sRGB values, and not light. In those, the more that glass reflects, the less a background adds.
        let shown = min(to_srgb(reflected + through) - to_srgb(reflected), color.rgb / MIDDLING_BACKGROUND);
        let to_brighten = (largest_of(color.rgb) - MIDDLING_BACKGROUND) / (1.0 - MIDDLING_BACKGROUND);
        // No glass is quite invisible, and a trace of alpha keeps its pieces together.
        let alpha = max(max(largest_of(1.0 - shown), to_brighten), 0.04);
        return vec4f((color.rgb - MIDDLING_BACKGROUND * (1.0 - alpha)) / alpha, alpha * color.a);
    }
    return color;
}

@fragment
fn shade_piece(@builtin(position) texel: vec4f) -> @location(0) vec4f {
    let piece = placed_pieces[textureLoad(piece_owners, vec2u(texel.xy), 0).x - 1u];
    let exact = triangle_weights(piece, texel.xy);
    let weights = mat3x3f(exact[0], exact[1] * view.finest_footprint, exact[2] * view.finest_footprint);
    var surface = surface_on(world_triangle(piece.corners, piece.draw, scene_draws[piece.draw].flags), weights, vec4f(piece.eye, 1.0), false);
    surface.eye = vec4f(shading_direction(surface), 0.0);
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
