// The WGSL that a caller of the library reads the atlas back with. docs/library.md describes it, and it is
// promised for good. When it is linked, all that it imports gets the prefix `fastatlas_`.

import package::atlas::caller_depth::to_caller_depth;
import package::atlas::instances::instance_triangle;
import package::atlas::pixels::{id_at, pixel_depths};
import package::atlas::visible::{triangle_at, visible_triangles};
import package::gpu::work::NOTHING;
import package::texels::filter::{filtered, reader_of};
@if(LIGHT_ATLAS) import package::texels::filter_light::filtered_light;
import package::texels::lookup::atlas_point;

// The instance that a pixel shows, numbered through all draws, or -1.
fn atlas_instance(pixel: vec2u) -> i32 {
    let triangle = triangle_at(vec3u(pixel, 0u));
    if triangle == NOTHING { return -1; }
    return i32(visible_triangles[triangle].draw);
}

// The number in the index buffer of the triangle that a pixel shows, or -1.
fn atlas_triangle(pixel: vec2u) -> i32 {
    let instance = atlas_instance(pixel);
    if instance < 0 { return -1; }
    return i32(instance_triangle(u32(instance), id_at(vec3u(pixel, 0u))));
}

// A pixel's depth as the view's own matrix gives it; the far plane's if it shows no triangle.
fn atlas_depth(pixel: vec2u) -> f32 {
    return to_caller_depth(textureLoad(pixel_depths, pixel, 0, 0));
}

// Where a pixel's centre lies in the atlas, in texels; -1 if it shows no triangle.
fn atlas_position(pixel: vec2u) -> vec2f {
    let triangle = triangle_at(vec3u(pixel, 0u));
    if triangle == NOTHING { return vec2f(-1.0); }
    return atlas_point(vec3u(pixel, 0u), triangle, vec2f(pixel) + 0.5);
}

// A pixel's colour, filtered from the atlas; zeros if it shows no triangle.
fn atlas_read(pixel: vec2u) -> vec4f {
    let triangle = triangle_at(vec3u(pixel, 0u));
    if triangle == NOTHING { return vec4f(0.0); }
    return filtered(vec3u(pixel, 0u), reader_of(vec3u(pixel, 0u), triangle));
}

@if(LIGHT_ATLAS)
struct AtlasLight {
    color: vec3f,
    direction: vec3f,
}

// A pixel's light, filtered from an atlas that holds light; zeros if it shows no triangle.
@if(LIGHT_ATLAS)
fn atlas_read_light(pixel: vec2u) -> AtlasLight {
    let triangle = triangle_at(vec3u(pixel, 0u));
    if triangle == NOTHING { return AtlasLight(); }
    let light = filtered_light(vec3u(pixel, 0u), reader_of(vec3u(pixel, 0u), triangle), false).incident;
    return AtlasLight(light.color, light.direction);
}

// What `atlas_store_hdr` has stored, filtered; zeros if the pixel shows no triangle.
@if(LIGHT_ATLAS)
fn atlas_read_hdr(pixel: vec2u) -> vec3f {
    return atlas_read_light(pixel).color;
}
