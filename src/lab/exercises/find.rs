//! The find of union-find.

use glam::dvec2;

use super::case::{Case, Exercise, LANES};
use crate::lab::lesson::cells;
use crate::lab::random::Random;
use crate::lab::svg::{FONT, Style, Svg, WIDTH};
use crate::twins::charts::UnionFind;

pub(super) const EXERCISE: Exercise = Exercise {
    name: "find",
    title: "Find a root",
    task: "Each triangle names its parent, and a root is its own parent. Return the root of the tree that holds the triangle start.",
    starter: "fn find_root(parents: array<u32, 16>, start: u32) -> u32 {
    var node = start;
    // Follow the parents from here.
    return node;
}
",
    lesson: ("charts", "roots"),
    function: "find_root",
    caller: "var parents: array<u32, 16>;
    for (var index = 0u; index < 16u; index++) { parents[index] = u32(given[index]); }
    let root: u32 = FUNCTION(parents, lane);
    answer.x = f32(root);",
    shown: &["Triangle", "Parent"],
    asked: &["Root"],
    case,
    figure,
};

fn case(random: &mut Random, size: u32) -> Case {
    let mut sets = UnionFind::new(LANES, 0);
    // A parent just below its child makes long paths, and now and then a whole case is one path.
    let reach = random.within(1..=3);
    for triangle in 1..size {
        let is_root = reach > 1 && random.within(0..=4) == 0;
        sets.parents[triangle as usize] =
            if is_root { triangle } else { triangle - random.within(1..=reach.min(triangle)) };
    }
    Case {
        given: sets.parents.iter().copied().map(f64::from).collect(),
        shown: (0..size as usize).map(|triangle| cells![triangle, sets.parents[triangle]]).collect(),
        expected: (0..size).map(|triangle| vec![sets.find_root(triangle).into()]).collect(),
    }
}

fn figure(parents: &[f64], roots: &[Vec<f64>]) -> String {
    let mut svg = Svg::default();
    let at = |node: f64| dvec2((node + 0.5) * WIDTH / roots.len() as f64, 70.0);
    for (node, (root, &parent)) in (0..).map(f64::from).zip(roots.iter().zip(parents)) {
        if parent != node {
            svg.arrow(at(node), at(parent), 50.0, 13.0);
        }
        svg.circle(at(node), 13.0, if parent == node { Style::Bold } else { Style::White });
        svg.text(at(node), node);
        svg.text(at(node) + dvec2(0.0, 2.2 * FONT), root[0]);
    }
    svg.text(dvec2(WIDTH / 2.0, 140.0), "Arrows lead to parents. Below each triangle is its root.");
    svg.finish(160.0, "The triangles, each over its root")
}
