//! Blinn's clamp, in clip space.

use glam::{DVec4, dvec2};

use super::case::{Case, Exercise};
use crate::lab::bounding::{corner, draw_screen};
use crate::lab::lesson::cells;
use crate::lab::random::Random;
use crate::lab::svg::{Style, Svg};
use crate::twins::boxes::blinn;

pub(super) const EXERCISE: Exercise = Exercise {
    name: "bound",
    title: "Bound a triangle",
    task: "The three corners are in clip space, and all lie ahead of the eye. Project each, clamp it to the screen, and return their box as (least x, least y, largest x, largest y). The screen runs from −1 to 1.",
    starter: "fn clamped_box(corners: array<vec4f, 3>) -> vec4f {
    var low = vec2f(1.0);
    var high = vec2f(-1.0);
    // Widen the box by each corner.
    return vec4f(low, high);
}
",
    lesson: ("box", "clamp"),
    function: "clamped_box",
    caller: "var corners: array<vec4f, 3>;
    for (var index = 0u; index < 3u; index++) { corners[index] = vec4f(given[3u * index], given[3u * index + 1u], 1.0, given[3u * index + 2u]); }
    answer = FUNCTION(corners);",
    shown: &["Corners (x, y, w)"],
    asked: &["Least x", "Least y", "Largest x", "Largest y"],
    case,
    figure,
};

/// The smallest cases lie wholly on the screen.
fn case(random: &mut Random, size: u32) -> Case {
    let reach = f64::from(size.div_ceil(3));
    let corners = [(); 3].map(|()| {
        corner(random.halves(-reach, reach), random.halves(-reach, reach), random.halves(1.0, 4.0))
    });
    let (low, high) = blinn(&corners);
    Case {
        given: corners.iter().flat_map(|corner| [corner.x, corner.y, corner.w]).collect(),
        shown: vec![cells![
            corners.map(|corner| format!("({}, {}, {})", corner.x, corner.y, corner.w)).join(" ")
        ]],
        expected: vec![vec![low.x, low.y, high.x, high.y]],
    }
}

fn figure(given: &[f64], answers: &[Vec<f64>]) -> String {
    let corners: [DVec4; 3] =
        std::array::from_fn(|index| corner(given[3 * index], given[3 * index + 1], given[3 * index + 2]));
    let boxes =
        answers.iter().map(|edges| ((dvec2(edges[0], edges[1]), dvec2(edges[2], edges[3])), Style::Bold));
    let mut svg = Svg::default();
    draw_screen(&mut svg, 126.0, corners, &Vec::from_iter(boxes));
    svg.finish(270.0, "The triangle on the screen, with its box")
}
