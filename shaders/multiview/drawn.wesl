// The visibility buffer of a view whose pixels are looked up in an atlas that was not made for it: a further key view,
// or a novel view.

import package::atlas::geometry::triangle_number;
import package::atlas::key_views::triangle_normals;
import package::multiview::records::DrawnView;
import package::multiview::surface_key::{KINDS, SoughtSurface, triangle_normal};

@group(0) @binding(96) var<uniform> drawn_view: DrawnView;
@group(0) @binding(97) var drawn_ids: texture_2d_array<u32>;
@group(0) @binding(98) var drawn_depths: texture_depth_2d_array;

fn drawn_id(pixel: vec3u) -> u32 {
    return textureLoad(drawn_ids, pixel.xy, pixel.z, 0).x;
}

fn drawn_position(pixel: vec3u) -> vec3f {
    let ndc = ((vec2f(pixel.xy) + 0.5) / vec2f(textureDimensions(drawn_ids)) - 0.5) * vec2f(2.0, -2.0);
    let world = drawn_view.world_from_clip * vec4f(ndc, max(textureLoad(drawn_depths, pixel.xy, pixel.z, 0), 1e-12), 1.0);
    return world.xyz / world.w;
}

// Returns the surface at a pixel that shows one. A pixel that is not `blended` needs no division to find its triangle.
fn drawn_surface(pixel: vec3u, id: u32, blended: bool) -> SoughtSurface {
    let position = drawn_position(pixel);
    let triangle = select(id - 1u, triangle_number(id), blended);
    let packed = triangle_normals[triangle];
    let normal = triangle_normal(packed);
    return SoughtSurface(position, faceForward(normal, position - drawn_view.eye, normal), drawn_view.eye, packed % KINDS, triangle);
}
