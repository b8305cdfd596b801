//! GPU time for each stage of a frame.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use web_time::Instant;

use super::queries::{Queries, QueryPool};
use super::timestamps::{MAX_PASSES, Timestamps};
use super::{Gpu, Pool, Readback, Recorder, Stage};
use crate::error::Result;

const STAGE_NAMES: [&str; 7] = ["visibility", "charts", "boxes", "order", "pack", "shade", "resolve"];
/// In milliseconds: browsers round both the clock and the timestamps.
const CLOCK_SLACK: f64 = 2.0;
const TICK_ROUNDING: f64 = 0.2;

/// Milliseconds by stage, and for the whole `frame`.
pub(crate) type Times = BTreeMap<&'static str, f64>;

pub(crate) struct Timer {
    sets: QueryPool,
    /// Those of this measure. `None` if it has only the clock.
    timestamps: Option<(Timestamps, Rc<Queries>)>,
    started: Instant,
    /// How many frames have been submitted since the start.
    frames: u32,
    /// The last tick that has been read, and its value at the start: a tick before that is an older frame's.
    latest_tick: Rc<Cell<u64>>,
    stale_before: u64,
}

impl Timer {
    pub fn new() -> Self {
        Self {
            sets: QueryPool::default(),
            timestamps: None,
            started: Instant::now(),
            frames: 0,
            latest_tick: Rc::default(),
            stale_before: 0,
        }
    }

    /// Begins a measure, of one frame or of several back to back.
    pub fn start(&mut self, gpu: &Gpu) {
        // The last measure's set serves again, unless it has yet to be read.
        self.timestamps = None;
        self.timestamps = self.sets.take(gpu).map(|queries| {
            let (stage, passes) = (Stage::Visibility, Vec::new());
            (Timestamps { queries: queries.set.clone(), stage, passes, last_working: 0 }, queries)
        });
        (self.started, self.frames, self.stale_before) = (Instant::now(), 0, self.latest_tick.get());
    }

    #[cfg(target_arch = "wasm32")]
    pub fn started(&self) -> Instant {
        self.started
    }

    /// Whether the queries that are left would hold one more frame like those so far.
    fn has_room(&self) -> bool {
        let used = self.timestamps.as_ref().map_or(0, |(timestamps, _)| timestamps.passes.len() as u32);
        used + used / self.frames.max(1) <= MAX_PASSES
    }

    /// As [`Gpu::submit`], for one frame with each pass timed.
    pub fn submit<T>(&mut self, gpu: &Gpu, pool: &mut Pool, record: impl FnOnce(&mut Recorder) -> T) -> T {
        self.frames += 1;
        self.submit_part(gpu, pool, record)
    }

    /// Submits the same frame up to this many times, back to back.
    pub fn submit_times<T>(
        &mut self,
        gpu: &Gpu,
        pool: &mut Pool,
        times: u32,
        record: impl Fn(&mut Recorder) -> T,
    ) -> T {
        let first = self.submit(gpu, pool, &record);
        for _ in 1..times {
            if self.has_room() {
                self.submit(gpu, pool, &record);
            }
        }
        first
    }

    /// Submits work whose time counts toward a frame that [`Timer::submit`] submits.
    pub fn submit_part<T>(
        &mut self,
        gpu: &Gpu,
        pool: &mut Pool,
        record: impl FnOnce(&mut Recorder) -> T,
    ) -> T {
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut recorder = Recorder::new(&gpu.context, pool, &mut encoder);
        recorder.timestamps = self.timestamps.as_mut().map(|(timestamps, _)| timestamps);
        let result = record(&mut recorder);
        drop(recorder);
        gpu.queue.submit([encoder.finish()]);
        result
    }

    /// The mean of the frames since the start. Without timestamps that can be believed there is only `frame`,
    /// by the clock, so call this right after submitting.
    pub fn read(&self, gpu: &Gpu, readback: &Readback) -> impl Future<Output = Result<Times>> + use<> {
        let reading = self.timestamps.as_ref().map(|(Timestamps { passes, last_working, .. }, queries)| {
            (passes.clone(), *last_working, self.sets.read(gpu, readback, queries, passes.len()))
        });
        let completion = gpu.completion();
        let (gpu, latest_tick) = (gpu.clone(), self.latest_tick.clone());
        let (started, frames, stale_before) = (self.started, self.frames, self.stale_before);
        async move {
            gpu.wait_for(completion).await?;
            let elapsed = started.elapsed().as_secs_f64() * 1e3;
            let (passes, last_working): (Vec<_>, _) = match reading {
                Some((stages, last, reading)) => {
                    (stages.into_iter().zip(reading.ticks(&gpu).await?).collect(), last)
                }
                None => (Vec::new(), 0),
            };
            // Even if it is implausible: a GPU's counter may start again.
            latest_tick.set(passes.get(last_working).map_or(0, |(_, [_, end])| *end));
            let tick_ms = f64::from(gpu.queue.get_timestamp_period()) / 1e6;
            let mut times = stage_times(&passes, last_working, tick_ms, stale_before, elapsed)
                .unwrap_or([("frame", elapsed)].into());
            times.values_mut().for_each(|time| *time /= f64::from(frames));
            Ok(times)
        }
    }
}

/// From each pass's first and last tick. `None` if they cannot be right: mostly missing, missing for the
/// last pass that has work, from an earlier frame, or longer than the `elapsed` milliseconds.
fn stage_times(
    passes: &[(Stage, [u64; 2])],
    last_working: usize,
    tick_ms: f64,
    stale_before: u64,
    elapsed: f64,
) -> Option<Times> {
    // No later pass would take its time, so the frame would seem short.
    passes.get(last_working).filter(|(_, ticks)| !ticks.contains(&0))?;
    // Some GPUs write nothing for a pass without work. Its time then falls to the next one.
    let written: Vec<_> = passes.iter().filter(|(_, ticks)| !ticks.contains(&0)).collect();
    let mut reached = written.first().filter(|_| 2 * written.len() > passes.len())?.1[0];
    let is_stale = |(_, [_, end]): &&(Stage, [u64; 2])| {
        (stale_before.saturating_sub(*end) as f64 * tick_ms) > TICK_ROUNDING
    };
    if written.iter().any(is_stale) {
        return None;
    }
    let mut times: Times = STAGE_NAMES.into_iter().chain(["frame"]).map(|name| (name, 0.0)).collect();
    // A pass is charged from the end of the one before it: clears and barriers count, and passes that the GPU
    // overlaps do not count twice.
    for &(stage, [_, end]) in written {
        let spent = end.saturating_sub(reached) as f64 * tick_ms;
        reached = reached.max(end);
        for name in [STAGE_NAMES[stage as usize], "frame"] {
            *times.entry(name).or_default() += spent;
        }
    }
    Some(times).filter(|times| times["frame"] <= elapsed + CLOCK_SLACK)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn implausible_timestamps_are_dropped() {
        let times = |ticks: [[u64; 2]; 3], stale_before| {
            let passes: Vec<_> =
                [Stage::Visibility, Stage::Shade, Stage::Resolve].into_iter().zip(ticks).collect();
            stage_times(&passes, 2, 1.0, stale_before, 20.0)
                .map(|times| ["visibility", "shade", "resolve", "frame"].map(|name| times[name]))
        };
        let good = [[100, 102], [103, 110], [110, 111]];
        assert_eq!(times(good, 99), Some([2.0, 8.0, 1.0, 11.0]));
        assert_eq!(times([[100, 102], [102, 101], [101, 105]], 0), Some([2.0, 0.0, 3.0, 5.0]), "rounded");
        assert_eq!(times([[100, 102], [0, 0], [110, 111]], 0), Some([2.0, 0.0, 9.0, 11.0]), "an empty pass");
        assert_eq!(times([[0, 0]; 3], 0), None, "zeros");
        assert_eq!(times([[100, 102], [0, 0], [0, 0]], 0), None, "mostly zeros");
        assert_eq!(times(good, 111), None, "those of the last frame");
        assert_eq!(times([[100, 102], [103, 110], [110, u64::MAX]], 0), None, "longer than the clock");
    }

    #[test]
    fn the_last_pass_with_work_must_have_its_timestamps() {
        let frame = |last: [u64; 2], last_working| {
            let passes = [[100, 102], [103, 110], last].map(|ticks| (Stage::Shade, ticks));
            stage_times(&passes, last_working, 1.0, 0, 20.0).map(|times| times["frame"])
        };
        assert_eq!(frame([110, 111], 2), Some(11.0));
        assert_eq!([[0, 0], [110, 0], [0, 111]].map(|last| frame(last, 2)), [None; 3]);
        assert_eq!(frame([110, 111], 3), None, "the queries ran out");
        assert_eq!(frame([0, 0], 1), Some(10.0), "an empty pass follows it");
    }
}
