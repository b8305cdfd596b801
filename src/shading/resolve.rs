//! Stage 7: draws the frame from the atlas.

use crate::gpu::{Recorder, Stage, TextureShape, Work};
use crate::shaders::shading::resolve::{self, STRIP};
use crate::shaders::shading::sky;
use crate::texels::AtlasFrame;

pub(crate) fn record(recorder: &mut Recorder, atlas: &AtlasFrame, sky: &sky::Bindings) -> wgpu::TextureView {
    recorder.stage(Stage::Resolve);
    let (visible, size) = (&atlas.visible, atlas.plan.size);
    let color = recorder.texture("frame", TextureShape::color(size));
    let inputs = resolve::Inputs {
        view: &visible.view,
        pixels: &visible.pixels,
        visible: &visible.triangles,
        shape: &atlas.shape,
        layout: &atlas.placements,
        cells: atlas.layout.cells.as_ref(),
        flat_charts: atlas.layout.flat_charts.as_ref(),
        known_colors: atlas.known_colors.as_ref(),
        owners: &atlas.owners,
        filter: &atlas.filter,
        sky,
        color_out: &color,
    };
    recorder.compute(inputs.resolve_pixels(), Work::Grid(size.with_y(size.y.div_ceil(STRIP))));
    color
}
