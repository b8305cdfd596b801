//! Prefix sums over buffers of (value, sum before it) pairs.

use glam::UVec2;

use crate::gpu::{Count, Recorder, Work};
use crate::shaders::gpu::scan::{self, SCAN_RUN};
use crate::shaders::gpu::work::LIST;

/// Sums the values in `entries`, and writes their total to `count`, which is a [`Count`].
pub(crate) fn sum(recorder: &mut Recorder, entries: &wgpu::Buffer, count: &wgpu::Buffer) {
    run(recorder, entries, count, false);
}

/// An empty set of the numbers below `limit`, as `shaders/gpu/bit_set.wesl` describes it.
pub(crate) fn empty_set(recorder: &mut Recorder, label: &'static str, limit: u32) -> wgpu::Buffer {
    recorder.zeroed::<UVec2>(label, limit.div_ceil(32))
}

/// Ranks the members of a set, and writes their number to `count`.
pub(crate) fn rank(recorder: &mut Recorder, set: &wgpu::Buffer, count: &wgpu::Buffer) {
    run(recorder, set, count, true);
}

/// A buffer for a scan's total.
pub(crate) fn count(recorder: &mut Recorder, label: &'static str) -> wgpu::Buffer {
    recorder.buffer::<Count>(label, 1)
}

fn run(recorder: &mut Recorder, scan_entries: &wgpu::Buffer, scan_count: &wgpu::Buffer, count_bits: bool) {
    let blocks = ((scan_entries.size() / size_of::<UVec2>() as u64) as u32).div_ceil(LIST * SCAN_RUN);
    let scan_totals = &recorder.buffer::<u32>("scan totals", blocks);
    let inputs = scan::Inputs { scan_entries, scan_totals, scan_count, count_bits };
    if blocks > 1 {
        recorder.compute(inputs.reduce_blocks(), Work::Groups(blocks));
    }
    recorder.compute(inputs.scan_blocks(), Work::Groups(blocks));
}
