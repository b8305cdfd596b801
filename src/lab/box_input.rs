//! The list of boxes that the examples of the order and the packer start from.

use glam::UVec2;

use super::random::Random;
use crate::box_list::BoxList;
use crate::error::{Error, Result};

/// Enough for most frames, and few enough for a page's table.
const MOST_BOXES: usize = 4096;

/// Returns the sizes, and warnings.
pub(super) fn parse(input: &str) -> Result<(Vec<UVec2>, Vec<String>)> {
    let list = BoxList::parse(input.as_bytes())
        .map_err(|error| Error::new(format!("In the list of boxes, {error}")))?;
    let (mut sizes, mut warnings) = (list.sizes(), list.warnings);
    sizes.retain(|size| size.min_element() > 0);
    if sizes.len() < list.boxes.len() {
        warnings
            .push("Boxes with a side of 0 are left out, and the others are numbered without them.".into());
    }
    match sizes.len() {
        0 => Err(Error::new("The list has no boxes. Write each as width,height, on a line of its own.")),
        count if count > MOST_BOXES => Err(Error::new(format!(
            "The list has {count} boxes, and the lab takes {MOST_BOXES}. Give fewer, or use fastatlas pack --steps."
        ))),
        _ => Ok((sizes, warnings)),
    }
}

pub(super) fn random_sizes(random: &mut Random, count: usize, longest: u32) -> Vec<UVec2> {
    (0..count).map(|_| UVec2::new(random.within(3..=longest), random.within(3..=longest))).collect()
}

pub(super) fn spelled(sizes: &[UVec2]) -> String {
    Vec::from_iter(sizes.iter().map(|size| format!("{},{}", size.x, size.y))).join("\n")
}
