//! The whole of the push.

use glam::dvec2;

use super::case::{Case, Exercise};
use crate::lab::layout_figure::{self, Numbered};
use crate::lab::lesson::cells;
use crate::lab::random::Random;
use crate::packed_boxes::PackedBox;
use crate::twins::pack::{advance_front, pushed, runs_from_right};

const SIDE: u32 = 32;

pub(super) const EXERCISE: Exercise = Exercise {
    name: "push",
    title: "Push the rows up",
    task: "The first count boxes lie in rows, in an atlas that is 32 texels wide. Each is its x, its width and its height. Take them in order, move each up until it meets a box that is already placed or the atlas's top, and return the y of each.",
    starter: "fn push_up(boxes: array<vec3u, 16>, count: u32) -> array<u32, 16> {
    // The lowest used texel of each column.
    var front: array<u32, 32>;
    var tops: array<u32, 16>;
    for (var index = 0u; index < count; index++) {
        let x = boxes[index].x;
        let width = boxes[index].y;
        let height = boxes[index].z;
        // Find where this box comes to rest, and then move the front.
    }
    return tops;
}
",
    lesson: ("pack", "push"),
    function: "push_up",
    caller: "var boxes: array<vec3u, 16>;
    for (var index = 0u; index < 16u; index++) { boxes[index] = vec3u(vec3f(given[1u + 3u * index], given[2u + 3u * index], given[3u + 3u * index])); }
    var tops: array<u32, 16> = FUNCTION(boxes, u32(given[0]));
    answer.x = f32(tops[lane]);",
    shown: &["Box", "x", "Width", "Height"],
    asked: &["y"],
    case,
    figure,
};

fn case(random: &mut Random, size: u32) -> Case {
    let (mut front, mut row, mut offset) = ([0; SIDE as usize], 0, 0);
    let place = |_| {
        let (width, height) = (random.within(4..=14), random.within(2..=7));
        if offset + width > SIDE {
            (row, offset) = (row + 1, 0);
        }
        let x = if runs_from_right(row) { SIDE - offset - width } else { offset };
        offset += width;
        let placed = pushed(PackedBox { x, width, height, ..PackedBox::default() }, &front);
        advance_front(&mut front, &placed);
        placed
    };
    let boxes = Vec::from_iter((0..size).map(place));
    Case {
        given: [size]
            .into_iter()
            .chain(boxes.iter().flat_map(|each| [each.x, each.width, each.height]))
            .map(f64::from)
            .collect(),
        shown: boxes
            .iter()
            .enumerate()
            .map(|(number, each)| cells![number, each.x, each.width, each.height])
            .collect(),
        expected: boxes.iter().map(|each| vec![each.y.into()]).collect(),
    }
}

fn figure(given: &[f64], tops: &[Vec<f64>]) -> String {
    let boxes =
        given[1..].as_chunks().0.iter().zip(tops).enumerate().map(|(number, (&[x, width, height], top))| {
            Numbered { number, corner: dvec2(x, top[0]), size: dvec2(width, height) }
        });
    layout_figure::in_atlas(&Vec::from_iter(boxes), SIDE, "The pushed boxes")
}
