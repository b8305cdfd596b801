// Draws a new view from an old frame's atlas, without shading (paper, section 6.3). The view and the atlas's
// buffers that it imports are the old frame's.
// Reads: all of the old frame, and the new view's visibility buffer.
// Writes: the new view's picture, over its background; or its counts.

import package::atlas::pixels::{LAYERS, pixel_depths};
import package::atlas::view::view;
import package::atlas::visible::{triangle_ranks, visible_index, visible_triangles};
import package::gpu::bit_set::has_member;
import package::gpu::work::{NOTHING, TILE};
import package::multiview::drawn::{drawn_id, drawn_ids, drawn_position};
import package::reuse::unshaded::{count_pixels, hatched_clay};
import package::texels::earlier_layout::{earlier_pixel, earlier_tap, project_earlier, taps_at_point};
import package::texels::filter::atlas_color;

// The atlas's colours, or what a video codec has made of them.
@group(0) @binding(200) var novel_colors: texture_2d<f32>;
// Whether what was never shaded takes its neighbours' colour, rather than being marked.
override FILLS_HOLES: bool;

// Bilinear over the texels that were shaded. Transparent if there are none.
fn old_color(pixel: vec3u, triangle: u32, screen: vec2f) -> vec4f {
    if triangle == NOTHING { return vec4f(0.0); }
    let taps = taps_at_point(pixel, triangle, screen);
    var sum = vec4f(0.0);
    var total = 0.0;
    for (var index = 0; index < 4; index++) {
        let tap = earlier_tap(taps, index);
        let weight = tap.weight * f32(tap.is_shaded);
        sum += weight * vec4f(textureLoad(novel_colors, tap.in_atlas, 0).rgb, textureLoad(atlas_color, tap.in_atlas, 0).a);
        total += weight;
    }
    return select(vec4f(0.0), sum / total, total > 0.01);
}

fn old_depth(pixel: vec3u, step: vec2i) -> f32 {
    return textureLoad(pixel_depths, clamp(vec2i(pixel.xy) + step, vec2i(0), vec2i(view.size) - 1), pixel.z, 0);
}

// Whether the old pixel saw the surface at this depth, allowing for its slope.
fn saw_surface(pixel: vec3u, depth: f32) -> bool {
    let seen = old_depth(pixel, vec2i(0));
    let before = abs(vec2f(old_depth(pixel, vec2i(-1, 0)), old_depth(pixel, vec2i(0, -1))) - seen);
    let after = abs(vec2f(old_depth(pixel, vec2i(1, 0)), old_depth(pixel, vec2i(0, 1))) - seen);
    return abs(depth - seen) <= 0.01 * seen + dot(min(before, after), vec2f(1.0));
}

fn shaded_before(id: u32, layer: u32, world: vec3f, fills: bool) -> vec4f {
    let projection = project_earlier(world);
    let clip = projection.clip;
    let inside = all(abs(clip.xy) <= clip.ww) && clip.z <= clip.w;
    if !inside && !fills { return vec4f(0.0); }
    let screen = projection.screen;
    let earlier = earlier_pixel(screen, layer);
    let pixel = earlier.pixel;
    let seen = earlier.triangle;
    let saw = saw_surface(pixel, clip.z / clip.w);

    var color = vec4f(0.0);
    if inside && has_member(triangle_ranks[id / 32u], id) {
        let own = visible_index(id);
        // Where a chart hides part of itself, the texels hold the part in front.
        let self_hidden = !saw && seen != NOTHING && seen != own && visible_triangles[seen].chart == visible_triangles[own].chart;
        if !self_hidden { color = old_color(pixel, own, screen); }
    }
    // A triangle too small to cover a sample is not listed, but its neighbour's texels lie on it.
    if color.a == 0.0 && (saw || fills) { color = old_color(pixel, seen, screen); }
    return color;
}

// Returns a premultiplied colour.
@fragment
fn draw_novel_view(@builtin(position) point: vec4f) -> @location(0) vec4f {
    let front = vec3u(vec2u(point.xy), 0u);
    let world = drawn_position(front);
    let clay = hatched_clay(point.xy, cross(dpdx(world), dpdy(world)));
    var color = vec4f(0.0);
    for (var pixel = vec3u(front.xy, 1u); pixel.z < LAYERS; pixel.z++) {
        let id = drawn_id(pixel);
        if id == 0u { break; }
        let blended = shaded_before(id, pixel.z, drawn_position(pixel), FILLS_HOLES);
        color += vec4f(blended.rgb, 1.0) * blended.a * (1.0 - color.a);
    }
    let id = drawn_id(front);
    if id == 0u { return color; }
    let solid = shaded_before(id, 0u, world, FILLS_HOLES);
    if solid.a == 0.0 && FILLS_HOLES { return color; }
    return color + vec4f(select(clay, solid.rgb, solid.a > 0.0), 1.0) * (1.0 - color.a);
}

@compute @workgroup_size(TILE, TILE)
fn count_novel_view(@builtin(global_invocation_id) invocation: vec3u, @builtin(local_invocation_index) lane: u32) {
    var is_covered = false;
    var is_unshaded = false;
    for (var pixel = invocation; pixel.z < LAYERS && all(pixel.xy < textureDimensions(drawn_ids)); pixel.z++) {
        let id = drawn_id(pixel);
        if id == 0u { continue; }
        is_covered = true;
        // A BLEND texel may be wholly transparent, so alpha says whether there is one only for what is solid.
        is_unshaded = is_unshaded || (pixel.z == 0u && shaded_before(id, 0u, drawn_position(pixel), false).a == 0.0);
    }
    count_pixels(lane, is_covered, is_unshaded);
}
