//! What the rivals need of a scene before their first frame. It is made on demand, and kept with the scene.

use std::time::Duration;

use rustc_hash::FxHashMap;
use web_time::Instant;

use super::Cut;
use super::cutting::Cutting;
use super::static_atlas::{SceneBoxes, StaticLayout};
use crate::error::{Error, Result};
use crate::gpu::Pool;
use crate::gpu_scene::GpuScene;

const SLICE: Duration = Duration::from_millis(6);

#[derive(Default)]
pub(crate) struct Prepared {
    cuts: FxHashMap<Cut, State>,
}

/// A scene's charts, on the GPU.
#[derive(Clone)]
pub(crate) struct CutCharts {
    pub(super) kind: Cut,
    pub(super) triangle_charts: wgpu::Buffer,
    pub(super) triangle_points: wgpu::Buffer,
    /// What the blocks of flat charts are sized by.
    pub(super) triangle_gauges: wgpu::Buffer,
    /// For flat meshlets: the shares of the triangles and of the charts that have folded over.
    pub folds: Option<[f64; 2]>,
    pub(super) static_layout: Option<StaticLayout>,
}

enum State {
    Cutting(Cutting),
    Ready(Box<Ready>),
    Failed(Error),
}

struct Ready {
    pool: Pool,
    charts: CutCharts,
    /// Only the static atlas has these, and a layout of them for each size of atlas that was asked for.
    boxes: Option<SceneBoxes>,
    layouts: FxHashMap<u32, (Pool, StaticLayout)>,
}

impl Prepared {
    /// Works for a few milliseconds. Returns the share that is done, or `None` once the cut can be drawn.
    pub fn advance(&mut self, scene: &GpuScene, cut: Cut, atlas: u32) -> Result<Option<f32>> {
        let start = || State::Cutting(Cutting::new(&scene.model, cut));
        let (state, started) = (self.cuts.entry(cut).or_insert_with(start), Instant::now());
        loop {
            match state {
                State::Cutting(cutting) if started.elapsed() > SLICE => return Ok(Some(cutting.progress())),
                State::Cutting(cutting) if cutting.is_done() => {
                    *state = Ready::upload(scene, cut, cutting)
                        .map(Box::new)
                        .map_or_else(State::Failed, State::Ready);
                }
                State::Cutting(cutting) => {
                    if let Err(error) = cutting.step(&scene.model) {
                        *state = State::Failed(error);
                    }
                }
                State::Ready(ready) => {
                    let Ready { boxes, layouts, .. } = &mut **ready;
                    if let Some(boxes) = boxes {
                        layouts.entry(atlas).or_insert_with(|| boxes.pack(&scene.gpu, atlas));
                    }
                    return Ok(None);
                }
                State::Failed(error) => return Err(error.clone()),
            }
        }
    }

    /// Does all that is left to do.
    pub fn finish(&mut self, scene: &GpuScene, cut: Cut, atlas: u32) -> Result<CutCharts> {
        while self.advance(scene, cut, atlas)?.is_some() {}
        let State::Ready(ready) = &self.cuts[&cut] else {
            unreachable!("advancing ends only once it is ready")
        };
        let static_layout = ready.layouts.get(&atlas).map(|(_, layout)| layout.clone());
        Ok(CutCharts { static_layout, ..ready.charts.clone() })
    }

    pub fn bytes(&self) -> u64 {
        let bytes = |state: &State| match state {
            State::Ready(ready) => {
                ready.layouts.values().map(|(pool, _)| pool).chain([&ready.pool]).map(Pool::bytes).sum()
            }
            _ => 0,
        };
        self.cuts.values().map(bytes).sum()
    }
}

impl Ready {
    fn upload(scene: &GpuScene, kind: Cut, cutting: &Cutting) -> Result<Self> {
        if size_of_val(&cutting.points[..]) as u64 > scene.gpu.max_binding_size() {
            return Err(Error::in_settings(
                &["method"],
                "The scene has more triangles than this method's buffers hold on this GPU. Choose another method.",
            ));
        }
        let boxes = (kind == Cut::Unwrapped).then(|| SceneBoxes::new(scene, &cutting.sides));
        let mut pool = Pool::default();
        let charts = scene.gpu.submit(&mut pool, |recorder| {
            let triangle_points = recorder.upload("triangle points", &cutting.points);
            let gauges =
                (kind == Cut::FlatMeshlets).then(|| recorder.upload("triangle gauges", &cutting.gauges));
            CutCharts {
                kind,
                triangle_charts: recorder.upload("triangle charts", &cutting.charts),
                folds: gauges.is_some().then(|| cutting.folds.shares()),
                triangle_gauges: gauges.unwrap_or(triangle_points.clone()),
                triangle_points,
                static_layout: None,
            }
        });
        Ok(Self { pool, charts, boxes, layouts: FxHashMap::default() })
    }
}
