//! Stage 7: draws the frame from the atlas.

use wgpu::CompareFunction;

use crate::gpu::{Raster, Recorder, Stage, Target, TextureShape};
use crate::shaders::shading::{background, resolve, sky};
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
    };
    // A triangle over the screen lies at depth 0, as the background does. So the depth test picks the pixels
    // that each shader runs for.
    let [empty, covered] = [CompareFunction::Equal, CompareFunction::Less]
        .map(|test| Raster { depth_test: Some(test), ..Raster::default() });
    let solid = recorder.layer(&visible.pixels.pixel_depths, 0);
    recorder.render("resolve", Target::cleared(&color), Target::read_only(&solid));
    recorder.fill(background::Inputs { view: &visible.view, sky }.draw_background(), &empty);
    recorder.fill(inputs.resolve_solid(), &covered);
    if visible.pixels.layers > 1 {
        let nearest = recorder.layer(&visible.pixels.pixel_depths, 1);
        recorder.render("resolve what blends", Target::kept(&color), Target::read_only(&nearest));
        let over = Raster { blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING), ..covered };
        recorder.fill(inputs.resolve_blended(), &over);
    }
    color
}
