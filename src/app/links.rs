//! Runs stage 2's union-find again on only the first triangles, and draws what it has linked by then.

use glam::UVec4;

use super::blend::over;
use super::labels::Labelled;
use crate::atlas::{charts, scan};
use crate::gpu::{Recorder, Work};
use crate::shaders::app::{canvas, launch_links, links};
use crate::shaders::atlas::charting;
use crate::texels::AtlasFrame;

pub(super) struct Links {
    parents: wgpu::Buffer,
    count: wgpu::Buffer,
    arrow_launch: wgpu::Buffer,
}

/// The canvas's `progress` is the share of the triangles that are linked.
pub(super) fn record(recorder: &mut Recorder, atlas: &AtlasFrame, canvas: &canvas::Bindings) -> Links {
    let (count, arrow_launch) =
        (scan::count(recorder, "linked count"), recorder.buffer::<UVec4>("arrow launch", 1));
    let visible = &atlas.visible.triangles;
    let inputs = launch_links::Inputs { visible, canvas, linked_count: &count, arrow_launch: &arrow_launch };
    recorder.compute(inputs.launch_links(), Work::Groups(1));

    let mut first = atlas.visible.clone();
    first.triangles.visible_count = count.clone();
    let charting = &charting::Bindings {
        charted_triangles: visible.visible_triangles.clone(),
        chart_keys: recorder.buffer::<u32>("no keys", 1),
    };
    Links { parents: charts::union_find(recorder, &atlas.plan, &first, charting, false), count, arrow_launch }
}

impl Links {
    /// Draws into the open render pass, over `picture`.
    pub fn draw(
        &self,
        recorder: &mut Recorder,
        labelled: &Labelled,
        canvas: &canvas::Bindings,
        picture: &wgpu::TextureView,
    ) {
        let visible = &labelled.atlas.visible;
        let inputs = links::Inputs {
            key_views: None,
            view: &visible.view,
            geometry: &visible.geometry.bindings,
            pixels: &visible.pixels,
            visible: &visible.triangles,
            canvas,
            labels: &labelled.labels,
            partial_parents: &self.parents,
            linked_so_far: &self.count,
            linked_picture: picture,
        };
        recorder.fill(inputs.show_sets(), &over());
        recorder
            .draw(inputs.link_vertex(), Some(inputs.link_fragment()), &over())
            .draw_indirect(&self.arrow_launch, 0);
    }
}
