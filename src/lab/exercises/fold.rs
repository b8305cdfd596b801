//! The fold: from a box's start on the line to its row.

use glam::dvec2;

use super::case::{Case, Exercise};
use crate::lab::layout_figure::{self, Numbered};
use crate::lab::lesson::cells;
use crate::lab::random::Random;
use crate::twins::pack::{cut, exclusive_prefix_sum};

pub(super) const EXERCISE: Exercise = Exercise {
    name: "fold",
    title: "Fold the line",
    task: "A box of this width starts here on the line, which is cut at each multiple of side. Return its row, the x of its left edge, and by how much it overflows, or 0. Row 0 runs from the left, rows 1 and 2 from the right, and so on in threes. A row from the right is the mirror image of one from the left, so there a box that overflows has a negative x.",
    starter: "fn fold(start: i32, width: i32, side: i32) -> vec3i {
    let row = 0;
    let x = start;
    let overflow = 0;
    return vec3i(row, x, overflow);
}
",
    lesson: ("pack", "fold"),
    function: "fold",
    caller:
        "let folded: vec3i = FUNCTION(i32(given[1u + 2u * lane]), i32(given[2u + 2u * lane]), i32(given[0]));
    answer = vec4f(vec3f(folded), 0.0);",
    shown: &["Box", "Start", "Width", "Side"],
    asked: &["Row", "x", "Overflow"],
    case,
    figure,
};

fn case(random: &mut Random, size: u32) -> Case {
    let side = 16 << random.within(0..=1);
    let widths = Vec::from_iter((0..size).map(|_| random.within(3..=side * 5 / 8)));
    let boxes = Vec::from_iter(exclusive_prefix_sum(widths.iter().copied()).zip(widths.iter().copied()));
    let answers = |&(start, width): &(u32, u32)| {
        let cut = cut(start, width, side);
        vec![cut.row.into(), cut.x.into(), cut.overflow.into()]
    };
    Case {
        given: [side]
            .into_iter()
            .chain(boxes.iter().flat_map(|&(start, width)| [start, width]))
            .map(f64::from)
            .collect(),
        shown: boxes
            .iter()
            .enumerate()
            .map(|(number, (start, width))| cells![number, start, width, side])
            .collect(),
        expected: boxes.iter().map(answers).collect(),
    }
}

fn figure(given: &[f64], answers: &[Vec<f64>]) -> String {
    let (side, height) = (given[0], given[0] / 8.0);
    let boxes = answers.iter().enumerate().map(|(number, answer)| Numbered {
        number,
        corner: dvec2(answer[1], answer[0] * height),
        size: dvec2(given[2 + 2 * number], height),
    });
    layout_figure::in_atlas(&Vec::from_iter(boxes), side as u32, "The folded line")
}
