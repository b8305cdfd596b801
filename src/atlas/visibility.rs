//! Stage 1: lists the triangles that cover a pixel. `gpu_scene/depth.rs` and `library/draws.rs` draw their IDs.

use glam::UVec2;
use wgpu::TextureFormat;

use super::{DRAW_BUFFER, Geometry, Plan, VisibleTriangle, scan};
use crate::gpu::{Raster, Recorder, Stage, TextureShape, Work};
use crate::shaders::atlas::{view, visibility, visible};

/// The visibility buffer.
pub(crate) type Pixels = crate::shaders::atlas::pixels::Bindings;

pub(crate) type KeyViews = crate::shaders::atlas::key_views::Bindings;

/// The visible triangles, with what they were found from. Every later stage reads those too.
#[derive(Clone)]
pub(crate) struct Visible {
    pub view: view::Bindings,
    pub geometry: Geometry,
    pub pixels: Pixels,
    /// `Some` if the pixels are those of several views.
    pub key_views: Option<KeyViews>,
    pub triangles: visible::Bindings,
    /// How many of them are listed again, for a further layer.
    pub repeated: wgpu::Buffer,
}

impl Pixels {
    /// Not yet drawn.
    pub fn new(recorder: &mut Recorder, size: UVec2, layers: u32, samples: u32) -> Self {
        let pixel_run = recorder.work_shape().pixel_run();
        let mut texture = |label, format| {
            recorder.texture(label, TextureShape::new(size, format).layers(layers + samples - 1))
        };
        let pixel_ids = texture("pixel IDs", TextureFormat::R32Uint);
        Self {
            pixel_ids,
            pixel_depths: texture("pixel depths", TextureFormat::Depth32Float),
            layers,
            samples,
            pixel_run,
        }
    }

    /// An invocation for each run of pixels.
    pub fn each_run(&self) -> Work<'static> {
        let texture = self.pixel_ids.texture();
        Work::Grid(UVec2::new(texture.width().div_ceil(self.pixel_run), texture.height()))
    }
}

/// The state of a draw into a visibility buffer.
pub(crate) fn nearest_wins(cull_mode: Option<wgpu::Face>) -> Raster {
    Raster {
        buffers: &[Some(DRAW_BUFFER)],
        primitive: wgpu::PrimitiveState { cull_mode, ..Default::default() },
        // Of coincident triangles the last wins, as it does in forward rendering's second pass.
        depth_test: Some(wgpu::CompareFunction::GreaterEqual),
        depth_write: true,
        blend: None,
    }
}

pub(crate) fn record(
    recorder: &mut Recorder,
    plan: &Plan,
    geometry: &Geometry,
    view: &view::Bindings,
    pixels: Pixels,
    key_views: Option<KeyViews>,
) -> Visible {
    recorder.stage(Stage::Visibility);
    let (ids, capacity) = (geometry.shape.id_count() * plan.views, geometry.shape.visible_capacity(plan));
    let triangles = visible::Bindings {
        visible_count: scan::count(recorder, "visible count"),
        triangle_ranks: scan::empty_set(recorder, "visible set", ids),
        visible_triangles: recorder.buffer::<VisibleTriangle>("visible triangles", capacity),
    };
    let repeated = recorder.zeroed::<u32>("repeated triangles", 1);
    let inputs = visibility::Inputs {
        geometry: &geometry.bindings,
        view,
        pixels: &pixels,
        key_views: key_views.as_ref(),
        visible: &triangles,
        triangle_flags: &triangles.triangle_ranks,
        visible_ids: &recorder.buffer::<u32>("visible IDs", capacity),
        visible_triangles_out: &triangles.visible_triangles,
        repeated_triangles: &repeated,
        weld: plan.weld,
    };
    recorder.compute(inputs.flag_triangles(), pixels.each_run());
    scan::rank(recorder, &triangles.triangle_ranks, &triangles.visible_count);
    recorder.compute(inputs.list_triangles(), Work::List(ids.div_ceil(32)));
    recorder.compute(inputs.describe_triangles(), Work::Counted(&triangles.visible_count));
    Visible { view: view.clone(), geometry: geometry.clone(), pixels, key_views, triangles, repeated }
}

impl Visible {
    /// An invocation for each visible triangle.
    pub fn each(&self) -> Work<'_> {
        Work::Counted(&self.triangles.visible_count)
    }
}
