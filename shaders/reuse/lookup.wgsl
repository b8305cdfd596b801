// Finds each pixel's surface in a kept frame. Resources have their usual names for the kept frame, and
// begin with `current_` for this one. The importing module defines `kept_color`.
// import atlas/visible

// From this frame's NDC to the kept frame's clip space.
var<uniform> reprojection: mat4x4f;
var current_ids: texture_2d_array<u32>;
var current_depths: texture_depth_2d_array;
var given_out: texture_storage_2d<rgba8unorm, write>;

// Room for a surface that slopes away steeply across one pixel.
const DEPTH_SLACK = 4.0;
// A surface that has come closer than this would show blurred.
const MAX_MAGNIFICATION = 1.5;

fn lies_at_depth(pixel: vec2u, depth: f32) -> bool {
    return abs(textureLoad(pixel_depths, pixel, 0, 0) - depth) <= DEPTH_SLACK * frame.pixel_angle * depth;
}

@compute @workgroup_size(TILE, TILE)
fn look_up_pixels(@builtin(global_invocation_id) pixel: vec3u) {
    if any(pixel.xy >= frame.size) { return; }
    let id = textureLoad(current_ids, pixel.xy, 0, 0).x;
    let depth = textureLoad(current_depths, pixel.xy, 0, 0);
    let clip = reprojection * vec4f(screen_to_ndc(vec2f(pixel.xy) + 0.5), depth, 1.0);
    // Light, weighted, and the sum of the weights.
    var found = vec4f(0.0);
    if id != 0u && all(abs(clip.xy) < clip.ww) && clip.w < MAX_MAGNIFICATION {
        found = kept_color(id, ndc_to_screen(clip.xy / clip.w), clip.z / clip.w);
    }
    textureStore(given_out, pixel.xy, select(vec4f(0.0), found / found.a, found.a > 0.0));
}
