//! The figures of a frame, as the command and the page report them.

use std::collections::BTreeMap;

use serde::Serialize;

use super::AtlasCounts;
use super::records::Census;
use crate::atlas::{Plan, UNIT_SCALE};
use crate::headbox::{FULL_SCALE, Headbox};
use crate::warnings::{WarningKind, Warnings};

/// What a frame contained and cost. It serializes to the JSON of `--stats`; figures that do not
/// apply to the method are left out.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Figures {
    pub(crate) adapter: String,
    pub(crate) triangles: u64,
    pub(crate) covered_pixels: u32,
    pub(crate) shaded_texels: u32,
    pub(crate) missing_pixels: u32,
    /// Of a frame that is drawn from a frozen atlas or from key views: the covered pixels that the atlas does not hold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) unshaded_pixels: Option<u32>,
    /// Shaded texels a covered pixel.
    pub(crate) effective_rate: f64,
    #[serde(flatten)]
    pub(crate) atlas: Option<AtlasFigures>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) flip: Option<f64>,
    /// The share of the covered pixels that were taken from an earlier frame.
    pub(crate) reused: f64,
    /// For `meshlet_uv`, as shares of the whole scene's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) folded_triangles: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) folded_charts: Option<f64>,
    /// With traced light: how many this frame cast, and how far it has settled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) rays: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) settled: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) bvh_ms: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) bvh_bytes: Option<u64>,
    pub(crate) memory_bytes: u64,
    pub(crate) ms: BTreeMap<&'static str, f64>,
    /// The time of the frame that `flip` compares with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) forward_ms: Option<f64>,
    #[serde(flatten)]
    pub(crate) warnings: Warnings,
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
    /// The GPU or software driver that drew the frame.
    pub fn adapter(&self) -> &str {
        &self.adapter
    }

    /// In the scene, instances counted.
    pub fn triangles(&self) -> u64 {
        self.triangles
    }

    /// The pixels that show a surface.
    pub fn covered_pixels(&self) -> u32 {
        self.covered_pixels
    }

    /// How many times the material shader ran.
    pub fn shaded_texels(&self) -> u32 {
        self.shaded_texels
    }

    /// Covered pixels whose filter met an unshaded texel. Anything but 0 is a bug.
    pub fn missing_pixels(&self) -> u32 {
        self.missing_pixels
    }

    /// The covered pixels that the atlas does not hold; `None` without a frozen atlas, a headbox or several views.
    pub fn unshaded_pixels(&self) -> Option<u32> {
        self.unshaded_pixels
    }

    /// The triangles that cover a pixel; `None` for a method without an atlas.
    pub fn visible_triangles(&self) -> Option<u32> {
        Some(self.atlas.as_ref()?.visible_triangles)
    }

    /// `None` for a method without an atlas.
    pub fn charts(&self) -> Option<u32> {
        Some(self.atlas.as_ref()?.charts)
    }

    /// The packer's scale, where 1 is the rate that was asked for; `None` for a method without an atlas.
    pub fn scale(&self) -> Option<f64> {
        Some(self.atlas.as_ref()?.scale)
    }

    /// The share of the covered pixels that were taken from an earlier frame.
    pub fn reused(&self) -> f64 {
        self.reused
    }

    /// The buffers and textures on the GPU, the scene's included.
    pub fn memory_bytes(&self) -> u64 {
        self.memory_bytes
    }

    /// The time of the whole `"frame"` or, where the GPU has timestamps, of `"visibility"`, `"charts"`,
    /// `"boxes"`, `"order"`, `"pack"`, `"shade"` or `"resolve"`.
    pub fn milliseconds(&self, stage: &str) -> Option<f64> {
        self.ms.get(stage).copied()
    }

    /// Sentences for the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// `pixels_per_sample` scales up the counts of a frame that was drawn smaller than it is shown.
    pub(crate) fn count_forward(&mut self, rows: &[Census], pixels_per_sample: f64) {
        let covered = f64::from(total(rows, |row| row.covered)) * pixels_per_sample;
        self.count(covered.round() as u32, total(rows, |row| row.samples));
    }

    pub(crate) fn count_atlas(
        &mut self,
        rows: &[Census],
        counts: &AtlasCounts,
        plan: &Plan,
        one_scale: bool,
    ) {
        self.count(total(rows, |row| row.covered), counts.shaded_texels);
        self.missing_pixels = total(rows, |row| row.missing);
        let squares: f64 = rows.iter().map(|row| f64::from(row.stretch_squares)).sum();
        let stretch_l2 = (squares / f64::from(total(rows, |row| row.samples).max(1))).sqrt();
        let uneven = !one_scale && stretch_l2 > 0.0;
        let scale = if uneven { f64::from(UNIT_SCALE) / stretch_l2 } else { f64::from(counts.packing.scale) };
        self.atlas = Some(AtlasFigures {
            visible_triangles: counts.visible - counts.repeated,
            charts: counts.charts,
            boxes: counts.packed_boxes,
            scale: scale / f64::from(plan.rate),
            superblock: Some(counts.packing.superblock).filter(|side| *side > 0),
            occupancy: f64::from(counts.shaded_texels) / f64::from(plan.atlas_size.element_product()),
            stretch_l2,
            stretch_linf: rows.iter().map(|row| f64::from(row.worst_stretch)).fold(0.0, f64::max),
        });
    }

    /// Turns the atlas's figures from the key views' pixels to the frame's.
    pub(crate) fn count_key_views(&mut self, headbox: &Headbox, asked_rate: f32, side: u32) {
        let Some(atlas) = &mut self.atlas else { return };
        atlas.scale *= f64::from(headbox.rate * headbox.resolution / asked_rate);
        atlas.stretch_l2 /= f64::from(headbox.resolution);
        atlas.stretch_linf /= f64::from(headbox.resolution);
        if headbox.blurs_when_turned() {
            self.warnings.push("A view this wide is blurred toward its edges once it turns in the headbox. Use a smaller fov, or headbox_turn=0.");
        }
        if atlas.scale < FULL_SCALE {
            self.warnings.push_kind(WarningKind::LoweredScale, format!(
                "The views do not fit an atlas of {side} at this rate, so the scale is lowered to {:.2}. Use a larger atlas, a lower rate, or a smaller headbox or headbox_turn.",
                atlas.scale
            ));
        }
    }

    pub(crate) fn warn_of_unlisted(&mut self, listed: u32, capacity: u32) {
        if listed > capacity {
            self.warnings.push_kind(WarningKind::UnlistedTriangles, format!(
                "The key views show {listed} triangles, and there is room for {capacity}, so the last ones are left out. Use a smaller headbox."
            ));
        }
    }

    /// A `live` frame counts only what it has shaded itself, and says whether the atlas is part of that. A frozen one
    /// keeps its atlas's count.
    pub(crate) fn count_novel(
        &mut self,
        [covered, unshaded]: [u32; 2],
        live: Option<bool>,
        shades_unshaded: bool,
    ) {
        self.unshaded_pixels = Some(unshaded);
        if live == Some(false) {
            (self.shaded_texels, self.rays) = (0, self.rays.map(|_| 0));
            self.reused = 1.0 - f64::from(unshaded) / f64::from(covered.max(1));
        }
        self.count(
            covered,
            self.shaded_texels + if live.is_some() && shades_unshaded { unshaded } else { 0 },
        );
    }

    /// Samples that were shaded behind glass, or at the pixels of a smooth material.
    pub(crate) fn count_also(&mut self, rows: &[Census]) {
        self.count(self.covered_pixels, self.shaded_texels + total(rows, |row| row.samples));
    }

    pub(crate) fn count_traced(&mut self, [rays, unlisted]: [u32; 2]) {
        self.rays = Some(rays);
        if unlisted > 0 {
            self.warnings.push_kind(WarningKind::UnlistedSamples, format!(
                "{unlisted} samples found no room, and their light is not traced. Use a smaller size, or another method."
            ));
        }
    }

    pub(crate) fn count_reused(&mut self, rows: &[Census]) {
        self.reused = f64::from(total(rows, |row| row.known)) / f64::from(self.covered_pixels.max(1));
    }

    fn count(&mut self, covered_pixels: u32, shaded_texels: u32) {
        (self.covered_pixels, self.shaded_texels) = (covered_pixels, shaded_texels);
        self.effective_rate = f64::from(shaded_texels) / f64::from(covered_pixels.max(1));
    }
}

fn total(rows: &[Census], count: impl Fn(&Census) -> u32) -> u32 {
    rows.iter().map(count).sum()
}
