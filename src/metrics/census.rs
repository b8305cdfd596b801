//! Covered and missing pixels, and Sander's stretch, counted on the GPU.

use super::records::Census;
use crate::atlas::Visible;
use crate::gpu::{Recorder, Work};
use crate::shaders::metrics::{census, coverage, pixel_lit, rows};
use crate::texels::AtlasFrame;

/// Returns a [`Census`] for each row of the visibility buffer.
pub(crate) fn record(
    recorder: &mut Recorder,
    depths: &wgpu::TextureView,
    atlas: Option<&AtlasFrame>,
) -> wgpu::Buffer {
    let height = atlas.map_or(depths.texture().height(), |atlas| atlas.plan.size.y);
    let (rows, each_row) = rows_of(recorder, depths, height);
    let Some(atlas) = atlas else {
        recorder.compute(coverage::Inputs { rows: &rows }.count_forward(), each_row);
        return rows.census_rows;
    };
    let inputs =
        census::Inputs { atlas: atlas.bindings(), rows: &rows, wide_footprints: atlas.filter.overshaded };
    recorder.compute(inputs.count_atlas(), each_row);
    rows.census_rows
}

/// The same, with only the samples of the materials that have a 1 in `lit_at_pixels`.
pub(crate) fn record_pixel_lit(
    recorder: &mut Recorder,
    visible: &Visible,
    lit_at_pixels: &[u32],
) -> wgpu::Buffer {
    let (rows, each_row) =
        rows_of(recorder, &visible.pixels.pixel_depths, visible.pixels.pixel_ids.texture().height());
    let inputs = pixel_lit::Inputs {
        view: &visible.view,
        pixels: &visible.pixels,
        visible: &visible.triangles,
        rows: &rows,
        lit_at_pixels: &recorder.upload("materials lit at pixels", lit_at_pixels),
    };
    recorder.compute(inputs.count_pixel_lit(), each_row);
    rows.census_rows
}

/// A [`Census`] to fill for each row, and a workgroup for each.
fn rows_of(
    recorder: &mut Recorder,
    depths: &wgpu::TextureView,
    height: u32,
) -> (rows::Bindings, Work<'static>) {
    let census_rows = recorder.buffer::<Census>("census", height);
    (rows::Bindings { census_rows, census_depths: depths.clone() }, Work::Groups(height))
}
