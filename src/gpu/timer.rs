//! GPU time for each stage of a frame.

use std::collections::BTreeMap;

use web_time::Instant;

use super::timestamps::{MAX_PASSES, Timestamps};
use super::{Gpu, Pool, Recorder, Stage};
use crate::error::Result;

const STAGE_NAMES: [&str; 7] = ["visibility", "charts", "boxes", "order", "pack", "shade", "resolve"];

pub(crate) struct Timer {
    /// With the buffer that they are resolved to. `None` on adapters without timestamps.
    timestamps: Option<(Timestamps, wgpu::Buffer)>,
    started: Instant,
}

impl Timer {
    pub fn new(gpu: &Gpu) -> Self {
        let timestamps = gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| {
            let (label, count) = (Some("timestamps"), 2 * MAX_PASSES);
            let queries = gpu.device.create_query_set(&wgpu::QuerySetDescriptor {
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
            (
                Timestamps { queries, stage: Stage::Visibility, passes: Vec::new() },
                gpu.device.create_buffer(&descriptor),
            )
        });
        Self { timestamps, started: Instant::now() }
    }

    /// As [`Gpu::submit`], with each pass timed.
    pub fn submit<T>(&mut self, gpu: &Gpu, pool: &mut Pool, record: impl FnOnce(&mut Recorder) -> T) -> T {
        self.started = Instant::now();
        let Some((timestamps, resolved)) = &mut self.timestamps else { return gpu.submit(pool, record) };
        timestamps.stage = Stage::Visibility;
        timestamps.passes.clear();
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut recorder = Recorder::new(&gpu.context, pool, &mut encoder);
        recorder.timestamps = Some(timestamps);
        let result = record(&mut recorder);
        drop(recorder);
        encoder.resolve_query_set(&timestamps.queries, 0..2 * timestamps.passes.len() as u32, resolved, 0);
        gpu.queue.submit([encoder.finish()]);
        result
    }

    /// Milliseconds by stage, and `frame`, for the last recording. Without timestamps there is only
    /// `frame`, by the clock, so call this right after submitting.
    pub fn read(
        &self,
        gpu: &Gpu,
        readback: &super::Readback,
    ) -> impl Future<Output = Result<BTreeMap<&'static str, f64>>> + use<> {
        let ticks = (self.timestamps.as_ref())
            .map(|(own, resolved)| (own.passes.clone(), readback.buffer::<u64>(gpu, resolved)));
        let (gpu, started) = (gpu.clone(), self.started);
        async move {
            let Some((passes, ticks)) = ticks else {
                gpu.finished().await?;
                return Ok([("frame", started.elapsed().as_secs_f64() * 1e3)].into());
            };
            let ticks = ticks.await?;
            let tick_ms = f64::from(gpu.queue.get_timestamp_period()) / 1e6;
            let mut times: BTreeMap<_, _> =
                STAGE_NAMES.into_iter().chain(["frame"]).map(|name| (name, 0.0)).collect();
            // A pass is charged from the end of the one before it: clears and barriers count, and
            // passes that the GPU overlaps do not count twice.
            let mut reached = ticks[0];
            for (stage, pair) in passes.into_iter().zip(ticks.chunks(2)) {
                let spent = pair[1].saturating_sub(reached) as f64 * tick_ms;
                reached = reached.max(pair[1]);
                for name in [STAGE_NAMES[stage as usize], "frame"] {
                    *times.entry(name).or_default() += spent;
                }
            }
            Ok(times)
        }
    }
}
