// What the page's views share. `canvas` describes the canvas that is being drawn.

import package::app::records::Canvas;
import package::gpu::random::hash_u32;

const ATLAS_PANE = 2u;

const TRIANGLES_VIEW = 1u;
const CHARTS_VIEW = 2u;
const TEXELS_VIEW = 3u;
const FOLDS_VIEW = 6u;
const EYES_VIEW = 7u;

const WHITE = vec3f(1.0);
const AMBER = vec3f(1.0, 0.76, 0.2);

@group(0) @binding(1) var<uniform> canvas: Canvas;

fn hue_of(label: u32) -> vec3f {
    let random = unpack4x8unorm(hash_u32(label));
    let wheel = cos(6.2832 * (random.x - vec3f(0.0, 0.333, 0.667)));
    return 0.56 + 0.12 * random.y + (0.24 + 0.1 * random.z) * wheel;
}

fn brightness(color: vec3f) -> f32 {
    return dot(color, vec3f(0.3, 0.59, 0.11));
}

// A chart's colour, with enough of the shading left to recognize the surface.
fn dyed(color: vec3f, label: u32) -> vec3f {
    return hue_of(label) * (0.6 + 0.6 * brightness(color));
}

// What the first eye of a headbox holds stays grey, and each further eye has a hue.
fn dyed_by_eye(color: vec3f, eye_index: u32) -> vec3f {
    // Three eighths of a turn, so that eyes that follow each other differ the most.
    let wheel = cos(6.2832 * (0.375 * f32(eye_index) - vec3f(0.0, 0.333, 0.667)));
    return select((0.6 + 0.36 * wheel) * (0.7 + 0.5 * brightness(color)), vec3f(0.08 + 0.8 * brightness(color)), eye_index == 0u);
}

fn checker(cell: vec2f) -> f32 {
    let whole = vec2i(floor(cell));
    return f32((whole.x + whole.y) & 1) * 2.0 - 1.0;
}

// Shows single texels, and squares of 8 by 8.
fn checkered(color: vec3f, texel: vec2f) -> vec3f {
    return 0.12 + 0.76 * color + 0.11 * checker(texel / 8.0) + 0.05 * checker(texel);
}

// Overlays are premultiplied.
fn ink(color: vec3f, opacity: f32) -> vec4f {
    return vec4f(color, 1.0) * opacity;
}

fn over(top: vec4f, bottom: vec4f) -> vec4f {
    return top + bottom * (1.0 - top.a);
}

// How much of a pixel a line covers, from the distance to its middle. `width` is in CSS pixels.
fn stroke(gap: f32, width: f32) -> f32 {
    return saturate(max(0.5 * width * canvas.line, 0.5) + 0.5 - abs(gap));
}

fn segment_gap(point: vec2f, ends: vec4f) -> f32 {
    let along = ends.zw - ends.xy;
    return distance(point, ends.xy + along * saturate(dot(point - ends.xy, along) / max(dot(along, along), 1e-6)));
}

fn canvas_to_clip(point: vec2f) -> vec4f {
    return vec4f((point / canvas.size - 0.5) * vec2f(2.0, -2.0), 0.0, 1.0);
}

// The frame's pixel that a point of its canvas shows.
fn magnified(point: vec2f) -> vec2u {
    let offset = point - canvas.lens.xy;
    let source = select(point, canvas.lens.xy + offset / canvas.lens.w, length(offset) < canvas.lens.z);
    return vec2u(clamp(source, vec2f(0.0), canvas.size - 0.5));
}
