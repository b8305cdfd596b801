//! The order and pack stages on their own, for boxes that do not come from a frame.

use glam::{UVec2, UVec4};

use super::{BoxKind, ChartBoxes, Packed, Packer};
use crate::atlas::{BOX_CAPACITY, Boxes, Packing, Placement, Plan, UNIT_SCALE};
use crate::error::{Error, Result};
use crate::gpu::{Count, Gpu, Pool, Readback, Recorder};
use crate::packed_boxes::{PackedBox, PackedBoxes};
use crate::settings::{Method, Settings};

impl From<&Placement> for PackedBox {
    fn from(placement: &Placement) -> Self {
        let [x, y, width, height] = placement.rect.to_array();
        Self { x, y, width, height, rotated: placement.turned != 0 }
    }
}

/// Packs boxes with sides from 1 to 2²⁰, with the packer that `settings` choose.
pub(crate) async fn pack_boxes(gpu: &Gpu, sizes: &[UVec2], settings: &Settings) -> Result<PackedBoxes> {
    if sizes.len() > BOX_CAPACITY as usize {
        let count = sizes.len();
        return Err(Error::new(format!(
            "There are {count} boxes, and the packer takes {BOX_CAPACITY}. Pack fewer at a time."
        )));
    }
    let mut pool = Pool::default();
    let placed = gpu.submit(&mut pool, |recorder| record_boxes(recorder, sizes, settings)).placed;
    let readback = Readback::default();
    let packing = readback.value::<Packing>(gpu, &placed.packing_out).await?;
    if packing.whole_screen != 0 {
        let (count, side) = (sizes.len(), settings.atlas);
        let boxes = if count == 1 { "1 box does".into() } else { format!("{count} boxes do") };
        return Err(Error::new(format!(
            "{boxes} not fit an atlas of {side} even at the smallest scale. Use a larger atlas, or fewer or smaller boxes."
        )));
    }
    let placements = readback.buffer::<Placement>(gpu, &placed.placements_out).await?;
    let boxes = placements[..sizes.len()].iter().map(PackedBox::from).collect();
    Ok(PackedBoxes { scale: f64::from(packing.scale) / f64::from(UNIT_SCALE), boxes })
}

/// The two stages, for at most [`BOX_CAPACITY`] boxes.
pub(crate) fn record_boxes(recorder: &mut Recorder, sizes: &[UVec2], settings: &Settings) -> Packed {
    let count = sizes.len() as u32;
    let centered = settings.method == Method::Tight && settings.sparse;
    let plan = Plan { box_capacity: count.max(1), centered, ..Plan::new(settings, UVec2::ONE, 1) };
    let stored: Vec<_> = sizes.iter().map(|&size| UVec4::from((UVec2::MAX, size))).collect();
    let boxes = Boxes {
        box_count: recorder.upload("box count", &[Count::of(count)]),
        stored_boxes: recorder.upload("boxes", &stored),
    };
    let (packer, boxes) =
        (Packer::chosen(settings), &ChartBoxes { boxes, cells: None, kind: BoxKind::Projected });
    let ordered = packer.order(recorder, &plan, boxes);
    packer.pack(recorder, &plan, boxes, ordered)
}
