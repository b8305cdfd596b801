//! "Check this device": runs the stages on seeded input, and compares them with their CPU twins, and then
//! draws every kind of material with each feature. This is how a driver that miscompiles a shader shows itself.

#[cfg(all(test, not(target_arch = "wasm32")))]
mod combinations;
mod features;
pub(crate) mod gallery;
pub(crate) mod scenes;
mod stages;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
pub(crate) mod visibility;

use std::rc::Rc;

use glam::UVec2;
use serde::Serialize;
use serde_json::{Value, json};

use crate::atlas::Plan;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::layout::Packer;
use crate::layout::standalone::pack_boxes;
use crate::packed_boxes::PackedBoxes;
use crate::render::Renderer;
use crate::settings::{Method, Settings};
use crate::tight::fold::{even_round, search_rounds};
use crate::twins;
use gallery::COLOR_TOLERANCE;
use stages::{Outcome, Seen, Verdict, require, require_equal};

const SEED: u64 = 3;

#[derive(Serialize)]
pub(crate) struct Report {
    pub passed: bool,
    adapter: String,
    driver: String,
    limits: Value,
    /// The first that fails ends those of its method, since each stage builds on the last.
    pub results: Vec<Outcome>,
}

pub(crate) async fn run(gpu: &Gpu) -> Result<Report> {
    let (scene, view) = scenes::clutter(SEED);
    let mut renderer = Renderer::on(gpu, Rc::new(scene), &Settings::default()).await?;
    let mut settings =
        Settings { size: Some(UVec2::new(120, 80)), atlas: 512, cell: 16, ..Settings::default() };
    scenes::set_all(&mut settings, &view)?;

    let mut results = Vec::new();
    for method in ["fastatlas", "tight"] {
        settings.set("method", method)?;
        renderer.render(&settings)?;
        let seen = Seen::read(&mut renderer).await?;
        let mut verdicts = compare_stages(&seen);
        if verdicts.iter().all(|(_, verdict)| verdict.is_ok()) {
            verdicts.push(("pack", compare_packing(gpu, &settings).await?));
        }
        if verdicts.iter().all(|(_, verdict)| verdict.is_ok()) {
            verdicts.push(("shade and resolve", compare_picture(&mut renderer, &settings).await?));
        }
        results.extend(verdicts.into_iter().map(|(stage, verdict)| Outcome {
            method,
            stage,
            difference: verdict.err(),
        }));
    }
    if results.iter().all(|outcome| outcome.difference.is_none()) {
        results.extend(features::compare(gpu).await?);
    }
    let (info, limits) = (gpu.adapter.get_info(), gpu.adapter.limits());
    Ok(Report {
        passed: results.iter().all(|outcome| outcome.difference.is_none()),
        adapter: gpu.adapter_name(),
        driver: format!("{} {}", info.driver, info.driver_info).trim().into(),
        limits: json!({
            "maxBufferSize": limits.max_buffer_size,
            "maxComputeInvocationsPerWorkgroup": limits.max_compute_invocations_per_workgroup,
            "maxComputeWorkgroupStorageSize": limits.max_compute_workgroup_storage_size,
            "maxStorageBufferBindingSize": limits.max_storage_buffer_binding_size,
            "maxStorageBuffersPerShaderStage": limits.max_storage_buffers_per_shader_stage,
            "maxTextureDimension2D": limits.max_texture_dimension_2d,
        }),
        results,
    })
}

/// Stages 1 to 4, up to the first that differs.
fn compare_stages(seen: &Seen) -> Vec<(&'static str, Verdict)> {
    let mut verdicts = Vec::new();
    let comparisons = [Seen::visibility, Seen::charts, Seen::boxes, Seen::order];
    for (stage, compare) in ["visibility", "charts", "boxes", "order"].into_iter().zip(comparisons) {
        verdicts.push((stage, compare(seen)));
        if verdicts.last().is_some_and(|(_, verdict)| verdict.is_err()) {
            break;
        }
    }
    verdicts
}

/// What the twin of the paper's fold, or of the `exact` one, makes of a plan. `None` if no scale fits.
pub(crate) fn twin_layout(sizes: &[UVec2], plan: &Plan, exact: bool) -> Option<PackedBoxes> {
    let atlas = twins::pack::Atlas { side: plan.atlas, height: plan.bands * plan.band_rows, rate: plan.rate };
    let rounds = if exact { search_rounds(plan).to_vec() } else { vec![even_round(plan)] };
    let rounds = rounds.iter().map(|round| twins::pack::Round {
        candidates: round.candidates,
        divisions: round.divisions,
        turns: round.turns,
        refines: round.refines != 0,
    });
    twins::pack::pack(sizes, atlas, rounds, exact)
}

/// On more boxes than one workgroup takes at a time, which fit only once they are scaled down.
async fn compare_packing(gpu: &Gpu, settings: &Settings) -> Result<Verdict> {
    let sizes = scenes::random_boxes(SEED, 1500, UVec2::splat(90));
    let plan = Plan::new(settings, UVec2::ONE, 1);
    let expected = twin_layout(&sizes, &plan, Packer::chosen(settings) == Packer::ExactFold);
    let found = pack_boxes(gpu, &sizes, settings).await;
    gpu.check()?;
    let [found, expected] =
        [found.ok(), expected].map(|packing| packing.map_or(Vec::new(), |packing| packing.boxes));
    Ok(require_equal("placements", &found, &expected))
}

/// These stages have no twin, but a known answer: no pixel lacks texels, and the frame is forward rendering's.
async fn compare_picture(renderer: &mut Renderer, settings: &Settings) -> Result<Verdict> {
    let (missing, found) = (renderer.figures().await?.missing_pixels, renderer.frame().await?);
    renderer.render(&Settings { method: Method::Forward, ..settings.clone() })?;
    let expected = renderer.frame().await?;
    let differs = |(found, expected): &(&u8, &u8)| found.abs_diff(**expected) > COLOR_TOLERANCE;
    let percent = 100 * found.rgba.iter().zip(&expected.rgba).filter(differs).count() / found.rgba.len();
    // The paper's scale falls a little short of 1, which resamples every edge.
    let allowed = if settings.method == Method::Tight { 0 } else { 2 };
    Ok(require(missing == 0, || format!("{missing} pixels lack a texel"))
        .and(require(percent <= allowed, || {
            format!("{percent}% of the frame differs from forward rendering")
        })))
}
