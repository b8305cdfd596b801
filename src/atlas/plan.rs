//! What the settings mean for the stages: which variants run, and how large the buffers are.

use std::mem::offset_of;

use glam::{UVec2, UVec4};

use super::records::*;
use crate::gpu::{Recorder, Shader};
use crate::rivals::Rival;
use crate::settings::{Effect, Filter, Method, Settings};
use crate::stage::{Frame, Stage, scene_shader};

/// Scales are fixed-point, so that the GPU and the CPU twins round alike.
pub(crate) const UNIT_SCALE: u32 = 1 << 16;
pub(crate) const BOX_CAPACITY: u32 = 1 << 18;
/// Pixels of a row that one invocation takes; the smallest cell is a multiple.
pub(super) const PIXEL_RUN: u32 = 16;
pub(crate) const HEIGHTS: u32 = 8192;
pub(crate) const SLOTS_PER_BOX: u32 = 4;
pub(super) const SCAN_RUN: u32 = 8;
/// Keeps the buffers that hold a number a texel at half of the default binding size.
const BAND_TEXELS: u32 = 1 << 24;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Plan {
    pub atlas: u32,
    /// In 65,536ths.
    pub rate: u32,
    pub scales: u32,
    pub layers: u32,
    pub box_capacity: u32,
    pub weld: bool,
    pub clip: bool,
    pub pixel_boxes: bool,
    /// The side of a screen cell, if charts are cut.
    pub cell: Option<u32>,
    pub exact_fold: bool,
    pub sparse: bool,
    /// Whether the sampling grid is moved onto pixel centres.
    pub centered: bool,
    pub hard_edges: bool,
    pub guided: bool,
    pub rival: Option<Rival>,
    /// Whether pixels may have a colour in `given_color`, and so need no texels.
    pub given: bool,
    pub band_texels: u32,
}

impl Plan {
    pub fn new(settings: &Settings, layers: u32) -> Self {
        let tight = settings.method == Method::Tight;
        let (pixel_boxes, sparse) = (tight && settings.pixel_boxes, tight && settings.sparse);
        let hard_edges = settings.filter == Filter::Edges;
        // A static atlas has no rate to control.
        let rate = if settings.method == Method::Static { 1.0 } else { settings.rate };
        // Gutters would take much of an effect's small atlas if its cells were under 16 texels.
        let cell = settings.cell.max(16 * settings.effect.shrink());
        Self {
            atlas: settings.atlas,
            rate: (rate * UNIT_SCALE as f32).round() as u32,
            scales: settings.scales,
            layers,
            box_capacity: BOX_CAPACITY,
            weld: settings.weld,
            clip: settings.clip,
            pixel_boxes,
            // A triangle would have to be drawn once for each of its cells, so cells take claims only.
            cell: (settings.cell > 0 && pixel_boxes && sparse).then_some(cell),
            exact_fold: tight && settings.exact_fold,
            sparse,
            // An effect's two atlases share a layout, so one's grid must be a multiple of the other's.
            centered: sparse && settings.effect == Effect::None,
            hard_edges,
            // Guides come from the pixels that claim texels.
            guided: hard_edges && sparse && settings.guided,
            rival: Rival::new(settings),
            given: false,
            band_texels: BAND_TEXELS,
        }
    }

    /// The same layout, shaded only for the pixels that are not given their colour.
    pub fn filling(&self) -> Self {
        Self { sparse: true, given: true, ..self.clone() }
    }

    /// For an atlas and a rate that are `factor` times smaller.
    pub fn shrunk(&self, factor: u32) -> Self {
        let band_texels = self.band_texels / (factor * factor);
        Self { atlas: self.atlas / factor, rate: self.rate / factor, band_texels, ..self.clone() }
    }

    pub fn band_rows(&self) -> u32 {
        self.atlas.min(self.band_texels / self.atlas)
    }

    /// The boxes of one chart read each other's claims, so cells must stay within one band.
    pub fn bands(&self) -> u32 {
        if self.cell.is_some() { 1 } else { self.atlas / self.band_rows() }
    }

    /// The most triangles that can be visible at once.
    pub fn visible_capacity(stage: &Stage, size: UVec2) -> u32 {
        let (draws, pixels) = (&stage.draws, size.element_product());
        draws.solid_triangles.min(pixels) + (stage.layers() - 1) * draws.blended_triangles.min(pixels)
    }

    /// Binds `frame`, completed.
    pub fn bind_frame(&self, recorder: &mut Recorder, frame: &Frame) {
        let frame = Frame {
            atlas: UVec2::new(self.atlas, self.bands() * self.band_rows()),
            rate: self.rate,
            cell_shift: self.cell.map_or(0, u32::ilog2),
            box_capacity: self.box_capacity,
            band_rows: self.band_rows(),
            ..*frame
        };
        recorder.uniform("frame", &frame);
    }

    /// Binds `frame`, and zeroes the counts.
    pub fn begin(&self, recorder: &mut Recorder, frame: &Frame) {
        self.bind_frame(recorder, frame);
        recorder.zeroed::<Tally>("tally", 1);
        recorder.buffer::<UVec4>("launches", BAND_LAUNCH + 3 * self.bands());
        recorder.buffer::<[UVec4; 2]>("chart_cells", if self.cell.is_some() { self.box_capacity } else { 1 });
    }

    /// A module with the structs and the constants that all atlas shaders share.
    pub fn shader(&self, module: &'static str) -> Shader {
        let shader = scene_shader().with(module);
        let shader = if self.given { shader.with("shading/given") } else { shader };
        (self.rival.iter())
            .fold(shader, |shader, rival| rival.adapt(shader))
            .declare::<Tally>()
            .declare::<VisibleTriangle>()
            .declare::<Placement>()
            .declare::<Candidate>()
            .declare::<SearchRound>()
            .number("VISIBLE_SLOT", Count::Visible as u32)
            .number("REPEATED_SLOT", offset_of!(Tally, repeated) as u32 / 4)
            .number("BOXES_LAUNCH", BOXES_LAUNCH)
            .number("RASTER_LAUNCH", RASTER_LAUNCH)
            .number("BAND_LAUNCH", BAND_LAUNCH)
            .number("PIXEL_RUN", PIXEL_RUN)
            .number("HEIGHTS", HEIGHTS)
            .number("SLOTS_PER_BOX", SLOTS_PER_BOX)
            .number("LAYERS", self.layers)
            .flag("WELD", self.weld)
            .flag("CLIP", self.clip)
            .flag("CELLS", self.cell.is_some())
            .flag("EXACT_FOLD", self.exact_fold)
            .flag("SPARSE", self.sparse)
            .flag("CENTERED", self.centered)
            .flag("HARD_EDGES", self.hard_edges)
            .flag("GUIDED", self.guided)
            .flag("OVERSHADED", self.rate > UNIT_SCALE)
    }
}

/// The grid with an invocation for each run of pixels.
pub(super) fn pixel_runs(size: UVec2) -> crate::gpu::Work {
    crate::gpu::Work::Grid(UVec2::new(size.x.div_ceil(PIXEL_RUN), size.y))
}
