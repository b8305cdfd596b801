//! Stages 1 to 5 for an atlas that serves several views. `frame.rs` then shades it, and `novel.rs` draws from it.

use crate::atlas::{View, Visible, charts};
use crate::camera::Camera;
use crate::gpu::Recorder;
use crate::gpu_scene::{GpuScene, InView, Posed};
use crate::headbox::{Headbox, PlannedView};
use crate::layout::Layout;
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
    /// For the headbox around `camera`, whose own `view` says how textures are filtered.
    pub(super) fn record(
        recorder: &mut Recorder,
        (scene, posed): (&GpuScene, &Posed),
        (camera, view): (&Camera, &View),
        headbox: &Headbox,
        method: &AtlasMethod,
    ) -> Self {
        let AtlasMethod { plan, bounding, packer, texels, .. } = method;
        let planned = headbox.key_views(camera, &scene.model);
        let key_views = Vec::from_iter(planned.iter().map(|own| own.key_view));
        let k_buffer = KBuffer::new(recorder, plan, &posed.geometry, &headbox.view(view), &key_views);
        for (index, PlannedView { drawn, is_behind_glass, .. }) in (0..).zip(&planned) {
            let mut seen = InView::new(recorder, scene, &posed.geometry, &posed.transforms, drawn);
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
            });
        }
        let (visible, listed_triangles) = k_buffer.finish(recorder);
        let charts = charts::record(recorder, plan, &visible);
        let boxes = bounding.record(recorder, plan, &visible, &charts);
        let ordered = packer.order(recorder, plan, &boxes);
        let packed = packer.pack(recorder, plan, &boxes, ordered);
        Self { visible, layout: Layout::new(charts, boxes, packed), listed_triangles }
    }
}
