// The WGSL that a caller of the library reads an atlas of several views with. docs/library.md describes it, and it is
// promised for good. When it is linked, all that it imports gets the prefix `fastatlas_`.

import package::gpu::vectors::unit_or;
import package::multiview::read::found_color;
@if(LIGHT_ATLAS) import package::multiview::read::found_light;
import package::multiview::search::{EVERY_VIEW, find_surface};
import package::multiview::surface_key::{SOLID_KIND, SoughtSurface};
import package::texels::filter::atlas_color;

struct AtlasSurface {
    // False if none of the views holds it. The rest is then zeros.
    exists: bool,
    // As `atlas_store`, `atlas_store_hdr` or `atlas_store_light` has stored it.
    color: vec4f,
    @if(LIGHT_ATLAS) direction: vec3f,
}

// What the atlas has at a point of the world, seen from `eye`. `normal` is the triangle's own, of any length and sign.
fn atlas_read_surface(position: vec3f, normal: vec3f, eye: vec3f) -> AtlasSurface {
    let unit = unit_or(normal, vec3f(0.0));
    let found = find_surface(SoughtSurface(position, faceForward(unit, position - eye, unit), eye, SOLID_KIND, 0u), EVERY_VIEW, false);
    if found.id == 0u { return AtlasSurface(); }
    @if(!LIGHT_ATLAS) return AtlasSurface(true, found_color(found, atlas_color, true));
    @if(LIGHT_ATLAS) {
        let light = found_light(found, false).incident;
        return AtlasSurface(true, vec4f(light.color, 1.0), light.direction);
    }
}
