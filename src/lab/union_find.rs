//! The worked example of stage 2: union-find on a small mesh, whose vertices are lettered points of a grid.

use glam::{DVec2, dvec2};

use super::lesson::{Example, Step, Table, cells, counted};
use super::random::Random;
use super::svg::{FONT, Style, Svg};
use crate::error::{Error, Result};
use crate::twins::charts::{self, UnionFind};

pub(super) const USUAL: &str = "ABG\nEFL\nCDI\nMNS\nBCH\nELK\nNTS\nQRX\nCIH\nQXW\nUVP\nPVQ";
const COLUMNS: u32 = 6;
pub(super) const VERTICES: u32 = 24;
const MOST_TRIANGLES: usize = 30;
const PITCH: f64 = 86.0;

/// A dozen halves of the grid's squares, in two to four charts, where some triangle joins two larger sets.
pub(super) fn seeded(random: &mut Random) -> String {
    let draw = |random: &mut Random| {
        let mut halves = Vec::from_iter(
            (0..VERTICES - COLUMNS).filter(|corner| corner % COLUMNS < COLUMNS - 1).flat_map(|corner| {
                [[corner, corner + 1, corner + COLUMNS], [corner + 1, corner + COLUMNS + 1, corner + COLUMNS]]
            }),
        );
        Mesh {
            triangles: (0..12)
                .map(|_| halves.swap_remove(random.within(0..=halves.len() as u32 - 1) as usize))
                .collect(),
        }
    };
    let teaches = |mesh: &Mesh| {
        let parents = mesh.linked(mesh.triangles.len()).0.parents;
        (2..=4).contains(&mesh.chart_count())
            && parents.iter().any(|&parent| parents[parent as usize] != parent)
    };
    Vec::from_iter(random.until(draw, teaches).triangles.iter().map(|&vertices| letters(vertices))).join("\n")
}

fn letter(vertex: u32) -> char {
    (b'A' + vertex as u8).into()
}

fn letters(vertices: [u32; 3]) -> String {
    vertices.map(letter).iter().collect()
}

fn position(vertex: u32) -> DVec2 {
    dvec2((vertex % COLUMNS).into(), (vertex / COLUMNS).into()) * PITCH + 25.0
}

pub(super) struct Mesh {
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    pub fn parse(input: &str) -> Result<Self> {
        let triangle = |word: &str| {
            let vertices = Vec::from_iter(
                word.bytes().map(|letter| u32::from(letter.to_ascii_uppercase().wrapping_sub(b'A'))),
            );
            match vertices[..] {
                [a, b, c] if a != b && b != c && a != c && a.max(b).max(c) < VERTICES => Ok([a, b, c]),
                _ => Err(Error::new(format!(
                    "\"{word:.20}\" is not a triangle. Write each as three different letters from A to X, such as ABG."
                ))),
            }
        };
        let words = input.split([' ', '\t', '\r', '\n', ',', ';']).filter(|word| !word.is_empty());
        let triangles = words.map(triangle).collect::<Result<Vec<_>>>()?;
        if !(1..=MOST_TRIANGLES).contains(&triangles.len()) {
            return Err(Error::new(format!(
                "There are {} triangles. Give from 1 to {MOST_TRIANGLES}.",
                triangles.len()
            )));
        }
        Ok(Self { triangles })
    }

    /// After the first `count` triangles have linked, and the neighbours that the last of them met.
    fn linked(&self, count: usize) -> (UnionFind, [Option<u32>; 3]) {
        let mut sets = UnionFind::new(self.triangles.len() as u32, VERTICES);
        let met = (0..)
            .zip(&self.triangles[..count])
            .fold([None; 3], |_, (triangle, &vertices)| sets.link(triangle, vertices));
        (sets, met)
    }

    fn roots(&self) -> Vec<u32> {
        let (mut sets, _) = self.linked(self.triangles.len());
        (0..self.triangles.len() as u32).map(|triangle| sets.find_root(triangle)).collect()
    }

    fn chart_count(&self) -> usize {
        (0..).zip(self.roots()).filter(|(triangle, root)| triangle == root).count()
    }

    fn rows(&self, row: impl Fn(usize) -> Vec<String>) -> Vec<Vec<String>> {
        (0..self.triangles.len())
            .map(|index| [cells![index, letters(self.triangles[index])], row(index)].concat())
            .collect()
    }

    fn link_step(&self, triangle: usize) -> Step {
        let ((before, _), (after, met)) = (self.linked(triangle), self.linked(triangle + 1));
        let meetings = met
            .iter()
            .zip(self.triangles[triangle])
            .filter_map(|(met, vertex)| Some(format!("triangle {} at {}", (*met)?, letter(vertex))));
        let meetings = Vec::from_iter(meetings).join(", and ");
        Step {
            rule: "Take the triangle's vertices in turn. At each, it meets the last triangle that reached that vertex, if there is one. Follow the parents of both to their roots, and make the lower root the parent of the higher. On the way to a root, each triangle that you pass takes its grandparent as its parent.",
            outcome: if meetings.is_empty() {
                format!("Triangle {triangle} is the first at all of its vertices.")
            } else {
                format!("Triangle {triangle} meets {meetings}.")
            },
            departure: "The paper joins triangles across edges, and then merges charts that share a vertex. Meeting at vertices gives the same sets in one pass. The GPU links all triangles at once, so its parents may differ from these, but its roots never do.",
            shader: ("atlas/charts", "link_charts"),
            table: Table::new(
                &["Triangle", "Vertices", "Parent before"],
                &["Parent"],
                self.rows(|index| cells![before.parents[index], after.parents[index]]),
            ),
        }
    }
}

impl Example for Mesh {
    fn steps(&self) -> Vec<(String, String)> {
        let links = (0..self.triangles.len())
            .map(|triangle| (format!("link{triangle}"), format!("Link triangle {triangle}")));
        [("start".into(), "Start each triangle alone".into())]
            .into_iter()
            .chain(links)
            .chain([("roots".into(), "Number the charts".into())])
            .collect()
    }

    fn step(&self, index: usize) -> Step {
        if index == 0 {
            return Step {
                rule: "Each set of triangles is a tree, in which every triangle names its parent. A root is its own parent. At first every triangle is a set of its own.",
                outcome: format!(
                    "There {}.",
                    if self.triangles.len() == 1 {
                        "is 1 set".into()
                    } else {
                        format!("are {} sets", self.triangles.len())
                    }
                ),
                departure: "",
                shader: ("atlas/charts", "start_charts"),
                table: Table::new(&["Triangle", "Vertices"], &["Parent"], self.rows(|index| cells![index])),
            };
        }
        if index <= self.triangles.len() {
            return self.link_step(index - 1);
        }
        let (parents, roots, charts) =
            (self.linked(self.triangles.len()).0.parents, self.roots(), charts::charts(&self.triangles));
        Step {
            rule: "Each triangle follows its parents to the root, which is the lowest triangle of its chart. The charts are numbered from 0, in the order of their roots.",
            outcome: format!("The mesh has {}.", counted(self.chart_count(), "chart", "charts")),
            departure: "",
            shader: ("atlas/charts", "find_root"),
            table: Table::new(
                &["Triangle", "Vertices", "Parent"],
                &["Root", "Chart"],
                self.rows(|index| cells![parents[index], roots[index], charts[index]]),
            ),
        }
    }

    fn figure(&self, steps_done: usize) -> String {
        let (count, links) = (self.triangles.len(), steps_done.saturating_sub(1));
        let parents = if links > count { self.roots() } else { self.linked(links).0.parents };
        let middles = Vec::from_iter(
            self.triangles.iter().map(|vertices| vertices.map(position).iter().sum::<DVec2>() / 3.0),
        );
        let mut svg = Svg::default();
        for (index, vertices) in self.triangles.iter().enumerate() {
            let style = if index + 1 == links {
                Style::Dark
            } else if index < links {
                Style::Gray
            } else {
                Style::White
            };
            svg.polygon(vertices.map(position), style);
        }
        for vertex in 0..VERTICES {
            svg.rect(position(vertex) - 0.6 * FONT, position(vertex) + 0.6 * FONT, Style::White);
            svg.text(position(vertex), letter(vertex));
        }
        for (index, &parent) in
            parents.iter().enumerate().filter(|&(index, &parent)| parent as usize != index)
        {
            // A long arrow bends more, to pass the triangles between its ends.
            let (from, to) = (middles[index], middles[parent as usize]);
            svg.arrow(from, to, 8.0 + 0.32 * from.distance(to).min(180.0), 14.0);
        }
        for (index, &middle) in middles.iter().enumerate() {
            svg.circle(middle, 13.0, Style::White);
            if parents[index] as usize == index && steps_done > 0 {
                svg.circle(middle, 13.0, Style::Bold);
            }
            svg.text(middle, index);
        }
        let bottom = position(VERTICES - 1).y + 2.0 * FONT;
        svg.text(dvec2(240.0, bottom), "An arrow leads to a parent. A root has a thick ring.");
        svg.finish(bottom + 1.2 * FONT, "The mesh, with an arrow from each triangle to its parent")
    }
}
