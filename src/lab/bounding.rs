//! The worked example of stage 3: Blinn's box of one triangle, after a clip by one plane.
//!
//! The camera makes the numbers easy. Its field of view is 90° and its near plane lies 1 ahead, so a point's clip
//! coordinates x, y and w are how far it lies to the right, up and ahead.

use glam::{DVec2, DVec4, UVec2, Vec4Swizzles, dvec2};

use super::lesson::{Example, Step, Table, cells, decimal, named_steps};
use super::random::Random;
use super::svg::{FONT, Style, Svg, Transform};
use crate::error::{Error, Result};
use crate::twins::boxes::{self, NEAR, SIDES};

pub(super) const USUAL: &str = "-1.5, 1.5, 4\n2, 1, 3\n0, -2, -2";
pub(super) const SCREEN: UVec2 = UVec2::splat(100);
const SIDE_NAMES: [&str; 4] = ["left", "right", "bottom", "top"];
const CORNER_NAMES: [&str; 3] = ["A", "B", "C"];

const STEPS: [(&str, &str); 5] = [
    ("clamp", "Clamp the corners"),
    ("plane", "Choose one plane"),
    ("clip", "Clip by that plane"),
    ("bound", "Clamp what is left"),
    ("pixels", "Go to whole pixels"),
];

/// A triangle that the clip helps, and on which no GPU's rounding can change the result.
pub(super) fn seeded(random: &mut Random) -> String {
    let draw =
        |random: &mut Random| {
            Triangle([(); 3].map(|()| {
                corner(random.halves(-4.0, 4.0), random.halves(-3.0, 3.0), random.halves(-2.0, 5.0))
            }))
        };
    let teaches = |triangle: &Triangle| {
        let (Some(before), Some(after)) =
            (boxes::area(boxes::blinn(&triangle.0)), boxes::area(boxes::blinn(&triangle.polygon())))
        else {
            return false;
        };
        let is_clear =
            |edge: f64| edge == 0.0 || edge == f64::from(SCREEN.x) || (edge - edge.round()).abs() > 0.01;
        let ties = SIDES
            .iter()
            .filter_map(|&plane| boxes::area(boxes::blinn(&boxes::clipped(triangle.0, plane))))
            .filter(|area| (area - after).abs() < 1e-3);
        let is_on_plane = triangle.0.iter().any(|corner| {
            corner.w == 1.0 || corner.w == 0.0 || corner.xy().abs().cmpeq(DVec2::splat(corner.w)).any()
        });
        after > 0.3
            && after < 0.8 * before
            && triangle.pixels().to_array().into_iter().all(is_clear)
            && ties.count() < 2
            && !is_on_plane
    };
    Vec::from_iter(
        random.until(draw, teaches).0.map(|corner| format!("{}, {}, {}", corner.x, corner.y, corner.w)),
    )
    .join("\n")
}

/// Depth is reversed and has no far plane, so z is always the near plane's distance.
pub(super) fn corner(right: f64, up: f64, ahead: f64) -> DVec4 {
    DVec4::new(right, up, 1.0, ahead)
}

/// In clip space.
pub(super) struct Triangle(pub [DVec4; 3]);

impl Triangle {
    pub fn parse(input: &str) -> Result<Self> {
        let words = input.split([' ', '\t', '\r', '\n', ',', ';']).filter(|word| !word.is_empty());
        let numbers = words
            .map(|word| word.replace('−', "-").parse().ok().filter(|number: &f64| number.abs() <= 100.0));
        match numbers.collect::<Option<Vec<_>>>().unwrap_or_default().as_chunks() {
            (&[a, b, c], []) => Ok(Self([a, b, c].map(|[right, up, ahead]| corner(right, up, ahead)))),
            _ => Err(Error::new(
                "The triangle needs three lines of three numbers from -100 to 100: right, up and ahead. Use a decimal point, as in -1, 0.5, 4.",
            )),
        }
    }

    fn polygon(&self) -> Vec<DVec4> {
        boxes::clipping_plane(self.0).map_or(self.0.to_vec(), |plane| boxes::clipped(self.0, plane))
    }

    fn pixels(&self) -> DVec4 {
        boxes::triangle_box(self.0, true, SCREEN)
    }

    fn plane_step(&self) -> Step {
        let plane = boxes::clipping_plane(self.0);
        let name = SIDES.iter().position(|side| Some(*side) == plane).map(|side| SIDE_NAMES[side]);
        let outcome = match (plane, name) {
            (None, _) => {
                "It does not cross the near plane, and no side makes its box smaller, so it is not clipped."
                    .into()
            }
            (_, None) => "A corner lies outside the near plane, so that is the plane.".into(),
            (_, Some(name)) => format!(
                "It does not cross the near plane. Clipping by the {name} side gives the smallest box."
            ),
        };
        let row = |(name, corner): (&str, DVec4)| {
            [
                point_cells(name, corner),
                Vec::from_iter([NEAR].iter().chain(&SIDES).map(|plane| decimal(corner.dot(*plane)))),
            ]
            .concat()
        };
        Step {
            rule: "A corner's height over a plane is negative if it lies outside. Over the near plane it is w − 1, and over the sides it is w + x, w − x, w + y and w − y. A triangle that crosses the near plane is clipped by that. Any other is clipped by the side that makes its box smallest.",
            outcome,
            departure: "",
            shader: ("atlas/blinn", "ndc_box"),
            table: Table::new(
                &["Corner", "x", "y", "w"],
                &["Near", "Left", "Right", "Bottom", "Top"],
                CORNER_NAMES.into_iter().zip(self.0).map(row),
            ),
        }
    }

    /// The polygon's points with their names: a corner's own, or the two of the edge that it lies on.
    fn named_polygon(&self) -> Vec<(String, DVec4)> {
        let plane = boxes::clipping_plane(self.0);
        let is_inside = |index: usize| plane.is_none_or(|plane| self.0[index % 3].dot(plane) >= 0.0);
        let names = (0..3).flat_map(|index| {
            let (from, to) = (CORNER_NAMES[index], CORNER_NAMES[(index + 1) % 3]);
            [
                is_inside(index).then(|| from.to_owned()),
                (is_inside(index) != is_inside(index + 1)).then(|| format!("{from}{to}")),
            ]
        });
        names.flatten().zip(self.polygon()).collect()
    }

    fn clip_step(&self) -> Step {
        let plane = boxes::clipping_plane(self.0);
        let height = |name: char| {
            plane.map_or("–".into(), |plane| decimal(self.0[name as usize - 'A' as usize].dot(plane)))
        };
        let row = |(name, point): (String, DVec4)| {
            cells![
                name,
                Vec::from_iter(name.chars().map(height)).join(" and "),
                decimal(point.x),
                decimal(point.y),
                decimal(point.w)
            ]
        };
        let shape = match (plane, self.polygon().len()) {
            (_, 0) => "Nothing is left: the triangle is out of sight, and stage 1 would not have listed it.",
            (None, _) => "The triangle stays whole.",
            (_, 3) => "A smaller triangle is left.",
            _ => "A quadrilateral is left.",
        };
        Step {
            rule: "Keep each corner that lies inside. An edge from a corner P with height p to a corner Q with height q crosses the plane if their signs differ. It does so at the point PQ = P + (Q − P) · p / (p − q).",
            outcome: shape.into(),
            departure: "",
            shader: ("atlas/blinn", "with_clipped_edge"),
            table: Table::new(
                &["Point", "Heights"],
                &["x", "y", "w"],
                self.named_polygon().into_iter().map(row),
            ),
        }
    }

    fn pixels_step(&self) -> Step {
        let (low, high) = boxes::blinn(&self.polygon());
        let (exact, whole) = (self.pixels(), boxes::snapped(self.pixels(), SCREEN));
        let edges = [("Left", low.x), ("Top", high.y), ("Right", high.x), ("Bottom", low.y)];
        let rows = edges
            .iter()
            .enumerate()
            .map(|(index, (name, ndc))| cells![name, decimal(*ndc), decimal(exact[index]), whole[index]]);
        let is_seen = !self.polygon().is_empty();
        Step {
            rule: "The screen is 100 by 100 pixels, and its rows count from the top. So x becomes 50 · (1 + x), and y becomes 50 · (1 − y). Round the left and the top down, and the right and the bottom up. A chart's box is the union of its triangles' boxes.",
            outcome: if is_seen {
                format!("The box is {} by {} pixels.", whole.z - whole.x, whole.w - whole.y)
            } else {
                "The triangle has no box.".into()
            },
            departure: "",
            shader: ("atlas/blinn", "screen_box"),
            table: Table::new(&["Edge", "Clamped"], &["In pixels", "Whole pixels"], rows.filter(|_| is_seen)),
        }
    }

    fn draw_from_above(&self, svg: &mut Svg, shows_clip: bool) {
        let above = Transform { origin: dvec2(120.0, 172.0), scale: dvec2(18.0, -18.0) };
        let at = |point: DVec4| above.at(dvec2(point.x, point.w));
        svg.text(dvec2(120.0, FONT), "From above");
        svg.within(dvec2(6.0, 34.0), dvec2(228.0, 228.0), |svg| {
            svg.polygon(
                [(-1.0, 1.0), (1.0, 1.0), (9.0, 9.0), (-9.0, 9.0)].map(|point| above.at(point.into())),
                Style::Outline,
            );
            svg.line(above.at(dvec2(-9.0, 1.0)), above.at(dvec2(9.0, 1.0)), Style::Dashed);
            svg.text(above.at(dvec2(-5.0, 1.6)), "near");
            svg.handle("0 1 2", above, |svg| {
                svg.polygon(self.0.map(at), if shows_clip { Style::Hatched } else { Style::Gray });
                if shows_clip {
                    svg.polygon(self.polygon().into_iter().map(at), Style::Gray);
                }
            });
            svg.circle(above.origin, 4.0, Style::Bold);
            svg.text(above.at(dvec2(-1.3, -0.3)), "eye");
            for (index, &corner) in self.0.iter().enumerate() {
                svg.handle(&index.to_string(), above, |svg| {
                    svg.circle(at(corner), 12.0, Style::White);
                    svg.text(at(corner), CORNER_NAMES[index]);
                });
            }
        });
        svg.rect(dvec2(6.0, 34.0), dvec2(234.0, 262.0), Style::Grid);
    }
}

fn point_cells(name: &str, point: DVec4) -> Vec<String> {
    cells![name, decimal(point.x), decimal(point.y), decimal(point.w)]
}

fn clamp_table<'a>(points: impl Iterator<Item = (&'a str, DVec4)>) -> Table {
    let row = |(name, point)| {
        let clamped = boxes::clamped(point)
            .map_or(cells!["none", "none"], |ndc| cells![decimal(ndc.x), decimal(ndc.y)]);
        [point_cells(name, point), clamped].concat()
    };
    Table::new(&["Point", "x", "y", "w"], &["Clamped x", "Clamped y"], points.map(row))
}

fn described(corners: (DVec2, DVec2)) -> String {
    let [left, bottom, right, top] = [corners.0.x, corners.0.y, corners.1.x, corners.1.y].map(decimal);
    boxes::area(corners).map_or("There is no box.".into(), |area| {
        format!("The box runs from {left} to {right} in x, and from {bottom} to {top} in y. That is {:.0}% of the screen.", 25.0 * area)
    })
}

/// The screen with what lies around it, in a square of 228 whose left edge is at `left`.
pub(super) fn draw_screen(svg: &mut Svg, left: f64, triangle: [DVec4; 3], boxes: &[((DVec2, DVec2), Style)]) {
    let screen = Transform { origin: dvec2(left + 114.0, 148.0), scale: dvec2(72.0, -72.0) };
    svg.text(dvec2(screen.origin.x, FONT), "On the screen");
    svg.within(dvec2(left, 34.0), dvec2(228.0, 228.0), |svg| {
        svg.polygon(
            boxes::clipped(triangle, NEAR).into_iter().map(|point| screen.at(point.xy() / point.w)),
            Style::Gray,
        );
        svg.rect(screen.at(DVec2::NEG_ONE), screen.at(DVec2::ONE), Style::Outline);
        for &((low, high), style) in boxes {
            // A dashed box stands a little apart, so that it shows where it equals another.
            let margin = if style == Style::Dashed { 0.06 } else { 0.0 };
            svg.rect(screen.at(low - margin), screen.at(high + margin), style);
        }
    });
    svg.rect(dvec2(left, 34.0), dvec2(left + 228.0, 262.0), Style::Grid);
}

impl Example for Triangle {
    fn steps(&self) -> Vec<(String, String)> {
        named_steps(&STEPS)
    }

    fn step(&self, index: usize) -> Step {
        match index {
            0 => Step {
                rule: "Blinn's box needs no clipping. Divide each corner's x and y by its w, and clamp them to the screen, which runs from −1 to 1. A corner with a w of 0 or less lies behind the eye and has no projection, so write “none”. It opens the box to the screen's edge on each side that it lies beyond.",
                outcome: described(boxes::blinn(&self.0)),
                departure: "",
                shader: ("atlas/blinn", "unclipped_box"),
                table: clamp_table(CORNER_NAMES.into_iter().zip(self.0)),
            },
            1 => self.plane_step(),
            2 => self.clip_step(),
            3 => Step {
                rule: "Now divide and clamp the points that are left. The box runs from their least x and y to their largest.",
                outcome: described(boxes::blinn(&self.polygon())),
                departure: "",
                shader: ("atlas/blinn", "with_point"),
                table: clamp_table(self.named_polygon().iter().map(|(name, point)| (name.as_str(), *point))),
            },
            _ => self.pixels_step(),
        }
    }

    fn figure(&self, steps_done: usize) -> String {
        let mut svg = Svg::default();
        self.draw_from_above(&mut svg, steps_done >= 3);
        let all = [
            (1, boxes::blinn(&self.0), Style::Dashed, "Dashed: the clamp alone."),
            (4, boxes::blinn(&self.polygon()), Style::Bold, "Thick: clip, then clamp."),
        ];
        let shown = Vec::from_iter(
            all.into_iter()
                .filter(|&(from, corners, ..)| steps_done >= from && boxes::area(corners).is_some()),
        );
        draw_screen(
            &mut svg,
            246.0,
            self.0,
            &Vec::from_iter(shown.iter().map(|&(_, corners, style, _)| (corners, style))),
        );
        svg.text(dvec2(240.0, 282.0), Vec::from_iter(shown.iter().map(|each| each.3)).join(" "));
        svg.finish(300.0, "The triangle from above, and on the screen with its boxes")
    }
}
