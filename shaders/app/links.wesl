// Union-find, stopped part of the way (paper, section 5.1). Each set has a colour, each triangle a line to its parent,
// and each root a dot.
// Reads: the parents that stage 2 leaves after linking only the first triangles, and the visibility buffer.
// Writes: the frame's canvas.

import package::app::canvas::{WHITE, brightness, canvas, canvas_to_clip, dyed, ink, magnified, over, segment_gap, stroke};
import package::app::labels::{LABEL_MASK, front_of, triangle_labels};
import package::app::outline::corner_signs;
import package::atlas::pixels::id_at;
import package::atlas::view::{ndc_to_screen, view};
import package::atlas::visible::{clip_corners, visible_index, visible_triangles};
import package::gpu::records::Count;

@group(0) @binding(200) var<storage> partial_parents: array<u32>;
@group(0) @binding(201) var<storage> linked_so_far: Count;
@group(0) @binding(202) var linked_picture: texture_2d<f32>;

// In CSS pixels.
const ROOT_RADIUS = 5.0;

fn partial_root(triangle: u32) -> u32 {
    var node = triangle;
    while partial_parents[node] < node { node = partial_parents[node]; }
    return node;
}

@fragment
fn show_sets(@builtin(position) point: vec4f) -> @location(0) vec4f {
    let pixel = front_of(magnified(point.xy));
    let id = id_at(pixel);
    if id == 0u || point.x > canvas.wipe { discard; }
    let last = view.size - 1u;
    let is_edge = id_at(front_of(min(pixel.xy + vec2u(1u, 0u), last))) != id || id_at(front_of(min(pixel.xy + vec2u(0u, 1u), last))) != id;
    let triangle = visible_index(id);
    let shaded = textureLoad(linked_picture, pixel.xy, 0).rgb;
    var color = vec3f(0.25 + 0.3 * brightness(shaded));
    if triangle < linked_so_far.total {
        // The set of a chart's first triangle takes the others in, so it has the chart's colour from the start.
        let root = partial_root(triangle);
        let is_first = root == 0u || visible_triangles[max(root, 1u) - 1u].chart != visible_triangles[root].chart;
        color = dyed(shaded, select(root, triangle_labels[id] & LABEL_MASK, is_first));
    }
    return ink(color * select(1.0, 0.6, is_edge), 1.0);
}

struct Link {
    @builtin(position) position: vec4f,
    // The middles of the triangle and of its parent.
    @location(0) @interpolate(flat) ends: vec4f,
    @location(1) @interpolate(flat) is_root: u32,
}

fn middle_on_screen(triangle: u32) -> vec2f {
    let middle = clip_corners(triangle) * vec3f(1.0 / 3.0);
    return ndc_to_screen(clamp(middle.xy / max(middle.w, 1e-9), vec2f(-1.0), vec2f(1.0)));
}

@vertex
fn link_vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) triangle: u32) -> Link {
    let ends = vec4f(middle_on_screen(triangle), middle_on_screen(partial_parents[triangle]));
    let along = normalize(ends.zw - ends.xy + vec2f(1e-3, 0.0)) * (ROOT_RADIUS + 2.0) * canvas.line;
    let signs = corner_signs(corner);
    let point = select(ends.xy, ends.zw, signs.x > 0.0) + signs.x * along + signs.y * vec2f(-along.y, along.x);
    return Link(canvas_to_clip(point), ends, u32(partial_parents[triangle] == triangle));
}

@fragment
fn link_fragment(link: Link) -> @location(0) vec4f {
    if link.position.x > canvas.wipe { discard; }
    let from_own = distance(link.position.xy, link.ends.xy);
    if link.is_root != 0u { return over(ink(WHITE, stroke(from_own, 2.0 * ROOT_RADIUS - 3.0)), ink(vec3f(0.0), stroke(from_own, 2.0 * ROOT_RADIUS))); }
    // Lines stop short of the root's dot, which is drawn before them.
    let is_clear = distance(link.position.xy, link.ends.zw) > ROOT_RADIUS * canvas.line;
    return ink(vec3f(0.0), 0.8 * f32(is_clear) * max(stroke(segment_gap(link.position.xy, link.ends), 1.0), stroke(from_own, 3.5)));
}
