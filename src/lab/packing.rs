//! The paper's packer with all that it works out along the way, for the lab and for `fastatlas pack --steps`.

use glam::UVec2;

use crate::packed_boxes::PackedBox;
use crate::twins::order::order;
use crate::twins::pack::{self, Atlas, Cut, Row, UNIT_SCALE};

pub(crate) struct Packing {
    pub atlas: Atlas,
    /// The boxes' indices, and their upright sizes with whether that turns them, in the packer's order.
    pub order: Vec<u32>,
    pub line: Vec<(UVec2, bool)>,
    pub candidates: Vec<Candidate>,
}

#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    /// Both in 65,536ths.
    pub tried: u32,
    pub shrunk: u32,
    pub overflow: u32,
    /// What it needs. `None` if a box is wider than the atlas.
    pub height: Option<u32>,
    pub fits: bool,
}

/// One box under one candidate.
pub(crate) struct BoxSteps {
    pub index: usize,
    /// At the scale that is tried: its size, where it starts on the line, and where the cut puts it.
    pub tried_size: UVec2,
    pub start: u32,
    pub cut: Cut,
    /// `None` if some box is wider than the atlas.
    pub placed: Option<Placed>,
}

/// After the shrink.
#[derive(Clone, Copy)]
pub(crate) struct Placed {
    pub row: u32,
    /// The top of its row, before the push.
    pub y_folded: u32,
    pub rect: PackedBox,
}

impl Packing {
    /// No side of a box may be 0.
    pub fn new(sizes: &[UVec2], atlas: Atlas, scales: u32) -> Self {
        let order = order(sizes);
        let line = pack::oriented(sizes, &order, 0);
        let mut packing = Self { atlas, order, line, candidates: Vec::new() };
        packing.candidates =
            (1..=scales).map(|steps| packing.candidate(pack::tried_scale(atlas, 0, steps, scales))).collect();
        packing
    }

    fn candidate(&self, tried: u32) -> Candidate {
        let overflow = pack::largest_overflow(&self.line, tried, self.atlas.side);
        let shrunk = pack::shrunk(tried, overflow, self.atlas.side);
        let bottom = |rows: Vec<Row>| {
            rows.iter().flat_map(|row| &row.boxes).map(|each| each.y + each.height).max().unwrap_or(0)
        };
        let height = self.rows(tried, shrunk).map(bottom);
        Candidate {
            tried,
            shrunk,
            overflow,
            height,
            fits: shrunk > 0 && height.is_some_and(|height| height <= self.atlas.height),
        }
    }

    /// However low they reach.
    fn rows(&self, tried: u32, shrunk: u32) -> Option<Vec<Row>> {
        // Below this, a sum of heights cannot wrap around.
        pack::fold_and_push(&self.line, tried, shrunk, Atlas { height: u32::MAX / 2, ..self.atlas }, false)
    }

    /// The index of the candidate that fits at the largest shrunk scale. Of equals, the first wins.
    pub fn winner(&self) -> Option<usize> {
        (0..self.candidates.len())
            .rev()
            .filter(|&index| self.candidates[index].fits)
            .max_by_key(|&index| self.candidates[index].shrunk)
    }

    /// In the packer's order.
    pub fn steps(&self, candidate: usize) -> Vec<BoxSteps> {
        let Candidate { tried, shrunk, .. } = self.candidates[candidate];
        let sizes =
            Vec::from_iter(self.line.iter().map(|(size, _)| size.map(|side| pack::scaled(side, tried))));
        let rows = self.rows(tried, shrunk).unwrap_or_default();
        // Each row starts below the tallest box of the one before.
        let tops = pack::exclusive_prefix_sum(
            rows.iter().map(|row| row.boxes.iter().map(|each| each.height).max().unwrap_or(0)),
        );
        let mut placed = rows.iter().zip(tops).flat_map(|(row, y_folded)| {
            row.boxes.iter().map(move |&rect| Placed { row: row.index, y_folded, rect })
        });
        let starts = pack::exclusive_prefix_sum(sizes.iter().map(|size| size.x));
        let steps = |((&index, &tried_size), start): ((&u32, &UVec2), u32)| BoxSteps {
            index: index as usize,
            tried_size,
            start,
            cut: pack::cut(start, tried_size.x, self.atlas.side),
            placed: placed.next(),
        };
        self.order.iter().zip(&sizes).zip(starts).map(steps).collect()
    }
}

/// From 65,536ths.
pub(crate) fn as_factor(scale: u32) -> f64 {
    f64::from(scale) / f64::from(UNIT_SCALE)
}
