//! Runs the packer again, for the plot of its candidates and the flight of its boxes.

use super::look::atlas_shader;
use crate::atlas::{Candidate, Placement, Plan};
use crate::gpu::{Recorder, Work, shared_struct};

/// Further rows, which only hopeless candidates have, are shown on the last.
const ROWS: u32 = 4096;

shared_struct! {
    /// In texels.
    struct FlightExtent {
        line: u32,
        folded: u32,
        pushed: u32,
        rows: u32,
    }
}

/// Fills `all_candidates` with the evenly spaced scales, and the full height that each needs.
pub(super) fn measure(recorder: &mut Recorder, plan: &Plan) {
    allocate(recorder, plan);
    recorder.compute(&atlas_shader(plan, "app/replay"), "measure_candidates", Work::Groups(plan.scales));
}

/// Fills `flights` with the layout of `look.candidate`, which must have been measured unless it is the winner.
pub(super) fn record(recorder: &mut Recorder, plan: &Plan) {
    allocate(recorder, plan);
    let shader = atlas_shader(plan, "app/replay");
    recorder.compute(&shader, "replay_candidate", Work::Groups(1));
    recorder.compute(&shader, "unfold_flights", Work::Groups(1));
}

fn allocate(recorder: &mut Recorder, plan: &Plan) {
    recorder.buffer::<Candidate>("all_candidates", plan.scales);
    recorder.buffer::<FlightExtent>("flight_extent", 1);
    recorder.zeroed::<Placement>("flights", plan.box_capacity);
    recorder.zeroed::<u32>("row_tops", ROWS);
}
