//! Novel views: pictures that are drawn from an atlas that was shaded for another camera, or for several.

use glam::UVec2;

use super::frame::FrameInputs;
use super::output::Frame;
use crate::atlas::Pixels;
use crate::camera::Camera;
use crate::gpu::{Raster, Recorder, Stage, Target, TextureShape};
use crate::gpu_scene::InView;
use crate::headbox::Quilt;
use crate::multiview::DrawnPixels;
use crate::reuse::novel_view::NovelView;
use crate::scene::Material;
use crate::shading::key_views::ServedView;
use crate::shading::{Illumination, backdrop, user_shader};
use crate::texels::{AtlasFrame, Content};

/// What becomes of a pixel that the atlas does not hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unshaded {
    /// A live frame shades it, where its recipe allows.
    Shaded,
    /// A frozen frame shows it in violet.
    Marked,
    /// A streamed frame takes the nearest texels.
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page streams"))]
    Filled,
}

pub(super) struct NovelInputs<'a> {
    /// Of the picture that is wanted. They trace nothing, and draw on no earlier frame.
    pub frame: FrameInputs<'a>,
    /// What shading has left, and its atlas.
    pub shaded: &'a Frame,
    pub atlas: &'a AtlasFrame,
    /// The atlas's colours, or what a video codec has made of them.
    pub colors: &'a wgpu::TextureView,
    pub unshaded: Unshaded,
    pub quilt: Quilt,
    /// One for each view of the quilt, from the left.
    pub cameras: &'a [Camera],
}

/// One view's picture and its visibility buffer.
#[derive(Clone)]
pub(crate) struct NovelPicture {
    pub color: wgpu::TextureView,
    pub pixels: Pixels,
    pub drawn: DrawnPixels,
}

impl NovelInputs<'_> {
    /// Returns the quilt, and the leftmost view. That is drawn last, as all views share their textures.
    pub fn record(&self, recorder: &mut Recorder) -> (wgpu::TextureView, NovelPicture) {
        recorder.replacement = self.frame.setup.settings.shader.as_deref().and_then(user_shader::replacement);
        if let [camera] = self.cameras {
            let only = self.draw_view(recorder, camera);
            return (only.color.clone(), only);
        }
        let quilt = recorder.texture("quilt", TextureShape::color(self.quilt.size()));
        let draw_into_quilt = |(index, camera): (usize, &Camera)| {
            recorder.with_scratch(|recorder| {
                let picture = self.draw_view(recorder, camera);
                recorder.copy_into(&picture.color, &quilt, self.quilt.corner(index as u32));
                recorder.flush();
                picture
            })
        };
        let leftmost = self.cameras.iter().enumerate().rev().map(draw_into_quilt).reduce(|_, later| later);
        (quilt, leftmost.expect("a quilt has a view"))
    }

    /// Returns the covered pixels of all views, and the unshaded ones among them. `leftmost` need not be drawn again.
    pub fn count(&self, recorder: &mut Recorder, leftmost: &NovelPicture) -> wgpu::Buffer {
        let (counts, atlas) = (recorder.zeroed::<UVec2>("pixel counts", 1), self.atlas);
        NovelView { atlas, pixels: &leftmost.pixels, drawn: &leftmost.drawn }.count(recorder, &counts);
        for camera in &self.cameras[1..] {
            recorder.with_scratch(|recorder| {
                let setup = self.frame.setup.seen_by(camera);
                let seen = setup.in_view(recorder, &setup.view);
                let (pixels, _) = &seen.draw_ids(recorder, 1, atlas.texels.content == Content::Color);
                let drawn = &DrawnPixels::new(recorder, &seen.camera, pixels);
                NovelView { atlas, pixels, drawn }.count(recorder, &counts);
                recorder.flush();
            });
        }
        counts
    }

    fn draw_view(&self, recorder: &mut Recorder, camera: &Camera) -> NovelPicture {
        let setup = &self.frame.setup.seen_by(camera);
        let frame = FrameInputs { setup, ..self.frame };
        let seen = &setup.in_view(recorder, &setup.view).unbiased(recorder);
        let mut light = Illumination::new(recorder, setup);
        // All must match the atlas, which was exposed for its own camera.
        if let Some(metered) = &self.shaded.metered {
            light.expose(recorder, metered);
        }
        if self.atlas.visible.key_views.is_none() {
            return self.read_one_view(recorder, seen, &light);
        }
        self.give_backdrop(recorder, &frame, seen, &mut light);
        let picture = self.read_key_views(recorder, seen, &light);
        if self.unshaded == Unshaded::Marked {
            NovelView { atlas: self.atlas, pixels: &picture.pixels, drawn: &picture.drawn }
                .mark(recorder, &picture.color);
        }
        picture
    }

    fn fills(&self) -> bool {
        self.unshaded != Unshaded::Shaded || !self.frame.recipe.shades_what_it_lacks()
    }

    /// If glass is in view, gives `light` what lies behind it.
    fn give_backdrop(
        &self,
        recorder: &mut Recorder,
        frame: &FrameInputs,
        seen: &InView,
        light: &mut Illumination,
    ) {
        let behind = match self.atlas.texels.content {
            _ if seen.only(Material::is_glass).batches.is_empty() => None,
            Content::Color if self.fills() => {
                self.shaded.backdrop.as_ref().map(|behind| behind.color.clone())
            }
            Content::Color | Content::PunctualLight => {
                frame.draw_backdrop(recorder, None, light);
                return;
            }
            Content::TracedLight => Some(
                self.read_key_views(recorder, &seen.only(|material| !material.is_glass()), &light.linear())
                    .color,
            ),
        };
        if let Some(behind) = behind {
            backdrop::adopt(recorder, &behind, light);
        }
    }

    fn read_key_views(&self, recorder: &mut Recorder, seen: &InView, light: &Illumination) -> NovelPicture {
        let Self { atlas, colors, frame: FrameInputs { recipe, .. }, .. } = *self;
        let (pixels, depths) =
            seen.draw_ids(recorder, recipe.samples, atlas.texels.content == Content::Color);
        let drawn = DrawnPixels::new(recorder, &seen.camera, &pixels);
        let fills = self.fills();
        let view =
            ServedView { atlas, colors, seen, pixels: &pixels, drawn: &drawn, depths: &depths, light, fills };
        NovelPicture { color: view.resolve(recorder), pixels, drawn }
    }

    fn read_one_view(&self, recorder: &mut Recorder, seen: &InView, light: &Illumination) -> NovelPicture {
        let (pixels, _) = seen.draw_ids(recorder, 1, true);
        let drawn = DrawnPixels::new(recorder, &seen.camera, &pixels);
        recorder.stage(Stage::Resolve);
        let color = recorder.texture("frame", TextureShape::color(seen.size()));
        recorder.render("novel view", Target::cleared(&color), None);
        light.draw_background(recorder, &seen.view, &Raster::default());
        let view = NovelView { atlas: self.atlas, pixels: &pixels, drawn: &drawn };
        view.draw(recorder, self.colors, self.unshaded == Unshaded::Filled);
        NovelPicture { color, pixels, drawn }
    }
}
