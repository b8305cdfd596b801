//! Stages 2 to 5 of a rival's frame.

use glam::{UVec2, UVec4};

use super::{Rival, Source};
use crate::atlas::{Count, Placement, Plan, boxes, charts, order, pack, scan_set, zeroed_set};
use crate::gpu::{Image, Recorder, Step, Work};
use crate::stage::Stage;

/// From the visible triangles to `box_placements`. What [`super::Prepared`] holds must be bound.
pub(crate) fn record(recorder: &mut Recorder, rival: Rival, plan: &Plan, stage: &Stage, size: UVec2) {
    match rival.source {
        Some(_) => find_charts(recorder, plan, stage),
        None => charts::record(recorder, plan, stage, size),
    }
    match rival.source {
        Some(Source::Unwrapped) => {}
        Some(Source::Patches) => measure_patches(recorder, plan),
        _ => boxes::record(recorder, plan, size),
    }
    if rival.source == Some(Source::Unwrapped) {
        adopt_static_layout(recorder, plan);
    } else if rival.superblocks {
        order::record(recorder, plan);
        pack_superblocks(recorder, rival, plan);
    } else {
        order::record(recorder, plan);
        pack::record(recorder, plan);
    }
    if rival.is_flat() {
        locate_pixels(recorder, plan, size);
    }
}

fn find_charts(recorder: &mut Recorder, plan: &Plan, stage: &Stage) {
    recorder.step(Step::Charts);
    zeroed_set(recorder, "root_flags", "root_ranks", stage.draws.id_count());
    let shader = plan.shader("rivals/charts");
    recorder.compute(&shader, "flag_charts", Count::Visible.work());
    scan_set(recorder, "root_flags", Count::Charts);
    recorder.compute(&shader, "number_charts", Count::Visible.work());
}

fn measure_patches(recorder: &mut Recorder, plan: &Plan) {
    recorder.step(Step::Boxes);
    recorder.zeroed::<UVec2>("patch_sizes", plan.box_capacity);
    recorder.alias("growing_boxes", "patch_sizes");
    recorder.compute(&plan.shader("rivals/measure"), "measure_patches", Count::Visible.work());
}

fn pack_superblocks(recorder: &mut Recorder, rival: Rival, plan: &Plan) {
    recorder.step(Step::Pack);
    recorder.buffer::<UVec4>("class_starts", (rival.largest_level() + 1).pow(2));
    let shader = plan.shader("rivals/superblocks");
    recorder.compute(&shader, "choose_superblock", Work::Groups(1));
    pack::settle(recorder, plan);
    recorder.compute(&shader, "place_blocks", Count::PackedBoxes.work());
}

fn adopt_static_layout(recorder: &mut Recorder, plan: &Plan) {
    recorder.step(Step::Pack);
    recorder.buffer::<Placement>("box_placements", plan.box_capacity);
    let shader = plan.shader("rivals/static");
    recorder.compute(&shader, "adopt_counts", Work::Groups(1));
    pack::settle(recorder, plan);
    recorder.compute(&shader, "adopt_placements", Count::Visible.work());
}

fn locate_pixels(recorder: &mut Recorder, plan: &Plan, size: UVec2) {
    recorder.step(Step::Shade);
    recorder.texture("pixel_points", Image::new(size, wgpu::TextureFormat::Rg32Uint).layers(plan.layers));
    recorder.alias("pixel_points_out", "pixel_points");
    recorder.compute(&plan.shader("rivals/locate"), "locate_pixels", Work::Grid(size));
}
