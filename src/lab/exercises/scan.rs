//! One round of a parallel prefix sum.

use glam::dvec2;

use super::case::{Case, Exercise};
use crate::lab::layout_figure::{self, Numbered};
use crate::lab::lesson::cells;
use crate::lab::random::Random;
use crate::twins::pack::exclusive_prefix_sum;

pub(super) const EXERCISE: Exercise = Exercise {
    name: "scan",
    title: "Sum in parallel",
    task: "Sixteen lanes hold a box's width each. They call your function four times, with strides of 1, 2, 4 and 8, and each time sums holds what they returned in the round before. In the end each lane must hold the sum of its own width and all before it, which is where its box ends. This is Hillis and Steele's prefix sum, and it needs no loop.",
    starter: "fn scan_round(sums: array<u32, 16>, lane: u32, stride: u32) -> u32 {
    // What should this lane add to its own sum?
    return sums[lane];
}
",
    lesson: ("pack", "sum"),
    function: "scan_round",
    caller: "var sum = u32(given[lane]);
    for (var stride = 1u; stride < 16u; stride *= 2u) {
        SHARED[lane] = sum;
        workgroupBarrier();
        let sums = SHARED;
        workgroupBarrier();
        sum = FUNCTION(sums, lane, stride);
    }
    answer.x = f32(sum);",
    shown: &["Lane", "Width"],
    asked: &["End"],
    case,
    figure,
};

fn case(random: &mut Random, size: u32) -> Case {
    let widths = Vec::from_iter((0..size).map(|_| random.within(3..=9)));
    Case {
        given: widths.iter().copied().map(f64::from).collect(),
        shown: widths.iter().enumerate().map(|(lane, width)| cells![lane, width]).collect(),
        expected: exclusive_prefix_sum(widths.iter().copied())
            .zip(&widths)
            .map(|(start, width)| vec![(start + width).into()])
            .collect(),
    }
}

/// Each box is shorter than the one before, so that it shows even where it lies over that one.
fn figure(widths: &[f64], ends: &[Vec<f64>]) -> String {
    let height = |number: usize| 3.0 + (ends.len() - number) as f64 * 2.0;
    let boxes = ends.iter().zip(widths).enumerate().map(|(number, (end, &width))| Numbered {
        number,
        corner: dvec2((end[0] - width).max(0.0), 0.0),
        size: dvec2(width, height(number)),
    });
    layout_figure::on_line(&Vec::from_iter(boxes), None, "The boxes on the line")
}
