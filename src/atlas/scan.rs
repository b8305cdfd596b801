//! Prefix sums over buffers of (value, sum before it) pairs.

use glam::UVec2;

use super::{Count, SCAN_RUN};
use crate::gpu::{Recorder, Shader, Work};

const BLOCK: u32 = 256 * SCAN_RUN;
const MAX_BLOCKS: u32 = 65_535;

/// Sums the values in the buffer `entries`, and adds the total to `count`.
pub(crate) fn scan(recorder: &mut Recorder, entries: &str, count: Count) {
    run(recorder, entries, count, false);
}

/// An empty set of the numbers below `limit`: atomics fill it as `flags`, and it is read as `ranks`.
pub(crate) fn zeroed_set(recorder: &mut Recorder, flags: &'static str, ranks: &'static str, limit: u32) {
    recorder.zeroed::<UVec2>(flags, limit.div_ceil(32));
    recorder.alias(ranks, flags);
}

/// Ranks the members of a set, and adds their number to `count`.
pub(crate) fn scan_set(recorder: &mut Recorder, entries: &str, count: Count) {
    run(recorder, entries, count, true);
}

fn run(recorder: &mut Recorder, entries: &str, count: Count, count_bits: bool) {
    let length = recorder.resources.buffer(entries).size() / size_of::<UVec2>() as u64;
    let blocks = Work::Groups((length as u32).div_ceil(BLOCK));
    let shader = Shader::new("atlas/scan").flag("COUNT_BITS", count_bits).number("SCAN_RUN", SCAN_RUN);
    recorder.alias("scan_entries", entries);
    recorder.buffer::<u32>("scan_totals", MAX_BLOCKS);
    recorder.uniform("scan_slot", &(count as u32));
    if length > u64::from(BLOCK) {
        recorder.compute(&shader, "reduce_blocks", blocks);
    }
    recorder.compute(&shader, "scan_blocks", blocks);
}
