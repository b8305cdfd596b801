// The boxes on their way from the screen to the atlas (paper, section 4). `canvas.progress` runs from 0 to 1 while
// they turn upright and line up by height, and from 1 to 2 while the line is folded, the boxes shrink until none
// overflows, and the rows are pushed.
// Reads: the boxes, the atlas, and what `replay.wesl` leaves.
// Writes: the atlas's canvas.

import package::app::atlas_picture::{DESK, EMPTY_TEXEL, atlas_side, atlas_to_canvas, canvas_to_atlas, pictured_color};
import package::app::badge::{Badge, badge_at};
import package::app::canvas::{canvas, canvas_to_clip, hue_of, ink, over};
import package::app::labels::box_charts;
import package::app::outline::{corner_signs, outline_ink};
import package::app::records::{ReplayExtent, ReplayedBox};
import package::atlas::bounds::box_bounds;
import package::atlas::layout::{box_placements, screen_to_atlas, texels_per_pixel};
import package::atlas::ordered::{ordered_boxes, ordered_count};
import package::atlas::view::view;

const OVERFLOW = vec3f(0.95, 0.25, 0.25);

@group(0) @binding(200) var<storage> replayed_boxes: array<ReplayedBox>;
@group(0) @binding(201) var<storage> row_tops: array<u32>;
@group(0) @binding(202) var<uniform> replay_extent: ReplayExtent;

struct MovingBox {
    @builtin(position) position: vec4f,
    @location(0) offset: vec2f,
    @location(1) @interpolate(flat) half_size: vec2f,
    @location(2) @interpolate(flat) label: u32,
    // Where the box's picture is in the real atlas, and how many texels of it a pixel covers.
    @location(3) source: vec3f,
}

fn phase(start: f32, end: f32) -> f32 {
    return smoothstep(0.0, 1.0, (canvas.progress - start) / (end - start));
}

// The same phase for things that go in turn; `order` is from 0 to 1.
fn staggered(start: f32, end: f32, order: f32) -> f32 {
    let delay = 0.6 * (end - start);
    return phase(start + order * delay, end - (1.0 - order) * delay);
}

fn sliding() -> f32 {
    return phase(1.12, 1.3);
}

fn shrinking() -> f32 {
    return phase(1.38, 1.52);
}

// How much larger than in the result the boxes still are.
fn oversize() -> f32 {
    return mix(replay_extent.shrink, 1.0, shrinking());
}

// The offset and the zoom that keep the layout in view. All of the line would be too small to make out.
fn layout_view() -> vec3f {
    let side = atlas_side();
    // Room for the overflow on both sides. It stays through the shrink, so that the boxes are seen to shrink.
    let margin = side * (replay_extent.shrink - 1.0) * sliding() * (1.0 - phase(1.88, 2.0));
    let width = mix(clamp(f32(replay_extent.line), side, 2.4 * side), side, sliding()) + 2.0 * margin;
    let folded = f32(replay_extent.folded) * replay_extent.shrink;
    let height = max(side, mix(folded, f32(replay_extent.pushed), phase(1.88, 2.0)));
    let zoom = side / max(width, height);
    return vec3f((side - vec2f(width - 2.0 * margin, height) * zoom) / 2.0, zoom);
}

fn canvas_to_layout(point: vec2f) -> vec2f {
    let framing = layout_view();
    return (canvas_to_atlas(point) - framing.xy) / framing.z;
}

fn layout_corner(replayed: ReplayedBox) -> vec2f {
    let order = f32(replayed.row) / f32(max(replay_extent.rows, 2u) - 1u);
    let folded_top = f32(row_tops[replayed.row]) * oversize() * staggered(1.02, 1.16, order);
    let top = mix(folded_top, f32(replayed.rect.y), staggered(1.55, 1.95, order));
    let in_row = mix(f32(replayed.row_start), f32(replayed.rect.x), shrinking());
    return vec2f(mix(f32(replayed.line_start), in_row, sliding()), top);
}

// On the canvas: the middle of the box at this place in the order, and half of its size before it turns.
fn moving_rect(position: u32) -> vec4f {
    let box = ordered_boxes[position].index;
    let replayed = replayed_boxes[position];
    let turned = replayed.turned != 0u;
    let bounds = vec4f(box_bounds(box));
    let screen = vec2f(view.size);
    let screen_zoom = atlas_side() / max(screen.x, screen.y);
    let on_screen = (atlas_side() + (bounds.xy + bounds.zw - screen) * screen_zoom) / 2.0;

    let framing = layout_view();
    let taken = mix(vec2f(replayed.tried_size), vec2f(replayed.rect.zw), shrinking());
    let in_layout = framing.xy + (layout_corner(replayed) + taken / 2.0) * framing.z;
    let arrived = staggered(0.42, 1.0, log2(f32(position + 1u)) / log2(f32(ordered_count.total + 1u)));
    let size = mix((bounds.zw - bounds.xy) * screen_zoom, select(taken, taken.yx, turned) * framing.z, arrived);
    return vec4f(atlas_to_canvas(mix(on_screen, in_layout, arrived)), size * canvas.atlas_zoom / 2.0);
}

@vertex
fn moving_badge_vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) position: u32) -> Badge {
    return badge_at(moving_rect(position).xy, select(0u, corner, position < ordered_count.total), box_charts[ordered_boxes[position].index]);
}

@vertex
fn moving_box_vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) position: u32) -> MovingBox {
    let box = ordered_boxes[position].index;
    let bounds = vec4f(box_bounds(box));
    let canvas_rect = moving_rect(position);
    let half_size = canvas_rect.zw;
    let offset = corner_signs(corner) * half_size * f32(position < ordered_count.total);
    let angle = 1.5707963 * f32(replayed_boxes[position].turned) * phase(0.04, 0.38);
    let turned_offset = offset * cos(angle) + vec2f(-offset.y, offset.x) * sin(angle);
    let point = canvas_rect.xy + turned_offset;
    let source = screen_to_atlas(box_placements[box], mix(bounds.xy, bounds.zw, 0.5 + 0.5 * corner_signs(corner)));
    let span = (bounds.z - bounds.x) * texels_per_pixel() / max(2.0 * half_size.x, 1e-3);
    return MovingBox(canvas_to_clip(point), offset, half_size, box_charts[box].y, vec3f(source, span));
}

@fragment
fn moving_box_fragment(box: MovingBox) -> @location(0) vec4f {
    let picture = over(pictured_color(box.source.xy, min(box.source.z, 4.0)), ink(hue_of(box.label), 0.3 * phase(0.0, 0.3)));
    let color = over(outline_ink(box.offset, box.half_size, box.label), picture);
    let at = canvas_to_layout(box.position.xy);
    let beside = f32(at.x < 0.0 || at.x > atlas_side()) * phase(1.28, 1.31);
    let below = f32(at.y > atlas_side()) * phase(1.52, 1.58);
    return over(ink(OVERFLOW, 0.7 * max(beside, below)), color);
}

// The atlas, and beside it the places where the line will be cut.
@fragment
fn show_layout(@builtin(position) point: vec4f) -> @location(0) vec4f {
    let at = canvas_to_layout(point.xy) / atlas_side();
    let in_strip = at.x >= 0.0 && at.y >= 0.0 && at.y < 1.0;
    let strength = select((1.0 - sliding()) * select(1.0, 0.35, fract(at.x / 2.0) >= 0.5), 1.0, at.x < 1.0);
    return vec4f(mix(DESK, 1.6 * EMPTY_TEXEL, f32(in_strip) * strength * phase(0.6, 1.0)), 1.0);
}
