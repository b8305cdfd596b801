//! Stages 1 to 5 for an atlas that serves several views. `frame.rs` then shades it, and `novel.rs` draws from it.

use super::Recipe;
use crate::atlas::Visible;
use crate::gpu::Recorder;
use crate::gpu_scene::Setup;
use crate::headbox::PlannedView;
use crate::layout::{Connected, Layout};
use crate::multiview::{DrawnPixels, KBuffer};
use crate::scene::Material;
use crate::texels::{AtlasMethod, Content};

#[derive(Clone)]
pub(crate) struct KeyLayout {
    pub visible: Visible,
    pub layout: Layout,
    /// How many triangles the key views asked to list.
    pub listed_triangles: wgpu::Buffer,
}

impl KeyLayout {
    /// `None` unless the recipe has a headbox. That lies around the camera of `setup`.
    pub(super) fn record(recorder: &mut Recorder, setup: &Setup, recipe: &Recipe) -> Option<Self> {
        let Setup { scene, posed, camera, view, .. } = setup;
        let (headbox, method) = recipe.headbox.as_ref().zip(recipe.atlas())?;
        let AtlasMethod { plan, bounding, packer, texels, .. } = method;
        let planned = headbox.key_views(camera, &scene.model);
        let key_views = Vec::from_iter(planned.iter().map(|own| own.key_view));
        let k_buffer = KBuffer::new(recorder, plan, &posed.geometry, &headbox.view(view), &key_views);
        for (index, PlannedView { drawn, is_behind_glass, .. }) in (0..).zip(&planned) {
            let mut seen = setup.in_view(recorder, drawn);
            if *is_behind_glass {
                if seen.only(Material::is_glass).batches.is_empty() {
                    continue;
                }
                seen = seen.only(|material| !material.is_glass());
            }
            recorder.with_scratch(|recorder| {
                let (pixels, _) = seen.draw_ids(recorder, 1, texels.content == Content::Color);
                let drawn = &DrawnPixels::new(recorder, drawn, &pixels);
                k_buffer.insert(recorder, index, drawn);
                recorder.flush();
            });
        }
        let (visible, listed_triangles) = k_buffer.finish(recorder);
        let layout = Layout::record(recorder, plan, &visible, &Connected, *bounding, *packer);
        Some(Self { visible, layout, listed_triangles })
    }
}
