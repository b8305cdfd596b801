//! Stage 2: joins the visible triangles into charts.

use super::{Plan, Visible, scan};
use crate::gpu::{Recorder, Stage};
use crate::shaders::atlas::{charting, charts, number_charts};

/// Once this exists, each visible triangle holds the number of its chart.
#[derive(Clone)]
pub(crate) struct Charts {
    /// A [`Count`](crate::gpu::Count).
    pub count: wgpu::Buffer,
}

pub(crate) fn record(recorder: &mut Recorder, plan: &Plan, visible: &Visible) -> Charts {
    from_keys(recorder, visible, visible.geometry.shape.visible_capacity(plan), |recorder, charting| {
        union_find(recorder, plan, visible, charting, true);
    })
}

/// Returns each triangle's parent. With `joins`, each then joins the chart of its root.
pub(crate) fn union_find(
    recorder: &mut Recorder,
    plan: &Plan,
    visible: &Visible,
    charting: &charting::Bindings,
    joins: bool,
) -> wgpu::Buffer {
    let parents = recorder.buffer::<u32>("chart parents", visible.geometry.shape.visible_capacity(plan));
    let vertex_owners = &recorder.buffer::<u32>("vertex owners", visible.geometry.welded_vertices);
    for view in 0..plan.views {
        let inputs = charts::Inputs {
            atomics: &recorder.atomics(),
            visible: &visible.triangles,
            key_views: visible.key_views.as_ref(),
            charting,
            vertex_owners,
            chart_parents: &parents,
            linked_view: &recorder.constant("linked view", &view),
        };
        recorder.compute(inputs.start_charts(), visible.each());
        recorder.compute(inputs.link_charts(), visible.each());
        if joins && view + 1 == plan.views {
            recorder.compute(inputs.join_roots(), visible.each());
        }
    }
    parents
}

/// What every chart source shares. `join` gives each visible triangle a key below `keys`, as
/// `shaders/atlas/charting.wesl` asks, and the triangles of one key become a chart.
pub(crate) fn from_keys(
    recorder: &mut Recorder,
    visible: &Visible,
    keys: u32,
    join: impl FnOnce(&mut Recorder, &charting::Bindings),
) -> Charts {
    recorder.stage(Stage::Charts);
    let charting = &charting::Bindings {
        charted_triangles: visible.triangles.visible_triangles.clone(),
        chart_keys: scan::empty_set(recorder, "chart keys", keys),
    };
    join(recorder, charting);
    let count = scan::count(recorder, "chart count");
    scan::rank(recorder, &charting.chart_keys, &count);
    let inputs =
        number_charts::Inputs { visible: &visible.triangles, charting, key_ranks: &charting.chart_keys };
    recorder.compute(inputs.number_charts(), visible.each());
    Charts { count }
}
