// Bounds a triangle on the screen without clipping it fully: one clip, then Blinn's clamp (paper, section 5.2).
// A box is (min.x, min.y, max.x, max.y).

import package::atlas::view::{ndc_to_screen, view};

// Without the clip there is only the clamp, which is the paper's ablation.
override CLIP: bool;

const EMPTY_BOX = vec4f(1.0, 1.0, -1.0, -1.0);
const NEAR_PLANE = vec4f(0.0, 0.0, -1.0, 1.0);

fn with_point(box: vec4f, point: vec4f) -> vec4f {
    if point.w <= 0.0 { return box; }
    let ndc = clamp(point.xy, -point.ww, point.ww) / point.w;
    return vec4f(min(box.xy, ndc), max(box.zw, ndc));
}

// A point behind the eye has no projection. It opens each side of the box whose plane it is beyond.
fn with_point_behind(box: vec4f, point: vec4f) -> vec4f {
    if point.w > 0.0 { return box; }
    let low = select(box.xy, vec2f(-1.0), point.xy < box.xy * point.w);
    return vec4f(low, select(box.zw, vec2f(1.0), point.xy > box.zw * point.w));
}

fn unclipped_box(clip: mat3x4f) -> vec4f {
    let ahead = with_point(with_point(with_point(EMPTY_BOX, clip[0]), clip[1]), clip[2]);
    return with_point_behind(with_point_behind(with_point_behind(ahead, clip[0]), clip[1]), clip[2]);
}

fn with_clipped_edge(box: vec4f, start: vec4f, end: vec4f, heights: vec2f) -> vec4f {
    var grown = box;
    if heights.x >= 0.0 { grown = with_point(grown, start); }
    if (heights.x >= 0.0) != (heights.y >= 0.0) {
        grown = with_point(grown, mix(start, end, heights.x / (heights.x - heights.y)));
    }
    return grown;
}

fn clipped_box(clip: mat3x4f, plane: vec4f) -> vec4f {
    let heights = plane * clip;
    var box = with_clipped_edge(EMPTY_BOX, clip[0], clip[1], heights.xy);
    box = with_clipped_edge(box, clip[1], clip[2], heights.yz);
    return with_clipped_edge(box, clip[2], clip[0], heights.zx);
}

fn smaller_box(best: vec4f, other: vec4f) -> vec4f {
    let best_size = best.zw - best.xy;
    let size = other.zw - other.xy;
    return select(best, other, all(size >= vec2f(0.0)) && size.x * size.y < best_size.x * best_size.y);
}

fn crosses_near_plane(clip: mat3x4f) -> bool {
    return any(NEAR_PLANE * clip < vec3f(0.0));
}

fn ndc_box(clip: mat3x4f) -> vec4f {
    if !CLIP { return unclipped_box(clip); }
    if crosses_near_plane(clip) { return clipped_box(clip, NEAR_PLANE); }
    var box = unclipped_box(clip);
    if all(abs(box) < vec4f(1.0)) { return box; }
    box = smaller_box(box, clipped_box(clip, vec4f(1.0, 0.0, 0.0, 1.0)));
    box = smaller_box(box, clipped_box(clip, vec4f(-1.0, 0.0, 0.0, 1.0)));
    box = smaller_box(box, clipped_box(clip, vec4f(0.0, 1.0, 0.0, 1.0)));
    return smaller_box(box, clipped_box(clip, vec4f(0.0, -1.0, 0.0, 1.0)));
}

// In whole pixels, on the screen and never empty.
fn screen_box(clip: mat3x4f) -> vec4u {
    let box = ndc_box(clip);
    let low = min(vec2u(floor(ndc_to_screen(box.xw))), view.size - 1u);
    return vec4u(low, clamp(vec2u(ceil(ndc_to_screen(box.zy))), low + 1u, view.size));
}
