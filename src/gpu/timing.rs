//! GPU time for each step of a frame.

use std::collections::BTreeMap;

use web_time::Instant;

use super::Gpu;
use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Visibility,
    Charts,
    Boxes,
    Order,
    Pack,
    Shade,
    Resolve,
}

const STEP_NAMES: [&str; 7] = ["visibility", "charts", "boxes", "order", "pack", "shade", "resolve"];
const MAX_PASSES: u32 = 256;

pub(crate) struct Timer {
    /// `None` on adapters without timestamps.
    queries: Option<(wgpu::QuerySet, wgpu::Buffer)>,
    pub(super) step: Step,
    passes: Vec<Step>,
    started: Instant,
}

impl Timer {
    pub fn new(gpu: &Gpu) -> Self {
        let queries = gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| {
            let (label, count) = (Some("timestamps"), 2 * MAX_PASSES);
            let set = gpu.device.create_query_set(&wgpu::QuerySetDescriptor {
                label,
                ty: wgpu::QueryType::Timestamp,
                count,
            });
            let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
            let descriptor = wgpu::BufferDescriptor {
                label,
                size: u64::from(count) * 8,
                usage,
                mapped_at_creation: false,
            };
            (set, gpu.device.create_buffer(&descriptor))
        });
        Self { queries, step: Step::Visibility, passes: Vec::new(), started: Instant::now() }
    }

    pub(super) fn restart(&mut self) {
        self.step = Step::Visibility;
        self.passes.clear();
        self.started = Instant::now();
    }

    /// The first of two queries for a new pass.
    pub(super) fn next_pass(&mut self) -> Option<(&wgpu::QuerySet, u32)> {
        let index = self.passes.len() as u32;
        let (set, _) = self.queries.as_ref().filter(|_| index < MAX_PASSES)?;
        self.passes.push(self.step);
        Some((set, 2 * index))
    }

    pub(super) fn resolve(&self, encoder: &mut wgpu::CommandEncoder) {
        if let Some((set, buffer)) = &self.queries {
            encoder.resolve_query_set(set, 0..2 * self.passes.len() as u32, buffer, 0);
        }
    }

    /// Milliseconds by step, and `frame`, for the last recording. Without timestamps there is only
    /// `frame`, by the clock, so call this right after submitting.
    pub fn read(
        &self,
        gpu: &Gpu,
        readback: &super::Readback,
    ) -> impl Future<Output = Result<BTreeMap<&'static str, f64>>> + use<> {
        let ticks = self.queries.as_ref().map(|(_, buffer)| readback.buffer::<u64>(gpu, buffer));
        let (gpu, passes, started) = (gpu.clone(), self.passes.clone(), self.started);
        async move {
            let Some(ticks) = ticks else {
                gpu.finished().await?;
                return Ok([("frame", started.elapsed().as_secs_f64() * 1e3)].into());
            };
            let ticks = ticks.await?;
            let tick_ms = f64::from(gpu.queue.get_timestamp_period()) / 1e6;
            let mut times: BTreeMap<_, _> =
                STEP_NAMES.into_iter().chain(["frame"]).map(|name| (name, 0.0)).collect();
            // A pass is charged from the end of the one before it: clears and barriers count, and
            // passes that the GPU overlaps do not count twice.
            let mut reached = ticks[0];
            for (step, pair) in passes.into_iter().zip(ticks.chunks(2)) {
                let spent = pair[1].saturating_sub(reached) as f64 * tick_ms;
                reached = reached.max(pair[1]);
                for name in [STEP_NAMES[step as usize], "frame"] {
                    *times.entry(name).or_default() += spent;
                }
            }
            Ok(times)
        }
    }
}
