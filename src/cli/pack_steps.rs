//! `fastatlas pack --steps`: what the paper's fold works out along the way. The GPU keeps none of it, so it comes from the twin.

use glam::UVec2;
use serde_json::{Value, json};

use crate::atlas::Plan;
use crate::error::{Error, Result};
use crate::lab::packing::{Candidate, Packing, as_factor};
use crate::packed_boxes::PackedBoxes;
use crate::settings::Settings;
use crate::twins::order::bucket_height;
use crate::twins::pack::Atlas;

/// Returns each box's steps, which are null for an empty one, and the candidates. `packed` is the GPU's layout.
pub(super) fn explain(sizes: &[UVec2], packed: &PackedBoxes, settings: &Settings) -> Result<[Value; 2]> {
    let plan = Plan::new(settings, UVec2::ONE, 1);
    let filled = Vec::from_iter((0..sizes.len()).filter(|&index| sizes[index].min_element() > 0));
    let atlas = Atlas { side: plan.atlas, height: plan.bands * plan.band_rows, rate: plan.rate };
    let packing = Packing::new(&Vec::from_iter(filled.iter().map(|&index| sizes[index])), atlas, plan.scales);
    let differs = || {
        Error::new(
            "This GPU's layout differs from that of its CPU twin. Run fastatlas check, and update the driver.",
        )
    };

    let mut steps = vec![Value::Null; sizes.len()];
    for (rank, each) in packing.steps(packing.winner().ok_or_else(differs)?).into_iter().enumerate() {
        let index = filled[each.index];
        let placed = each.placed.filter(|placed| placed.rect == packed.boxes[index]).ok_or_else(differs)?;
        steps[index] = json!({
            "bucket": bucket_height(sizes[index]),
            "rank": rank,
            "start": each.start,
            "row": placed.row,
            "x": placed.rect.x,
            "y_folded": placed.y_folded,
            "y": placed.rect.y,
        });
    }
    let describe = |&Candidate { tried, shrunk, overflow, height, fits }| json!({"scale": as_factor(tried), "overflow": overflow, "shrunk": as_factor(shrunk), "height": height, "fits": fits});
    Ok([steps.into(), packing.candidates.iter().map(describe).collect()])
}
