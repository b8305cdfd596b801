// The page's quad for each box and for its number, on the frame or on the atlas.
// Reads: the boxes, their placements and their labels.
// Writes: a canvas.

import package::app::atlas_picture::{atlas_to_canvas, canvas_to_atlas, pictured_color};
import package::app::badge::{Badge, badge_at, badge_ink, badge_radius};
import package::app::canvas::{AMBER, CHARTS_VIEW, EYES_VIEW, canvas, canvas_to_clip, dyed, dyed_by_eye, ink, over, stroke};
import package::app::labels::{LABEL_COUNT, box_charts, is_picked, picked};
import package::app::outline::{corner_signs, depth_in_box, outline_ink};
import package::atlas::bounds::box_bounds;
import package::atlas::layout::box_placements;

struct BoxQuad {
    @builtin(position) position: vec4f,
    // From the middle, in the canvas's pixels.
    @location(0) offset: vec2f,
    @location(1) @interpolate(flat) half_size: vec2f,
    @location(2) @interpolate(flat) box: u32,
}

fn dyes_boxes() -> bool {
    return canvas.view == CHARTS_VIEW || canvas.view == EYES_VIEW;
}

// The box that is pointed at gets room for a halo, so that a tiny one can be found.
fn box_quad(box: u32, corner: u32, low: vec2f, high: vec2f, shown: bool) -> BoxQuad {
    let half_size = (high - low) / 2.0;
    let halo = 12.0 * canvas.line * f32(picked.found != 0u && picked.box_index == box);
    let offset = corner_signs(corner) * (half_size + halo) * f32(shown && half_size.x > 0.0);
    return BoxQuad(canvas_to_clip(low + half_size + offset), offset, half_size, box);
}

@vertex
fn frame_box_vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) box: u32) -> BoxQuad {
    let bounds = vec4f(box_bounds(box));
    return box_quad(box, corner, bounds.xy, bounds.zw, canvas.outlines != 0u || is_picked(box_charts[box].x));
}

@vertex
fn atlas_box_vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) box: u32) -> BoxQuad {
    let rect = vec4f(box_placements[box].rect);
    let shown = canvas.outlines != 0u || dyes_boxes() || is_picked(box_charts[box].x);
    return box_quad(box, corner, atlas_to_canvas(rect.xy), atlas_to_canvas(rect.xy + rect.zw), shown);
}

fn box_ink(quad: BoxQuad) -> vec4f {
    let chart = box_charts[quad.box];
    if !is_picked(chart.x) { return outline_ink(quad.offset, quad.half_size, chart.y) * f32(canvas.outlines); }
    let inside = depth_in_box(quad.offset, quad.half_size);
    let tiny = max(quad.half_size.x, quad.half_size.y) < 5.0 * canvas.line;
    let halo = f32(tiny && picked.box_index == quad.box) * stroke(length(quad.offset) - 10.0 * canvas.line, 2.0);
    return ink(AMBER, max(stroke(inside, select(1.0, 3.0, picked.box_index == quad.box)), halo));
}

@fragment
fn frame_box_fragment(quad: BoxQuad) -> @location(0) vec4f {
    if quad.position.x > canvas.wipe || distance(quad.position.xy, canvas.lens.xy) < canvas.lens.z { discard; }
    return box_ink(quad);
}

@fragment
fn atlas_box_fragment(quad: BoxQuad) -> @location(0) vec4f {
    let chart = box_charts[quad.box];
    var fill = vec4f(0.0);
    if depth_in_box(quad.offset, quad.half_size) > 0.0 {
        if dyes_boxes() {
            let color = pictured_color(canvas_to_atlas(quad.position.xy), 1.0 / canvas.atlas_zoom);
            fill = ink(select(dyed(color.rgb, chart.y), dyed_by_eye(color.rgb, chart.y / LABEL_COUNT), canvas.view == EYES_VIEW), color.a);
        }
        fill = over(ink(AMBER, 0.16 * f32(is_picked(chart.x))), fill);
    }
    return over(box_ink(quad), fill);
}

// In the box's first corner, since the middles of boxes on the screen often coincide.
@vertex
fn frame_badge_vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) box: u32) -> Badge {
    let bounds = vec4f(box_bounds(box));
    return badge_at(max(bounds.xy, vec2f(badge_radius())), select(corner, 0u, bounds.z == 0.0), box_charts[box]);
}

@vertex
fn atlas_badge_vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) box: u32) -> Badge {
    let rect = vec4f(box_placements[box].rect);
    return badge_at(atlas_to_canvas(rect.xy + rect.zw / 2.0), select(corner, 0u, rect.z == 0.0), box_charts[box]);
}

@fragment
fn badge_fragment(badge: Badge) -> @location(0) vec4f {
    if badge.position.x > canvas.wipe { discard; }
    return badge_ink(badge);
}
