//! The worked example of stage 5: prefix sum, fold, overflow, shrink, push, and the choice among scales.

use std::ops::RangeInclusive;

use glam::{DVec2, UVec2, dvec2};

use super::Request;
use super::box_input;
use super::layout_figure::{self, Numbered};
use super::lesson::{Example, Step, Table, cells, counted, decimal, named_steps, yes_or_no};
use super::packing::{BoxSteps, Candidate, Packing, Placed, as_factor};
use super::random::Random;
use super::svg::{FONT, Style, Svg, WIDTH};
use crate::error::{Error, Result};
use crate::twins::pack::{Atlas, UNIT_SCALE, runs_from_right};

pub(super) const USUAL: &str = "16,8\n16,16\n5,10\n6,10\n6,10\n11,11\n9,5\n11,11";
const USUAL_SIDE: u32 = 32;
const USUAL_SCALES: u32 = 4;

const STEPS: [(&str, &str); 7] = [
    ("scale", "Scale the boxes"),
    ("sum", "Lay them on a line"),
    ("fold", "Fold the line"),
    ("shrink", "Shrink by the overflow"),
    ("rows", "Lay the rows again"),
    ("push", "Push the rows up"),
    ("choose", "Choose among the scales"),
];

/// Eight boxes on which every step has something to do, in the usual atlas.
pub(super) fn seeded(random: &mut Random) -> String {
    let teaches = |sizes: &Vec<UVec2>| {
        let packing = Packing::new(
            sizes,
            Atlas { side: USUAL_SIDE, height: USUAL_SIDE, rate: UNIT_SCALE },
            USUAL_SCALES,
        );
        packing.winner().is_some_and(|winner| {
            let steps = packing.steps(winner);
            let placed = || steps.iter().filter_map(|each| Some((each.cut.row, each.placed?)));
            packing.candidates[winner].overflow > 0
                && packing.candidates.iter().any(|candidate| !candidate.fits)
                && placed().all(|(row, placed)| row == placed.row)
                && placed().any(|(_, placed)| placed.rect.y + 4 <= placed.y_folded)
        })
    };
    box_input::spelled(&random.until(|random| box_input::random_sizes(random, 8, 16), teaches))
}

pub(super) struct Packer {
    packing: Packing,
    /// The candidate that the steps follow.
    followed: usize,
    boxes: Vec<BoxSteps>,
    warnings: Vec<String>,
}

fn number_within(name: &str, text: &str, usual: f64, range: RangeInclusive<f64>, whole: bool) -> Result<f64> {
    let number = if text.trim().is_empty() { Some(usual) } else { text.trim().parse().ok() };
    number.filter(|number| range.contains(number) && (!whole || number.fract() == 0.0)).ok_or_else(|| {
        let kind = if whole { "whole number" } else { "number" };
        Error::new(format!(
            "{name} cannot be \"{text:.40}\". Use a {kind} from {} to {}.",
            range.start(),
            range.end()
        ))
    })
}

impl Packer {
    pub fn parse(input: &str, request: &Request) -> Result<Self> {
        let (sizes, warnings) = box_input::parse(input)?;
        let side = number_within("atlas", &request.atlas, USUAL_SIDE.into(), 8.0..=8192.0, true)? as u32;
        if !side.is_power_of_two() {
            return Err(Error::new(format!("atlas cannot be {side}. Use a power of two from 8 to 8192.")));
        }
        let scales = number_within("scales", &request.scales, USUAL_SCALES.into(), 1.0..=64.0, true)?;
        let rate = (number_within("rate", &request.rate, 1.0, 0.0625..=2.0, false)? * f64::from(UNIT_SCALE))
            .round() as u32;
        let packing = Packing::new(&sizes, Atlas { side, height: side, rate }, scales as u32);
        let winner = packing.winner().unwrap_or(0) as f64 + 1.0;
        let followed =
            number_within("candidate", &request.candidate, winner, 1.0..=scales, true)? as usize - 1;
        Ok(Self { boxes: packing.steps(followed), packing, followed, warnings })
    }

    fn candidate(&self) -> Candidate {
        self.packing.candidates[self.followed]
    }

    /// The tried scale, times `above` over `below`. A rounded decimal could make a student round a side the wrong way.
    fn fraction(&self, above: u32, below: u32) -> String {
        let (above, below) = (
            u64::from(above) * (self.followed as u64 + 1),
            u64::from(below) * self.packing.candidates.len() as u64,
        );
        let divisor = (1..=below)
            .rev()
            .find(|&divisor| above.is_multiple_of(divisor) && below.is_multiple_of(divisor))
            .unwrap_or(1);
        let above = decimal(as_factor(self.packing.atlas.rate) * (above / divisor) as f64);
        if below == divisor { above } else { format!("{above}/{}", below / divisor) }
    }

    fn placed(&self) -> impl Iterator<Item = (&BoxSteps, Placed)> {
        self.boxes.iter().filter_map(|each| Some((each, each.placed?)))
    }

    fn folded_height(&self) -> u32 {
        self.placed().map(|(_, placed)| placed.y_folded + placed.rect.height).max().unwrap_or(0)
    }

    fn scale_step(&self) -> Step {
        let scale = self.fraction(1, 1);
        let row = |(each, (size, _)): (&BoxSteps, &(UVec2, bool))| {
            cells![each.index, size.x, size.y, scale, each.tried_size.x, each.tried_size.y]
        };
        Step {
            rule: "The boxes come upright and tallest first. Multiply each side by the scale that is being tried, round it up, and add 2 texels: a gutter of 1 on each side.",
            outcome: format!(
                "These steps follow candidate {} of {}, which tries a scale of {scale}.",
                self.followed + 1,
                self.packing.candidates.len()
            ),
            departure: "The paper's packer does not mention gutters. Without them, a filter would read a neighbouring chart's texels.",
            shader: ("atlas/grid", "scaled"),
            table: Table::new(
                &["Box", "Width", "Height", "Scale"],
                &["Scaled width", "Scaled height"],
                self.boxes.iter().zip(&self.packing.line).map(row),
            ),
        }
    }

    fn sum_step(&self) -> Step {
        let length = self.boxes.last().map_or(0, |last| last.start.wrapping_add(last.tried_size.x));
        Step {
            rule: "Each box starts where the one before it ends, so its start is the sum of all the widths before it. That is an exclusive prefix sum, which a GPU works out for all boxes at once.",
            outcome: format!("The line is {length} texels long."),
            departure: "",
            shader: ("gpu/group_scan", "group_scan"),
            table: Table::new(
                &["Box", "Scaled width"],
                &["Start"],
                self.boxes.iter().map(|each| cells![each.index, each.tried_size.x, each.start]),
            ),
        }
    }

    fn fold_step(&self) -> Step {
        let side = self.packing.atlas.side;
        let row = |each: &BoxSteps| {
            cells![
                each.index,
                each.start,
                each.tried_size.x,
                side,
                each.cut.row,
                each.start % side,
                each.cut.overflow
            ]
        };
        let overflowing = self.boxes.iter().filter(|each| each.cut.overflow > 0).count();
        Step {
            rule: "Divide the start by the atlas's side. The quotient is the box's row, and the remainder is its offset along that row. A box whose offset and width add up to more than the side overflows by the difference. Row 0 runs from the left, rows 1 and 2 from the right, and so on in threes.",
            outcome: format!("{} the atlas's edge.", counted(overflowing, "box overflows", "boxes overflow")),
            departure: "",
            shader: ("atlas/pack", "shrunk_scale"),
            table: Table::new(
                &["Box", "Start", "Scaled width", "Side"],
                &["Row", "Offset", "Overflow"],
                self.boxes.iter().map(row),
            ),
        }
    }

    fn shrink_step(&self) -> Step {
        let Candidate { tried, shrunk, overflow, .. } = self.candidate();
        let [tried, shrunk] = [tried, shrunk].map(|scale| decimal(as_factor(scale)));
        Step {
            rule: "Moving an overflowing box to the next row would shift every box after it, which cannot be done in parallel. So all boxes shrink instead. The new scale is the tried one, times the side, over the side plus the largest overflow.",
            outcome: if overflow == 0 {
                "Nothing overflows, so the scale stays.".into()
            } else {
                format!("The scale falls from {tried} to {shrunk}.")
            },
            departure: "Scales are kept in 65,536ths and rounded down, so that every stage rounds alike.",
            shader: ("atlas/pack", "shrunk_scale"),
            table: Table::new(
                &["Tried scale", "Side", "Largest overflow"],
                &["Shrunk scale"],
                [cells![tried, self.packing.atlas.side, overflow, shrunk]],
            ),
        }
    }

    fn rows_step(&self) -> Step {
        let side = self.packing.atlas.side;
        let scale = self.fraction(side, side + self.candidate().overflow);
        let row =
            |((each, Placed { row, y_folded, rect }), (size, _)): ((&BoxSteps, Placed), &(UVec2, bool))| {
                let from = if runs_from_right(row) { "right" } else { "left" };
                cells![
                    each.index,
                    format!("{}×{}", size.x, size.y),
                    scale,
                    format!("{row}, from the {from}"),
                    rect.width,
                    rect.height,
                    rect.x,
                    y_folded
                ]
            };
        let moved = self.placed().filter(|(each, placed)| each.cut.row != placed.row).count();
        let outcome = match (self.candidate().height, moved) {
            (None, _) => TOO_WIDE.into(),
            (_, 0) => format!("The rows are {} texels high together.", self.folded_height()),
            _ => format!(
                "The rows are {} texels high together. {} on to a later row.",
                self.folded_height(),
                counted(moved, "box has moved", "boxes have moved")
            ),
        };
        Step {
            rule: "Scale the boxes again by the shrunk scale, rounding up and adding the gutters. Each keeps its row, and lies against the box before it, or against the edge that its row starts from. x is its left edge. A row starts below the tallest box of the row above.",
            outcome,
            departure: "The paper scales the whole layout down. Gutters and single texels cannot shrink, so we lay each row again in whole texels, and a box that still sticks out moves on to the next row.",
            shader: ("atlas/pack", "fold_and_push"),
            table: Table::new(
                &["Box", "Size", "Scale", "Row"],
                &["Width", "Height", "x", "y"],
                self.placed().zip(&self.packing.line).map(row),
            ),
        }
    }

    fn push_step(&self) -> Step {
        let row = |(each, Placed { row, rect, .. }): (&BoxSteps, Placed)| {
            cells![each.index, row, rect.x, rect.width, rect.height, rect.y, rect.y + rect.height]
        };
        let outcome = self.candidate().height.map_or(TOO_WIDE.into(), |height| {
            format!("The layout was {} texels high, and is now {height}.", self.folded_height())
        });
        Step {
            rule: "The front is the lowest used texel of each column, and starts at 0. Row by row, each box moves up until it meets the front: its y is the largest value of the front among its columns. Its bottom then becomes the front of those columns.",
            outcome,
            departure: "",
            shader: ("atlas/push", "find_rest"),
            table: Table::new(
                &["Box", "Row", "x", "Width", "Height"],
                &["y", "Bottom"],
                self.placed().map(row),
            ),
        }
    }

    fn choose_step(&self) -> Step {
        let winner = self.packing.winner();
        let row = |(index, each): (usize, &Candidate)| {
            let height = each.height.map_or("too wide".into(), |height| height.to_string());
            cells![
                index + 1,
                decimal(as_factor(each.tried)),
                each.overflow,
                height,
                decimal(as_factor(each.shrunk)),
                yes_or_no(each.fits),
                yes_or_no(winner == Some(index))
            ]
        };
        let outcome = winner.map_or(
            "No candidate fits. Use a larger atlas, more scales or fewer boxes.".into(),
            |winner| {
                format!(
                    "Candidate {} wins, with a scale of {}.",
                    winner + 1,
                    decimal(as_factor(self.packing.candidates[winner].shrunk))
                )
            },
        );
        Step {
            rule: "The GPU takes all of those steps for every candidate at once. A candidate fits if its height is at most the atlas's side. Of those that fit, the one with the largest shrunk scale wins, and of equals the first.",
            outcome,
            departure: "A candidate keeps only its scale and its height, and the winner is laid out a second time. That saves the memory of the other layouts.",
            shader: ("atlas/choose", "choose_scale"),
            table: Table::new(
                &["Candidate", "Tried scale", "Overflow", "Height"],
                &["Shrunk scale", "Fits", "Wins"],
                self.packing.candidates.iter().enumerate().map(row),
            ),
        }
    }

    /// As the cut leaves them, times `factor`.
    fn cut_boxes(&self, factor: f64) -> Vec<Numbered> {
        let side = f64::from(self.packing.atlas.side);
        let (mut row, mut top, mut bottom) = (0, 0.0, 0.0_f64);
        let place = |each: &BoxSteps| {
            if each.cut.row != row {
                (row, top) = (each.cut.row, bottom);
            }
            let size = each.tried_size.as_dvec2() * factor;
            bottom = bottom.max(top + size.y);
            let edge = if runs_from_right(row) { side } else { 0.0 };
            Numbered {
                number: each.index,
                corner: dvec2(edge + (f64::from(each.cut.x) - edge) * factor, top),
                size,
            }
        };
        self.boxes.iter().map(place).collect()
    }

    fn plot(&self) -> String {
        let (candidates, side) = (&self.packing.candidates, f64::from(self.packing.atlas.side));
        let top = candidates
            .iter()
            .filter_map(|each| each.height)
            .map(f64::from)
            .fold(1.25 * side, f64::max)
            .min(3.0 * side);
        let (left, floor, pitch) = (3.0 * FONT, 280.0, (WIDTH - 4.0 * FONT) / candidates.len() as f64);
        let (mut svg, level) = (Svg::default(), |height: f64| floor - 240.0 * height.min(top) / top);
        for (index, each) in candidates.iter().enumerate() {
            let (x, y) = (left + (index as f64 + 0.5) * pitch, level(each.height.map_or(top, f64::from)));
            let wins = self.packing.winner() == Some(index);
            let style = if wins {
                Style::Dark
            } else if each.fits {
                Style::White
            } else {
                Style::Hatched
            };
            svg.rect(dvec2(x - 0.4 * pitch, floor), dvec2(x + 0.4 * pitch, y), style);
            if (index + 1).is_multiple_of(candidates.len().div_ceil(8)) {
                svg.text(dvec2(x, floor + FONT), decimal(as_factor(each.tried)));
            }
            if wins && pitch > 2.5 * FONT {
                svg.text(dvec2(x, floor - FONT), "wins");
            }
        }
        svg.line(dvec2(left, level(side)), dvec2(WIDTH - FONT, level(side)), Style::Dashed);
        svg.text(dvec2(left / 2.0, level(side)), side);
        svg.text(dvec2(WIDTH / 2.0, FONT), "The height that each candidate needs");
        svg.text(dvec2(WIDTH / 2.0, floor + 2.4 * FONT), "Tried scale. Dark wins, and hatched does not fit.");
        svg.finish(floor + 3.6 * FONT, "The height that each candidate needs")
    }
}

const TOO_WIDE: &str = "A box is wider than the atlas, so this candidate has no layout.";

impl Example for Packer {
    fn steps(&self) -> Vec<(String, String)> {
        named_steps(&STEPS)
    }

    fn step(&self, index: usize) -> Step {
        [
            Self::scale_step,
            Self::sum_step,
            Self::fold_step,
            Self::shrink_step,
            Self::rows_step,
            Self::push_step,
            Self::choose_step,
        ][index](self)
    }

    fn figure(&self, steps_done: usize) -> String {
        let (side, Candidate { tried, shrunk, .. }) = (self.packing.atlas.side, self.candidate());
        let placed = |y: fn(Placed) -> u32| {
            Vec::from_iter(self.placed().map(|(each, placed)| {
                let own = Numbered::placed(each.index, placed.rect);
                Numbered { corner: own.corner.with_y(y(placed).into()), ..own }
            }))
        };
        let on_line = |each: &BoxSteps| Numbered {
            number: each.index,
            corner: DVec2::X * f64::from(each.start),
            size: each.tried_size.as_dvec2(),
        };
        match steps_done {
            0 => layout_figure::with_sizes(
                self.boxes.iter().zip(&self.packing.line).map(|(each, (size, _))| (each.index, *size)),
                "The boxes, upright and in order",
            ),
            1 => layout_figure::with_sizes(
                self.boxes.iter().map(|each| (each.index, each.tried_size)),
                "The scaled boxes, with their gutters",
            ),
            2 => layout_figure::on_line(
                &Vec::from_iter(self.boxes.iter().map(on_line)),
                Some(side),
                "The boxes on a line, and where it will be cut",
            ),
            3 => layout_figure::in_atlas(
                &self.cut_boxes(1.0),
                side,
                "The folded line. What lies outside the atlas is hatched.",
            ),
            4 => layout_figure::in_atlas(
                &self.cut_boxes(f64::from(shrunk) / f64::from(tried)),
                side,
                "The folded line, shrunk until no row overflows",
            ),
            5 => {
                layout_figure::in_atlas(&placed(|placed| placed.y_folded), side, "The rows, in whole texels")
            }
            6 => layout_figure::in_atlas(&placed(|placed| placed.rect.y), side, "The rows, pushed up"),
            _ => self.plot(),
        }
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }
}
