//! The worked example of stage 4: the order in buckets.

use glam::{DVec2, UVec2, dvec2};

use super::lesson::{Example, Step, Table, cells, counted, named_steps, yes_or_no};
use super::random::Random;
use super::svg::{FONT, Style, Svg, WIDTH};
use super::{box_input, layout_figure};
use crate::error::Result;
use crate::twins::order::{self, Bucket};
use crate::twins::pack::{exclusive_prefix_sum, oriented};

pub(super) const USUAL: &str = "4,6\n9,5\n4,3\n5,6\n6,3\n7,9\n6,6\n4,4";

const STEPS: [(&str, &str); 4] = [
    ("upright", "Stand the boxes up"),
    ("count", "Count each height"),
    ("hash", "Hash into the buckets"),
    ("compact", "Close the gaps"),
];

/// Eight boxes, of which at least two want the same slot.
pub(super) fn seeded(random: &mut Random) -> String {
    let collides = |sizes: &Vec<UVec2>| {
        order::buckets(sizes)
            .iter()
            .any(|bucket| taken_slots(bucket).any(|(slot, index)| slot != home(bucket, index)))
    };
    box_input::spelled(&random.until(|random| box_input::random_sizes(random, 8, 7), collides))
}

/// Each with its box.
fn taken_slots(bucket: &Bucket) -> impl Iterator<Item = (usize, u32)> {
    bucket.slots.iter().enumerate().filter_map(|(slot, index)| Some((slot, (*index)?)))
}

fn home(bucket: &Bucket, index: u32) -> usize {
    order::hash(index) as usize % bucket.slots.len()
}

pub(super) struct Boxes {
    sizes: Vec<UVec2>,
    /// In the input's order, each with whether it is turned.
    upright: Vec<(UVec2, bool)>,
    buckets: Vec<Bucket>,
    warnings: Vec<String>,
}

impl Boxes {
    pub fn parse(input: &str) -> Result<Self> {
        let (sizes, warnings) = box_input::parse(input)?;
        let upright = oriented(&sizes, &Vec::from_iter(0..sizes.len() as u32), 0);
        Ok(Self { buckets: order::buckets(&sizes), sizes, upright, warnings })
    }

    /// Each bucket with its first slot in the whole table.
    fn laid_out(&self) -> impl Iterator<Item = (&Bucket, u32)> {
        self.buckets
            .iter()
            .zip(exclusive_prefix_sum(self.buckets.iter().map(|bucket| bucket.slots.len() as u32)))
    }

    /// For each box, in the input's order: its bucket, that one's first slot, its own slot in the bucket, and its rank.
    fn places(&self) -> Vec<(&Bucket, u32, usize, usize)> {
        let taken = self.laid_out().flat_map(|(bucket, first)| {
            taken_slots(bucket).map(move |(slot, index)| (index, bucket, first, slot))
        });
        let mut places = Vec::from_iter(taken.enumerate());
        places.sort_by_key(|(_, (index, ..))| *index);
        places.into_iter().map(|(rank, (_, bucket, first, slot))| (bucket, first, slot, rank)).collect()
    }

    fn slots_figure(&self) -> String {
        const SHOWN_SLOTS: usize = 12;
        const MOST_ROWS: usize = 16;
        let (mut svg, side, left) = (Svg::default(), 30.0, 100.0);
        let rows = self.buckets.iter().flat_map(|bucket| {
            bucket.slots.chunks(SHOWN_SLOTS).enumerate().map(move |(part, slots)| (bucket, part, slots))
        });
        let mut top = FONT / 2.0;
        for (bucket, part, slots) in rows.clone().take(MOST_ROWS) {
            top += 1.4 * FONT;
            if part == 0 {
                svg.text(dvec2(left / 2.0, top + side / 2.0), format!("height {}", bucket.height));
            }
            for (column, held) in slots.iter().enumerate() {
                let corner = dvec2(left + side * column as f64, top);
                let is_displaced =
                    held.is_some_and(|index| home(bucket, index) != part * SHOWN_SLOTS + column);
                svg.rect(
                    corner,
                    corner + side,
                    if is_displaced {
                        Style::Dark
                    } else if held.is_some() {
                        Style::Gray
                    } else {
                        Style::White
                    },
                );
                held.iter().for_each(|index| svg.text(corner + DVec2::splat(side / 2.0), index));
                if column % 4 == 0 {
                    svg.text(corner + dvec2(side / 2.0, -0.6 * FONT), part * SHOWN_SLOTS + column);
                }
            }
            top += side;
        }
        let caption = if rows.count() > MOST_ROWS {
            "Only the first buckets are drawn."
        } else {
            "A dark box has moved on from its home slot."
        };
        svg.text(dvec2(WIDTH / 2.0, top + 1.4 * FONT), caption);
        svg.finish(top + 2.6 * FONT, "The buckets' slots, with the number of the box in each")
    }
}

impl Example for Boxes {
    fn steps(&self) -> Vec<(String, String)> {
        named_steps(&STEPS)
    }

    fn step(&self, index: usize) -> Step {
        let places = self.places();
        let places = || places.iter().copied().enumerate();
        match index {
            0 => Step {
                rule: "A box that is wider than it is tall turns by 90°. Its longer side is then its height, which decides its place in the order.",
                outcome: format!(
                    "{} turned.",
                    counted(self.upright.iter().filter(|(_, turned)| *turned).count(), "box is", "boxes are")
                ),
                departure: "",
                shader: ("atlas/order", "upright_size"),
                table: Table::new(
                    &["Box", "Width", "Height"],
                    &["Turned", "Upright height"],
                    self.sizes.iter().zip(&self.upright).enumerate().map(
                        |(index, (size, (upright, turned)))| {
                            cells![index, size.x, size.y, yes_or_no(*turned), upright.y]
                        },
                    ),
                ),
            },
            1 => Step {
                rule: "Each height has a bucket, and the tallest comes first. A bucket gets four slots for each of its boxes. Its first slot in the whole table is the sum of the slots of the buckets before it.",
                outcome: format!(
                    "There {}, and no two boxes had to be compared.",
                    if self.buckets.len() == 1 {
                        "is 1 bucket".into()
                    } else {
                        format!("are {} buckets", self.buckets.len())
                    }
                ),
                departure: "",
                shader: ("atlas/order", "count_heights"),
                table: Table::new(
                    &["Height"],
                    &["Boxes", "Slots", "First slot"],
                    self.laid_out().map(|(bucket, first)| {
                        cells![bucket.height, taken_slots(bucket).count(), bucket.slots.len(), first]
                    }),
                ),
            },
            2 => Step {
                rule: "A box's home slot is the remainder of its hash over its bucket's slots. If a box with a lower number has that slot, it takes the next free one, and after the last slot comes the first. So work through the boxes in the order of their numbers.",
                outcome: format!(
                    "{} on from the home slot.",
                    counted(
                        places()
                            .filter(|&(index, (bucket, _, slot, _))| slot != home(bucket, index as u32))
                            .count(),
                        "box has moved",
                        "boxes have moved"
                    )
                ),
                departure: "The paper hashes a chart's lowest triangle, and a newcomer evicts whichever box it finds. We hash the box's number, and the lower number always wins a slot, so the order does not depend on which thread comes first.",
                shader: ("atlas/order", "hash_boxes"),
                table: Table::new(
                    &["Box", "Height", "Hash", "Slots"],
                    &["Home slot", "Slot"],
                    places().map(|(index, (bucket, _, slot, _))| {
                        cells![
                            index,
                            bucket.height,
                            order::hash(index as u32),
                            bucket.slots.len(),
                            home(bucket, index as u32),
                            slot
                        ]
                    }),
                ),
            },
            _ => Step {
                rule: "A box's slot in the whole table is its bucket's first slot plus its own. Its rank is the number of boxes in the slots before that one. The packer takes the boxes by rank.",
                outcome: "The heights now fall from the first box to the last.".into(),
                departure: "",
                shader: ("atlas/order", "compact_boxes"),
                table: Table::new(
                    &["Box", "First slot", "Slot"],
                    &["Slot in the table", "Rank"],
                    places().map(|(index, (_, first, slot, rank))| {
                        cells![index, first, slot, first as usize + slot, rank]
                    }),
                ),
            },
        }
    }

    fn figure(&self, steps_done: usize) -> String {
        let upright = |index: u32| (index as usize, self.upright[index as usize].0);
        match steps_done {
            0 => layout_figure::with_sizes(
                self.sizes.iter().copied().enumerate(),
                "The boxes, as they are on the screen",
            ),
            1 => layout_figure::with_sizes((0..self.sizes.len() as u32).map(upright), "The boxes, upright"),
            2 => {
                let group = |bucket: &Bucket| {
                    let mut members = Vec::from_iter(taken_slots(bucket).map(|(_, index)| upright(index)));
                    members.sort_by_key(|(index, _)| *index);
                    (members, format!("height {}", bucket.height))
                };
                layout_figure::side_by_side(
                    &Vec::from_iter(self.buckets.iter().map(group)),
                    "The boxes of each bucket",
                )
            }
            3 => self.slots_figure(),
            _ => layout_figure::with_sizes(
                order::order(&self.sizes).into_iter().map(upright),
                "The boxes, by rank",
            ),
        }
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }
}
