//! What the rivals need of a scene before their first frame. It is made on demand, and kept with the scene.

use std::time::Duration;

use rustc_hash::FxHashMap;
use web_time::Instant;

use super::Source;
use super::cutting::Cutting;
use super::static_atlas::SceneBoxes;
use crate::atlas::Plan;
use crate::error::{Error, Result};
use crate::gpu::{Recorder, Resources};
use crate::stage::Stage;

const SLICE: Duration = Duration::from_millis(6);

#[derive(Default)]
pub(crate) struct Prepared {
    sources: FxHashMap<Source, State>,
}

enum State {
    Cutting(Cutting),
    Ready(Charts),
    Failed(Error),
}

struct Charts {
    resources: Resources,
    /// Only the static atlas has these, and a layout of them for each size of atlas that was asked for.
    boxes: Option<SceneBoxes>,
    layouts: FxHashMap<u32, Resources>,
}

impl Prepared {
    /// Works for a few milliseconds. Returns the share that is done, or `None` once `plan` can be drawn.
    pub fn advance(&mut self, stage: &Stage, plan: &Plan) -> Result<Option<f32>> {
        let Some(source) = source(plan) else { return Ok(None) };
        let start = || State::Cutting(Cutting::new(&stage.scene, source));
        let (state, started) = (self.sources.entry(source).or_insert_with(start), Instant::now());
        loop {
            match state {
                State::Cutting(cutting) if started.elapsed() > SLICE => return Ok(Some(cutting.progress())),
                State::Cutting(cutting) if cutting.is_done() => {
                    *state = Charts::upload(stage, source, cutting).map_or_else(State::Failed, State::Ready);
                }
                State::Cutting(cutting) => {
                    if let Err(error) = cutting.step(&stage.scene) {
                        *state = State::Failed(error);
                    }
                }
                State::Ready(Charts { boxes, layouts, .. }) => {
                    if let Some(boxes) = boxes {
                        layouts.entry(plan.atlas).or_insert_with(|| boxes.pack(&stage.gpu, plan.atlas));
                    }
                    return Ok(None);
                }
                State::Failed(error) => return Err(error.clone()),
            }
        }
    }

    /// Finishes what `plan` needs, and returns the bindings for its frames.
    pub fn finish(&mut self, stage: &Stage, plan: &Plan) -> Result<Resources> {
        while self.advance(stage, plan)?.is_some() {}
        let mut resources = Resources::default();
        if let Some(State::Ready(charts)) = source(plan).map(|source| &self.sources[&source]) {
            let needed = [&charts.resources].into_iter().chain(charts.layouts.get(&plan.atlas));
            needed.for_each(|prepared| resources.bind_all(prepared));
        }
        Ok(resources)
    }

    pub fn bytes(&self) -> u64 {
        let bytes = |state: &State| match state {
            State::Ready(charts) => {
                charts.layouts.values().chain([&charts.resources]).map(Resources::bytes).sum()
            }
            _ => 0,
        };
        self.sources.values().map(bytes).sum()
    }
}

fn source(plan: &Plan) -> Option<Source> {
    plan.rival?.source
}

impl Charts {
    fn upload(stage: &Stage, source: Source, cutting: &Cutting) -> Result<Self> {
        if size_of_val(&cutting.points[..]) as u64 > stage.gpu.max_binding_size() {
            return Err(Error::new(
                "The scene has more triangles than this method's buffers hold on this GPU. Choose another method.",
            ));
        }
        let boxes = (source == Source::Unwrapped).then(|| SceneBoxes::new(stage, &cutting.sides));
        let mut resources = Resources::default();
        let mut recorder = Recorder::new(&stage.gpu, &mut resources);
        recorder.upload("triangle_charts", &cutting.charts);
        recorder.upload("triangle_points", &cutting.points);
        if let Some(boxes) = &boxes {
            recorder.upload("first_charts", &boxes.firsts);
        }
        recorder.submit();
        Ok(Self { resources, boxes, layouts: FxHashMap::default() })
    }
}
