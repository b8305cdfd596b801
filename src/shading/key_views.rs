//! Stage 7 for an atlas of key views: draws any view that it serves.

use wgpu::{BlendState, CompareFunction, TextureFormat, TextureUsages};

use super::{Illumination, forward, light, pixel_light};
use crate::atlas::Pixels;
use crate::gpu::{Raster, Recorder, Stage, Target, TextureShape};
use crate::gpu_scene::{Depths, InView};
use crate::multiview::DrawnPixels;
use crate::scene::Material;
use crate::shaders::shading::{resolve_views, tone};
use crate::texels::{AtlasFrame, Content};

/// One view, with the atlas that it is drawn from.
pub(crate) struct ServedView<'a> {
    pub atlas: &'a AtlasFrame,
    /// The atlas's colours, or what a video codec has made of them.
    pub colors: &'a wgpu::TextureView,
    pub seen: &'a InView<'a>,
    pub pixels: &'a Pixels,
    pub drawn: &'a DrawnPixels,
    pub depths: &'a Depths,
    pub light: &'a Illumination,
    /// Whether a surface that the atlas lacks takes the nearest one's texels, rather than being shaded at its pixel.
    pub fills: bool,
}

impl ServedView<'_> {
    pub fn resolve(&self, recorder: &mut Recorder) -> wgpu::TextureView {
        recorder.stage(Stage::Resolve);
        // A pass cannot bind the depth that it tests against, so each tests against a copy.
        let shape = TextureShape { usage: TextureUsages::COPY_DST, ..self.seen.depth_shape() };
        let tested = &recorder.texture("tested depth", shape);
        match self.atlas.texels.content {
            Content::Color => self.resolve_color(recorder, tested),
            content => self.resolve_light(recorder, tested, content),
        }
    }

    fn resolve_color(&self, recorder: &mut Recorder, tested: &wgpu::TextureView) -> wgpu::TextureView {
        let Self { seen, depths, light, pixels, .. } = *self;
        let color = recorder.texture("frame", TextureShape::color(seen.size()));
        if pixels.samples == 1 {
            recorder.copy_layer(&depths.layers, 0, tested);
            recorder.render("resolve", Target::cleared(&color), Target::kept(tested));
            let empty = Raster { depth_test: Some(CompareFunction::Equal), ..Raster::default() };
            light.draw_background(recorder, &seen.view, &empty);
            self.draw_layer(recorder, &color, tested, 0, None);
            self.shade_glass(recorder, &color);
        } else {
            let shape = TextureShape::new(seen.size(), TextureFormat::Rgba8UnormSrgb);
            let averaged = recorder.texture("averaged samples", shape);
            recorder.render("resolve", Target::cleared(&averaged), None);
            light.with_output(tone::UNENCODED).draw_background(recorder, &seen.view, &Raster::default());
            let second_sample = &recorder.constant("layer", &pixels.layers);
            let over = Raster { blend: Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING), ..Raster::default() };
            recorder.fill(self.inputs(second_sample, false).resolve_view_samples(), &over);
            recorder.copy(&averaged, &color);
        }
        forward::draw_past_last_layer(recorder, seen, depths, light, &color);
        for layer in (1..pixels.layers).rev() {
            recorder.copy_layer(&depths.layers, layer, tested);
            recorder.render("resolve what blends", Target::kept(&color), Target::kept(tested));
            self.draw_layer(recorder, &color, tested, layer, Some(BlendState::ALPHA_BLENDING));
        }
        color
    }

    /// Into the open render pass. A pixel that the atlas holds loses its depth, so only the others are shaded.
    fn draw_layer(
        &self,
        recorder: &mut Recorder,
        color: &wgpu::TextureView,
        tested: &wgpu::TextureView,
        layer: u32,
        blend: Option<BlendState>,
    ) {
        let resolved_layer = &recorder.constant("layer", &layer);
        let raster = Raster { depth_write: true, blend, ..covered() };
        recorder.fill(self.inputs(resolved_layer, layer > 0).resolve_view_color(), &raster);
        if self.fills {
            return;
        }
        recorder.stage(Stage::Shade);
        recorder.render("shade what the atlas lacks", Target::kept(color), Target::kept(tested));
        for run in self.seen.runs(layer > 0) {
            forward::draw(
                recorder,
                self.seen,
                &run,
                self.light,
                None,
                forward::tested(CompareFunction::Equal, blend),
            );
        }
        recorder.stage(Stage::Resolve);
    }

    /// What shows through glass depends on the eye far more than a highlight does, so a frame that can shades it anew.
    fn shade_glass(&self, recorder: &mut Recorder, color: &wgpu::TextureView) {
        let glass = &self.seen.only(Material::is_glass);
        if self.fills || glass.batches.is_empty() {
            return;
        }
        recorder.stage(Stage::Shade);
        recorder.render("shade glass", Target::kept(color), Target::kept(&self.depths.hiding));
        let raster = forward::tested(CompareFunction::Equal, None);
        glass
            .runs(false)
            .for_each(|run| forward::draw(recorder, glass, &run, self.light, None, raster.clone()));
        recorder.stage(Stage::Resolve);
    }

    fn resolve_light(
        &self,
        recorder: &mut Recorder,
        tested: &wgpu::TextureView,
        content: Content,
    ) -> wgpu::TextureView {
        let Self { seen, depths, pixels, .. } = *self;
        let pixel_light = &pixel_light::texture(recorder, pixels, content, false);
        for layer in 0..pixels.layers + pixels.samples - 1 {
            recorder.copy_layer(&depths.layers, layer, tested);
            let (target, resolved_layer) =
                (recorder.layer(pixel_light, layer), &recorder.constant("layer", &layer));
            recorder.render("resolve light", Target::kept(&target), Target::kept(tested));
            let inputs = self.inputs(resolved_layer, (1..pixels.layers).contains(&layer));
            recorder.fill(inputs.resolve_view_light(), &covered());
        }
        let held = self.light.holding(recorder, pixels, pixel_light, content == Content::TracedLight);
        light::relight(recorder, seen, depths, &held)
    }

    fn inputs<'a>(&'a self, resolved_layer: &'a wgpu::Buffer, blended: bool) -> resolve_views::Inputs<'a> {
        resolve_views::Inputs {
            atlas: self.atlas.bindings(),
            drawn: self.drawn,
            lights: &self.light.lights,
            resolved_layer,
            resolved_colors: self.colors,
            resolves_blended: blended,
            fills: self.fills,
            resolves_traced: self.atlas.texels.content == Content::TracedLight,
        }
    }
}

/// A triangle over the screen lies at depth 0, so it passes this test where a layer shows a surface.
fn covered() -> Raster {
    Raster { depth_test: Some(CompareFunction::Less), ..Raster::default() }
}
