//! What the settings mean for the paper's stages: which variants run, and how large the buffers are.

use glam::UVec2;

use super::{AtlasShape, UNIT_SCALE};
use crate::gpu::Recorder;
use crate::settings::Settings;
use crate::shaders::atlas::shape;

pub(crate) const BOX_CAPACITY: u32 = 1 << 18;
/// Keeps the buffers that hold a number a texel at half of the default binding size.
const BAND_TEXELS: u32 = 1 << 24;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Plan {
    /// The atlas's side, or the longer one of a screen buffer that is not square.
    pub atlas: u32,
    /// Of its textures. Their rows are shaded in `bands` of `band_rows`, and only those rows hold boxes.
    pub atlas_size: UVec2,
    pub bands: u32,
    pub band_rows: u32,
    /// In 65,536ths.
    pub rate: u32,
    pub scales: u32,
    /// The frame's size, and the layers and samples of its visibility buffer.
    pub size: UVec2,
    pub layers: u32,
    pub samples: u32,
    /// How many key views share that buffer; 1 without any.
    pub views: u32,
    pub box_capacity: u32,
    pub weld: bool,
    pub clip: bool,
    /// Whether the sampling grid is moved onto pixel centres.
    pub centered: bool,
}

impl Plan {
    pub fn new(settings: &Settings, size: UVec2, layers: u32) -> Self {
        Self::with_side(settings, settings.atlas, size, layers)
    }

    /// For an atlas of this `side`, whatever the settings ask for.
    pub fn with_side(settings: &Settings, side: u32, size: UVec2, layers: u32) -> Self {
        Self::with_atlas_size(settings, UVec2::splat(side), size, layers)
    }

    /// The packers and the raster pass need a square, so only a screen buffer may have another shape.
    pub fn with_atlas_size(settings: &Settings, atlas_size: UVec2, size: UVec2, layers: u32) -> Self {
        let side = atlas_size.max_element();
        let bands = atlas_size.element_product().div_ceil(BAND_TEXELS).next_power_of_two();
        Self {
            atlas: side,
            atlas_size,
            bands,
            band_rows: atlas_size.y / bands,
            rate: (settings.rate * UNIT_SCALE as f32).round() as u32,
            scales: settings.scales,
            size,
            layers,
            samples: settings.samples,
            views: 1,
            // A box takes at least 3 by 3 texels, so a small atlas has no use for more.
            box_capacity: (side.pow(2) / 8).clamp(BOX_CAPACITY / 4, BOX_CAPACITY),
            weld: settings.weld,
            clip: settings.clip,
            centered: false,
        }
    }

    /// For an atlas and a rate that are `factor` times smaller.
    pub fn shrunk(&self, factor: u32) -> Self {
        let [atlas, band_rows, rate] = [self.atlas, self.band_rows, self.rate].map(|value| value / factor);
        Self { atlas, atlas_size: self.atlas_size / factor, band_rows, rate, ..self.clone() }
    }

    /// How many a full screen needs at the rate that is asked for, as far as the atlas has them.
    pub fn nominal_texels(&self) -> f32 {
        let rate = self.rate as f32 / UNIT_SCALE as f32;
        (self.size.element_product() as f32 * rate * rate).min(self.atlas_size.element_product() as f32)
    }

    pub fn band_texels(&self) -> u32 {
        self.atlas_size.x * self.band_rows
    }

    /// The depth of the visibility buffer's arrays.
    pub fn layers_and_samples(&self) -> u32 {
        self.layers + self.samples - 1
    }

    pub fn shape(&self, recorder: &mut Recorder) -> shape::Bindings {
        let [column_bits, row_bits, layer_bits] = [self.size.x, self.size.y, self.layers_and_samples()]
            .map(|count| count.next_power_of_two().ilog2());
        let shape = AtlasShape {
            size: UVec2::new(self.atlas_size.x, self.bands * self.band_rows),
            pixel_shifts: UVec2::new(column_bits, column_bits + row_bits),
            // A claim's closeness takes the other bits, and must be exact as a float.
            pixel_bits: (column_bits + row_bits + layer_bits).max(16),
            rate: self.rate,
            box_capacity: self.box_capacity,
            band_rows: self.band_rows,
        };
        shape::Bindings { atlas_shape: recorder.constant("atlas shape", &shape), centered: self.centered }
    }
}
