//! Stages 1 to 5 for an atlas that serves several views. `frame.rs` then shades it, and `novel.rs` draws from it.

use glam::UVec2;

use super::Recipe;
use super::output::Frame;
use crate::atlas::Visible;
use crate::gpu::{Recorder, TextureShape};
use crate::gpu_scene::Setup;
use crate::headbox::PlannedView;
use crate::layout::{Connected, Layout};
use crate::multiview::{DrawnPixels, KBuffer};
use crate::scene::Material;
use crate::texels::{AtlasFrame, AtlasMethod, Content};

#[derive(Clone)]
pub(crate) struct KeyLayout {
    pub visible: Visible,
    pub layout: Layout,
    /// How many triangles the key views asked to list.
    pub listed_triangles: wgpu::Buffer,
}

/// The key views, while they are drawn one after another.
pub(super) struct KeyViewPasses {
    k_buffer: KBuffer,
    planned: Vec<PlannedView>,
    method: AtlasMethod,
}

impl KeyLayout {
    /// `None` unless the recipe has a headbox.
    pub(super) fn record(recorder: &mut Recorder, setup: &Setup, recipe: &Recipe) -> Option<Self> {
        let passes = KeyViewPasses::start(recorder, setup, recipe)?;
        (0..passes.planned.len() as u32).for_each(|index| passes.draw(recorder, setup, index));
        Some(passes.finish(recorder))
    }

    /// Its atlas, which has yet to be shaded, and a frame that holds that and no picture.
    pub(super) fn unshaded(&self, recorder: &mut Recorder, method: &AtlasMethod) -> (AtlasFrame, Frame) {
        let Self { visible, layout, .. } = self.clone();
        let no_picture = recorder.texture("no picture", TextureShape::color(UVec2::ONE));
        let frame = Frame::new(no_picture, visible.pixels.pixel_depths.clone());
        let atlas = AtlasFrame::new(recorder, &method.plan, method.texels, visible, layout, None);
        (atlas.clone(), Frame { atlas: Some(atlas), ..frame })
    }
}

impl KeyViewPasses {
    /// `None` unless the recipe has a headbox. That lies around the camera of `setup`.
    pub fn start(recorder: &mut Recorder, setup: &Setup, recipe: &Recipe) -> Option<Self> {
        let Setup { scene, posed, camera, view, .. } = setup;
        let (headbox, method) = recipe.headbox.as_ref().zip(recipe.atlas())?;
        let planned = headbox.key_views(camera, &scene.model);
        let key_views = Vec::from_iter(planned.iter().map(|own| own.key_view));
        let k_buffer = KBuffer::new(recorder, &method.plan, &posed.geometry, &headbox.view(view), &key_views);
        Some(Self { k_buffer, planned, method: method.clone() })
    }

    pub fn draw(&self, recorder: &mut Recorder, setup: &Setup, index: u32) {
        let PlannedView { drawn, is_behind_glass, .. } = &self.planned[index as usize];
        let mut seen = setup.in_view(recorder, drawn);
        if *is_behind_glass {
            if seen.only(Material::is_glass).batches.is_empty() {
                return;
            }
            seen = seen.only(|material| !material.is_glass());
        }
        recorder.with_scratch(|recorder| {
            let (pixels, _) = seen.draw_ids(recorder, 1, self.method.texels.content == Content::Color);
            let drawn = &DrawnPixels::new(recorder, drawn, &pixels);
            self.k_buffer.insert(recorder, index, drawn);
            recorder.flush();
        });
    }

    pub fn finish(self, recorder: &mut Recorder) -> KeyLayout {
        let Self { k_buffer, method: AtlasMethod { plan, bounding, packer, .. }, .. } = self;
        let (visible, listed_triangles) = k_buffer.finish(recorder);
        let layout = Layout::record(recorder, &plan, &visible, &Connected, bounding, packer);
        KeyLayout { visible, layout, listed_triangles }
    }
}
