// A chart's number, on a patch of its colour. It goes with the chart's box from the frame to the atlas.

import package::app::canvas::{canvas, canvas_to_clip, hue_of, ink, over, segment_gap};
import package::app::outline::corner_signs;

// With more boxes than this, numbers would hide the picture.
const MOST_BADGES = 40u;
// Each digit's strokes, from the lowest bit: top, middle, bottom, then upper and lower left, upper and lower right.
const DIGIT_STROKES = array(0x7du, 0x60u, 0x37u, 0x67u, 0x6au, 0x4fu, 0x5fu, 0x61u, 0x7fu, 0x6fu);

struct Badge {
    @builtin(position) position: vec4f,
    // From its middle, in radii.
    @location(0) offset: vec2f,
    // Its number and its label.
    @location(1) @interpolate(flat) chart: vec2u,
}

// In the canvas's pixels. It grows with a large canvas, as for a projector.
fn badge_radius() -> f32 {
    return max(8.5 * canvas.line, 0.024 * sqrt(canvas.size.x * canvas.size.y));
}

fn badge_at(middle: vec2f, corner: u32, chart: vec2u) -> Badge {
    let offset = 1.1 * corner_signs(corner);
    return Badge(canvas_to_clip(middle + offset * badge_radius()), offset, chart);
}

// The distance to a digit that reaches from -1 to 1 in height.
fn digit_gap(point: vec2f, digit: u32) -> f32 {
    const HALF_WIDTH = 0.48;
    if digit == 1u { return segment_gap(point, vec4f(0.0, -1.0, 0.0, 1.0)); }
    var gap = 9.0;
    for (var bit = 0u; bit < 7u; bit++) {
        let side = select(-HALF_WIDTH, HALF_WIDTH, bit > 4u);
        let upright = vec4f(side, 0.0, side, select(1.0, -1.0, bit % 2u == 1u));
        let ends = select(upright, vec4f(-HALF_WIDTH, f32(bit) - 1.0, HALF_WIDTH, f32(bit) - 1.0), bit < 3u);
        if ((DIGIT_STROKES[digit] >> bit) & 1u) != 0u { gap = min(gap, segment_gap(point, ends)); }
    }
    return gap;
}

fn badge_ink(badge: Badge) -> vec4f {
    const DIGIT_HEIGHT = 0.46;
    let number = badge.chart.x % 100u;
    let is_tens = number > 9u && badge.offset.x < 0.0;
    let shift = vec2f(select(0.0, select(0.8, -0.8, is_tens), number > 9u), 0.0);
    let gap = DIGIT_HEIGHT * digit_gap(badge.offset / DIGIT_HEIGHT - shift, select(number % 10u, number / 10u, is_tens));
    let inside = (1.0 - length(badge.offset)) * badge_radius();
    let disc = over(ink(hue_of(badge.chart.y) + 0.15, saturate(inside - canvas.line)), ink(vec3f(0.0), saturate(inside + 0.5)));
    return over(ink(vec3f(0.0), saturate((0.09 - gap) * badge_radius() + 0.5)), disc);
}
