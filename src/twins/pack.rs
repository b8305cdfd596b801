//! Stage 5: fold and push, a row at a time, and the search for the largest scale.

use glam::UVec2;

use crate::packed_boxes::{PackedBox, PackedBoxes};

/// Scales are in 65,536ths.
pub(crate) const UNIT_SCALE: u32 = 1 << 16;
/// On both sides of a box together, in texels.
pub(crate) const GUTTERS: u32 = 2;
/// The exact fold chooses a row's direction by this many of its boxes.
const DECIDING_BOXES: usize = 256;

#[derive(Clone, Copy)]
pub(crate) struct Atlas {
    pub side: u32,
    /// Of the part that may be used.
    pub height: u32,
    /// The largest scale that is tried.
    pub rate: u32,
}

/// Scales that are tried side by side, a `divisions`th of the rate apart.
pub(crate) struct Round {
    pub candidates: u32,
    pub divisions: u32,
    /// In how many ways the tallest boxes are laid flat, for each scale.
    pub turns: u32,
    /// Whether it is only worth trying once some scale fits.
    pub refines: bool,
}

/// The boxes' sizes in the packer's order, each with whether it is turned.
pub(crate) type Line = [(UVec2, bool)];

/// The boxes of one row. A row that a long box has passed over has none, and is left out.
pub(crate) struct Row {
    pub index: u32,
    pub boxes: Vec<PackedBox>,
}

/// The paper's fold, or the `exact` one. `None` if no scale fits.
pub(crate) fn pack(
    sizes: &[UVec2],
    atlas: Atlas,
    rounds: impl Iterator<Item = Round>,
    exact: bool,
) -> Option<PackedBoxes> {
    let order = super::order::order(sizes);
    let mut best: Option<(u32, Vec<Row>)> = None;
    for round in rounds {
        let start = best.as_ref().map_or(0, |(scale, _)| *scale);
        if start == atlas.rate || (round.refines && start == 0) {
            continue;
        }
        for candidate in 0..round.candidates {
            let tried = tried_scale(atlas, start, candidate / round.turns + 1, round.divisions);
            let line = oriented(sizes, &order, candidate % round.turns);
            let scale = if exact {
                tried
            } else {
                shrunk(tried, largest_overflow(&line, tried, atlas.side), atlas.side)
            };
            if scale > best.as_ref().map_or(0, |(scale, _)| *scale) {
                best = fold_and_push(&line, tried, scale, atlas, exact).map(|rows| (scale, rows)).or(best);
            }
        }
    }
    let (scale, rows) = best?;
    let mut boxes = vec![PackedBox::default(); sizes.len()];
    order
        .iter()
        .zip(rows.into_iter().flat_map(|row| row.boxes))
        .for_each(|(&index, placed)| boxes[index as usize] = placed);
    Some(PackedBoxes { scale: f64::from(scale) / f64::from(UNIT_SCALE), boxes })
}

pub(crate) fn tried_scale(atlas: Atlas, start: u32, steps: u32, divisions: u32) -> u32 {
    atlas.rate.min(start + (atlas.rate * steps / divisions).max(1))
}

/// Upright, but for those that `laid_flat` names.
pub(crate) fn oriented(sizes: &[UVec2], order: &[u32], laid_flat: u32) -> Vec<(UVec2, bool)> {
    let orient = |(position, &index): (u32, &u32)| {
        let size = sizes[index as usize];
        let (short, long) = (size.min_element(), size.max_element());
        let flat = laid_flat.unbounded_shr(position) & 1 == 1;
        let oriented = if flat { UVec2::new(long, short) } else { UVec2::new(short, long) };
        (oriented, oriented != size)
    };
    (0..).zip(order).map(orient).collect()
}

/// Rounded up, with the gutters.
pub(crate) fn scaled(side: u32, scale: u32) -> u32 {
    (u64::from(side) * u64::from(scale)).div_ceil(UNIT_SCALE.into()) as u32 + GUTTERS
}

/// Each term's sum of those before it. It wraps around as the GPU's does.
pub(crate) fn exclusive_prefix_sum(terms: impl Iterator<Item = u32>) -> impl Iterator<Item = u32> {
    terms.scan(0, |sum: &mut u32, term| Some(std::mem::replace(sum, sum.wrapping_add(term))))
}

/// Where cutting the line puts a box, before the shrink.
pub(crate) struct Cut {
    pub row: u32,
    /// Of its left edge. It is negative if the box sticks out of a row that runs from the right.
    pub x: i32,
    pub overflow: u32,
}

pub(crate) fn cut(start: u32, width: u32, side: u32) -> Cut {
    let (row, end) = (start / side, start % side + width);
    let x = if runs_from_right(row) { side as i32 - end as i32 } else { (start % side) as i32 };
    Cut { row, x, overflow: end.saturating_sub(side) }
}

/// The paper's rhythm: one row from the left, then two from the right.
pub(crate) fn runs_from_right(row: u32) -> bool {
    !row.is_multiple_of(3)
}

pub(crate) fn largest_overflow(line: &Line, scale: u32, side: u32) -> u32 {
    let widths = line.iter().map(|(size, _)| scaled(size.x, scale));
    let overflows = exclusive_prefix_sum(widths.clone())
        .zip(widths)
        .map(|(start, width)| cut(start, width, side).overflow);
    overflows.max().unwrap_or(0)
}

pub(crate) fn shrunk(tried: u32, overflow: u32, side: u32) -> u32 {
    tried * side / (side + overflow)
}

/// Returns the rows, which are those of the line at the scale that was `tried`. `None` if a box does not fit.
pub(crate) fn fold_and_push(
    line: &Line,
    tried: u32,
    scale: u32,
    atlas: Atlas,
    exact: bool,
) -> Option<Vec<Row>> {
    let mut front = vec![0; atlas.side as usize];
    let (mut rows, mut placed, mut along_line) = (Vec::<Row>::new(), 0, 0);
    while placed < line.len() {
        let next_index = rows.last().map_or(0, |last| last.index + 1);
        let row_index = if exact { next_index } else { next_index.max(along_line / atlas.side) };
        let (mut row, mut x) = (Vec::new(), 0);
        for &(size, rotated) in &line[placed..] {
            let (width, height) = (scaled(size.x, scale), scaled(size.y, scale));
            if width > atlas.side {
                return None;
            }
            if x + width > atlas.side || (!exact && along_line / atlas.side > row_index) {
                break;
            }
            row.push(PackedBox { x, y: 0, width, height, rotated });
            x += width;
            along_line = scaled(size.x, tried).wrapping_add(along_line);
        }
        let [left, right] = [false, true].map(|from_right| {
            let mirrored = |each: &PackedBox| PackedBox {
                x: if from_right { atlas.side - each.x - each.width } else { each.x },
                ..*each
            };
            Vec::from_iter(row.iter().map(|each| pushed(mirrored(each), &front)))
        });
        let bottom =
            |row: &[PackedBox]| row.iter().take(DECIDING_BOXES).map(|each| each.y + each.height).max();
        let from_right = if exact { bottom(&right) < bottom(&left) } else { runs_from_right(row_index) };
        let row = if from_right { right } else { left };
        if row.iter().any(|each| each.y + each.height > atlas.height) {
            return None;
        }
        row.iter().for_each(|each| advance_front(&mut front, each));
        placed += row.len();
        rows.push(Row { index: row_index, boxes: row });
    }
    Some(rows)
}

/// Moved up until it meets the `front`, which is the lowest used texel of each column.
pub(crate) fn pushed(each: PackedBox, front: &[u32]) -> PackedBox {
    PackedBox {
        y: front[each.x as usize..][..each.width as usize].iter().copied().max().unwrap_or(0),
        ..each
    }
}

pub(crate) fn advance_front(front: &mut [u32], each: &PackedBox) {
    front[each.x as usize..][..each.width as usize].fill(each.y + each.height);
}
