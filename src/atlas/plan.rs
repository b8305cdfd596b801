//! What the settings mean for the stages: which variants run, and how large the buffers are.

use glam::UVec2;

use super::{AtlasShape, UNIT_SCALE};
use crate::gpu::Recorder;
use crate::settings::{Filter, Holds, Lighting, Method, Settings};
use crate::shaders::atlas::shape;

pub(crate) const BOX_CAPACITY: u32 = 1 << 18;
/// Keeps the buffers that hold a number a texel at half of the default binding size.
const BAND_TEXELS: u32 = 1 << 24;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Plan {
    pub atlas: u32,
    /// In 65,536ths.
    pub rate: u32,
    pub scales: u32,
    /// The frame's size, and the layers and samples of its visibility buffer.
    pub size: UVec2,
    pub layers: u32,
    pub samples: u32,
    pub box_capacity: u32,
    pub weld: bool,
    pub clip: bool,
    pub pixel_boxes: bool,
    /// The side of a screen cell, if charts are cut.
    pub cell: Option<u32>,
    pub sparse: bool,
    /// Whether the sampling grid is moved onto pixel centres.
    pub centered: bool,
    pub hard_edges: bool,
    pub guided: bool,
    pub holds_light: bool,
    pub traced: bool,
    pub band_texels: u32,
}

impl Plan {
    pub fn new(settings: &Settings, size: UVec2, layers: u32) -> Self {
        let tight = settings.method == Method::Tight;
        let (pixel_boxes, sparse) = (tight && settings.pixel_boxes, tight && settings.sparse);
        let hard_edges = settings.filter == Filter::Edges;
        // A static atlas has no rate to control.
        let rate = if settings.method == Method::Static { 1.0 } else { settings.rate };
        let (shrink, traced) = (settings.shrink(), settings.lighting == Lighting::Traced);
        // Gutters would take much of an effect's small atlas if its cells were under 16 texels.
        let cell = settings.cell.max(16 * shrink);
        Self {
            // Traced light is filtered across the whole atlas, so that must be one band.
            atlas: if traced { settings.atlas.min(BAND_TEXELS.isqrt()) } else { settings.atlas },
            rate: (rate * UNIT_SCALE as f32).round() as u32,
            scales: settings.scales,
            size,
            layers,
            samples: settings.samples,
            // A box takes at least 3 by 3 texels, so a small atlas has no use for more.
            box_capacity: (settings.atlas.pow(2) / 8).clamp(BOX_CAPACITY / 4, BOX_CAPACITY),
            weld: settings.weld,
            clip: settings.clip,
            pixel_boxes,
            // A triangle would have to be drawn once for each of its cells, so cells take claims only.
            cell: (settings.cell > 0 && pixel_boxes && sparse).then_some(cell),
            sparse,
            // An effect's two atlases share a layout, so one's grid must be a multiple of the other's.
            centered: sparse && shrink == 1,
            hard_edges,
            // Guides come from the pixels that claim texels.
            guided: hard_edges && sparse && settings.guided,
            holds_light: settings.holds == Holds::Light,
            traced,
            band_texels: BAND_TEXELS,
        }
    }

    /// For an atlas and a rate that are `factor` times smaller.
    pub fn shrunk(&self, factor: u32) -> Self {
        let band_texels = self.band_texels / (factor * factor);
        Self { atlas: self.atlas / factor, rate: self.rate / factor, band_texels, ..self.clone() }
    }

    /// How many a full screen needs at the rate that is asked for, as far as the atlas has them.
    pub fn nominal_texels(&self) -> f32 {
        let rate = self.rate as f32 / UNIT_SCALE as f32;
        (self.size.element_product() as f32 * rate * rate).min(self.atlas.pow(2) as f32)
    }

    /// The depth of the visibility buffer's arrays.
    pub fn layers_and_samples(&self) -> u32 {
        self.layers + self.samples - 1
    }

    pub fn band_rows(&self) -> u32 {
        self.atlas.min(self.band_texels / self.atlas)
    }

    /// The boxes of one chart read each other's claims, so cells must stay within one band.
    pub fn bands(&self) -> u32 {
        if self.cell.is_some() { 1 } else { self.atlas / self.band_rows() }
    }

    pub fn shape(&self, recorder: &mut Recorder) -> shape::Bindings {
        let [column_bits, row_bits, layer_bits] = [self.size.x, self.size.y, self.layers_and_samples()]
            .map(|count| count.next_power_of_two().ilog2());
        let shape = AtlasShape {
            size: UVec2::new(self.atlas, self.bands() * self.band_rows()),
            pixel_shifts: UVec2::new(column_bits, column_bits + row_bits),
            // A claim's closeness takes the other bits, and must be exact as a float.
            pixel_bits: (column_bits + row_bits + layer_bits).max(16),
            rate: self.rate,
            box_capacity: self.box_capacity,
            band_rows: self.band_rows(),
        };
        shape::Bindings { atlas_shape: recorder.constant("atlas shape", &shape), centered: self.centered }
    }
}
