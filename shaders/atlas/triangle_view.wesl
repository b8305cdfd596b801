// The view in which a visible triangle is charted. That is the camera's, unless the atlas has key views.

@if(KEY_VIEWS) import package::atlas::key_views::{ids_in_a_view, key_view_of, key_views};
import package::atlas::view::{pixel_width, view};

// Returns the triangle's ID in a visibility buffer of one view.
fn scene_id(id: u32) -> u32 {
    @if(KEY_VIEWS) return id % ids_in_a_view();
    @if(!KEY_VIEWS) return id;
}

// The eye is homogeneous.
fn eye_of(id: u32) -> vec4f {
    @if(KEY_VIEWS) return vec4f(key_views[key_view_of(id)].eye, 1.0);
    @if(!KEY_VIEWS) return view.eye;
}

// Takes the triangle's corners from the world to clip space.
fn project_corners(id: u32, world: mat3x3f) -> mat3x4f {
    @if(KEY_VIEWS) let matrix = key_views[key_view_of(id)].view_projection;
    @if(!KEY_VIEWS) let matrix = view.view_projection;
    return mat3x4f(matrix * vec4f(world[0], 1.0), matrix * vec4f(world[1], 1.0), matrix * vec4f(world[2], 1.0));
}

// In the scene's units: about how wide a pixel of the visibility buffer is at this point.
fn charted_pixel_width(world: vec3f) -> f32 {
    @if(KEY_VIEWS) return distance(world, view.eye.xyz) * view.pixel_angle;
    @if(!KEY_VIEWS) return pixel_width(world);
}
