//! The figures of a frame, as the command and the page report them.

use std::collections::BTreeMap;

use serde::Serialize;

use super::census::Census;
use crate::atlas::{Plan, TOO_MANY_BOXES, Tally, UNIT_SCALE};

/// What a frame contained and cost. It serializes to the JSON of `--stats`; figures that do not
/// apply to the method are left out.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Figures {
    pub(crate) adapter: String,
    pub(crate) triangles: u64,
    pub(crate) covered_pixels: u32,
    pub(crate) shaded_texels: u32,
    pub(crate) missing_pixels: u32,
    /// Shaded texels a covered pixel.
    pub(crate) effective_rate: f64,
    #[serde(flatten)]
    pub(crate) atlas: Option<AtlasFigures>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) flip: Option<f64>,
    /// The share of the covered pixels that were taken from an earlier frame.
    pub(crate) reused: f64,
    pub(crate) memory_bytes: u64,
    pub(crate) ms: BTreeMap<&'static str, f64>,
    /// The time of the frame that `flip` compares with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) forward_ms: Option<f64>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct AtlasFigures {
    pub visible_triangles: u32,
    pub charts: u32,
    /// Packed rectangles: more than the charts when cells cut them.
    pub boxes: u32,
    /// Where charts differ in scale, the one scale that would have the same `stretch_l2`.
    pub scale: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub superblock: Option<u32>,
    /// The share of the atlas's texels that were shaded.
    pub occupancy: f64,
    pub stretch_l2: f64,
    pub stretch_linf: f64,
}

impl Figures {
    /// `pixels_per_sample` scales up the counts of a frame that was drawn smaller than it is shown.
    pub(crate) fn count_forward(&mut self, rows: &[Census], pixels_per_sample: f64) {
        let covered = f64::from(total(rows, |row| row.covered)) * pixels_per_sample;
        self.count(covered.round() as u32, total(rows, |row| row.samples));
    }

    pub(crate) fn count_atlas(&mut self, rows: &[Census], tally: &Tally, plan: &Plan) {
        self.count(total(rows, |row| row.covered), tally.shaded_texels);
        self.missing_pixels = total(rows, |row| row.missing);
        let squares: f64 = rows.iter().map(|row| f64::from(row.stretch_squares)).sum();
        let stretch_l2 = (squares / f64::from(total(rows, |row| row.samples).max(1))).sqrt();
        let uneven = plan.rival.is_some_and(|rival| !rival.is_uniform()) && stretch_l2 > 0.0;
        let scale = if uneven { f64::from(UNIT_SCALE) / stretch_l2 } else { f64::from(tally.scale) };
        self.atlas = Some(AtlasFigures {
            visible_triangles: tally.visible - tally.repeated,
            charts: tally.charts,
            boxes: tally.packed_boxes,
            scale: scale / f64::from(plan.rate),
            superblock: plan.rival.and_then(|rival| rival.superblock(tally)),
            occupancy: f64::from(tally.shaded_texels) / f64::from(plan.atlas).powi(2),
            stretch_l2,
            stretch_linf: rows.iter().map(|row| f64::from(row.worst_stretch)).fold(0.0, f64::max),
        });
        self.warnings.extend(whole_screen_warning(tally, plan));
    }

    pub(crate) fn count_reused(&mut self, rows: &[Census]) {
        self.reused = f64::from(total(rows, |row| row.given)) / f64::from(self.covered_pixels.max(1));
    }

    fn count(&mut self, covered_pixels: u32, shaded_texels: u32) {
        (self.covered_pixels, self.shaded_texels) = (covered_pixels, shaded_texels);
        self.effective_rate = f64::from(shaded_texels) / f64::from(covered_pixels.max(1));
    }
}

fn total(rows: &[Census], count: impl Fn(&Census) -> u32) -> u32 {
    rows.iter().map(count).sum()
}

fn whole_screen_warning(tally: &Tally, plan: &Plan) -> Option<String> {
    let misfit = plan.rival.and_then(|rival| rival.misfit(tally, plan.atlas));
    let (cause, remedy) = match (tally.whole_screen, misfit) {
        (0, _) => return None,
        (TOO_MANY_BOXES, _) => {
            let boxes = tally.charts.max(tally.cell_boxes);
            let cause = format!("This view has {boxes} boxes, and the packer takes {}", plan.box_capacity);
            (cause, "Move closer, or use a smaller frame or larger cells")
        }
        (_, Some(cause)) => (cause, "Use a larger atlas, or another method"),
        _ => {
            let cause =
                format!("{} boxes do not fit an atlas of {} at any scale", tally.packed_boxes, plan.atlas);
            (cause, "Use a larger atlas")
        }
    };
    Some(format!("{cause}, so the screen is shaded as one chart. {remedy}."))
}
