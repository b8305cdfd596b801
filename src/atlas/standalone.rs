//! The order and pack stages on their own, for boxes that do not come from a frame.

use glam::{UVec2, UVec4};
use serde::Serialize;

use super::{BOX_CAPACITY, Placement, Plan, Tally, UNIT_SCALE, order, pack};
use crate::error::{Error, Result};
use crate::gpu::{Gpu, Readback, Recorder, Resources};
use crate::settings::Settings;
use crate::stage::Frame;

pub(crate) const MAX_BOX_SIDE: u32 = 1 << 20;

#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct Packing {
    pub scale: f64,
    pub boxes: Vec<PackedBox>,
}

/// The rectangle taken in the atlas, gutter included.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct PackedBox {
    pub x: u32,
    pub y: u32,
    pub width: u32,
    pub height: u32,
    pub rotated: bool,
}

impl From<&Placement> for PackedBox {
    fn from(placement: &Placement) -> Self {
        let [x, y, width, height] = placement.rect.to_array();
        Self { x, y, width, height, rotated: placement.mapping.z != 0 }
    }
}

/// Packs boxes with sides from 1 to [`MAX_BOX_SIDE`], with the packer that `settings` choose.
pub(crate) async fn pack_boxes(gpu: &Gpu, sizes: &[UVec2], settings: &Settings) -> Result<Packing> {
    if sizes.len() > BOX_CAPACITY as usize {
        let count = sizes.len();
        return Err(Error::new(format!(
            "There are {count} boxes, and the packer takes {BOX_CAPACITY}. Pack fewer at a time."
        )));
    }
    let resources = record_boxes(gpu, sizes, settings);
    let readback = Readback::default();
    let tally = readback.buffer::<Tally>(gpu, &resources.buffer("tally")).await?[0];
    if tally.whole_screen != 0 {
        let (count, side) = (sizes.len(), settings.atlas);
        return Err(Error::new(format!(
            "{count} boxes do not fit an atlas of {side} even at the smallest scale. Use a larger atlas, or fewer or smaller boxes."
        )));
    }
    let placements = readback.buffer::<Placement>(gpu, &resources.buffer("box_placements")).await?;
    let boxes = placements[..sizes.len()].iter().map(PackedBox::from).collect();
    Ok(Packing { scale: f64::from(tally.scale) / f64::from(UNIT_SCALE), boxes })
}

/// Submits the two stages for at most [`BOX_CAPACITY`] boxes, and returns their buffers.
pub(crate) fn record_boxes(gpu: &Gpu, sizes: &[UVec2], settings: &Settings) -> Resources {
    let plan = Plan { cell: None, box_capacity: sizes.len().max(1) as u32, ..Plan::new(settings, 1) };
    let mut resources = Resources::default();
    let mut recorder = Recorder::new(gpu, &mut resources);
    plan.begin(&mut recorder, &Frame { size: UVec2::ONE, ..Frame::default() });
    recorder.submit();

    let mut recorder = Recorder::new(gpu, &mut resources);
    recorder.upload("tally", &[Tally { charts: sizes.len() as u32, ..Tally::default() }]);
    recorder.upload(
        "screen_boxes",
        &sizes.iter().map(|&size| UVec4::from((UVec2::MAX, size))).collect::<Vec<_>>(),
    );
    order::record(&mut recorder, &plan);
    pack::record(&mut recorder, &plan);
    recorder.submit();
    resources
}
