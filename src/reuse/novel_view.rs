//! A novel view is drawn from an atlas that was made for another camera. These are its passes that shade nothing.

use glam::UVec2;

use crate::atlas::Pixels;
use crate::gpu::{Raster, Recorder, Target, Work};
use crate::multiview::DrawnPixels;
use crate::shaders::reuse::{lacking, novel_view, unshaded};
use crate::texels::AtlasFrame;

pub(crate) struct NovelView<'a> {
    pub atlas: &'a AtlasFrame,
    pub pixels: &'a Pixels,
    pub drawn: &'a DrawnPixels,
}

impl NovelView<'_> {
    /// From the atlas of one view, over the background in the open render pass. `colors` is that atlas, or what a
    /// video codec has made of it. What it lacks is marked, unless it `fills` that from nearby texels.
    pub fn draw(&self, recorder: &mut Recorder, colors: &wgpu::TextureView, fills: bool) {
        let unshaded = &no_counts(recorder);
        let over =
            Raster { blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING), ..Raster::default() };
        recorder.fill(self.one_view_inputs(unshaded, colors, fills).draw_novel_view(), &over);
    }

    /// Marks what an atlas of key views lacks.
    pub fn mark(&self, recorder: &mut Recorder, picture: &wgpu::TextureView) {
        let unshaded = &no_counts(recorder);
        recorder.render("mark what is unshaded", Target::kept(picture), None);
        self.key_view_inputs(unshaded)
            .iter()
            .for_each(|inputs| recorder.fill(inputs.mark_lacking(), &Raster::default()));
    }

    /// Adds its covered pixels and its unshaded ones to the two `counts`.
    pub fn count(&self, recorder: &mut Recorder, counts: &wgpu::Buffer) {
        let (unshaded, ids) =
            (&unshaded::Bindings { pixel_counts: counts.clone() }, self.pixels.pixel_ids.texture());
        let each_pixel = Work::Grid(UVec2::new(ids.width(), ids.height()));
        match self.key_view_inputs(unshaded) {
            Some(inputs) => recorder.compute(inputs.count_lacking(), each_pixel),
            None => {
                let inputs = self.one_view_inputs(unshaded, &self.atlas.filter.atlas_color, false);
                recorder.compute(inputs.count_novel_view(), each_pixel);
            }
        }
    }

    fn one_view_inputs<'a>(
        &'a self,
        unshaded: &'a unshaded::Bindings,
        novel_colors: &'a wgpu::TextureView,
        fills_holes: bool,
    ) -> novel_view::Inputs<'a> {
        novel_view::Inputs {
            atlas: self.atlas.bindings(),
            drawn: self.drawn,
            unshaded,
            novel_colors,
            fills_holes,
        }
    }

    fn key_view_inputs<'a>(&'a self, unshaded: &'a unshaded::Bindings) -> Option<lacking::Inputs<'a>> {
        let visible = &self.atlas.visible;
        Some(lacking::Inputs {
            view: &visible.view,
            geometry: &visible.geometry.bindings,
            pixels: &visible.pixels,
            key_views: visible.key_views.as_ref()?,
            drawn: self.drawn,
            unshaded,
            counted_layers: self.pixels.layers,
        })
    }
}

/// For an entry point that counts nothing.
fn no_counts(recorder: &mut Recorder) -> unshaded::Bindings {
    unshaded::Bindings { pixel_counts: recorder.constant("no counts", &UVec2::ZERO) }
}
