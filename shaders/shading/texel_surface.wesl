// The point of a glTF scene that a texel shows.

import package::atlas::triangle_view::{eye_of, project_corners};
import package::atlas::visible::visible_triangles;
import package::gpu_scene::surface::Surface;
import package::shading::triangle_surface::{surface_on, world_triangle};
import package::texels::listed::{ListedTexel, texel_weights};

fn surface_at(texel: ListedTexel) -> Surface {
    let listed = &visible_triangles[texel.triangle];
    let triangle = world_triangle((*listed).corners, (*listed).draw, (*listed).flags);
    let weights = texel_weights(texel, project_corners((*listed).id, triangle.world));
    @if(KEY_VIEWS) return surface_on(triangle, weights, eye_of((*listed).id), true);
    @if(!KEY_VIEWS) return surface_on(triangle, weights, eye_of((*listed).id), false);
}
