//! Visibility, charts, boxes and order against their twins, on many seeded scenes seen from inside; and the
//! check itself.

use glam::UVec4;
use pollster::block_on;

use super::stages::{Seen, Verdict};
use super::{compare_stages, run};
use crate::atlas::Placement;
use crate::render::Renderer;
use crate::testing::{assert_disjoint, clutter, gpu, renderer};

fn for_each_view(seeds: u64, variants: &[&str], mut check: impl FnMut(&Renderer, &Seen) -> Verdict) {
    let gpu = gpu();
    for seed in 0..seeds {
        let (scene, view) = clutter(seed);
        let mut renderer = renderer(&gpu, scene);
        for variant in variants {
            renderer.draw(&format!("{view} size=150x100 {variant}"));
            let seen = block_on(Seen::read(&mut renderer)).unwrap();
            assert!(!seen.visible.is_empty(), "seed {seed} {variant}");
            assert_eq!(check(&renderer, &seen), Ok(()), "seed {seed} {variant}");
        }
    }
}

#[test]
fn visibility_equals_its_twin() {
    for_each_view(4, &[""], |_, seen| seen.visibility());
}

#[test]
fn charts_equal_their_twin() {
    for_each_view(6, &["weld=true", "weld=false"], |_, seen| seen.charts());
}

#[test]
fn triangle_boxes_equal_their_twin_and_hold_every_pixel() {
    let mut behind_the_camera = 0;
    for_each_view(24, &["clip=true", "clip=false"], |_, seen| {
        let is_behind = |id| seen.triangle(id).0.clip.iter().any(|point| point.w < 0.0);
        behind_the_camera += seen.visible.iter().filter(|visible| is_behind(visible.id)).count();
        seen.boxes()
    });
    assert!(behind_the_camera > 20);
}

#[test]
fn pixel_boxes_and_their_order_equal_their_twins() {
    let variants = ["method=tight cell=16", "method=tight cell=64", "method=tight cell=0"];
    for_each_view(12, &variants, |renderer, seen| {
        let placements = renderer.read::<Placement>(&renderer.buffers().placements.box_placements);
        assert_disjoint(&placements[..seen.boxes.len()].iter().map(Into::into).collect::<Vec<_>>(), 512);
        seen.boxes().and(seen.order())
    });
}

#[test]
fn the_check_passes_on_this_device() {
    let report = block_on(run(&gpu())).unwrap();
    assert!(report.passed && report.results.len() == 21, "{:?}", report.results);
}

#[test]
fn the_check_names_the_stage_of_a_wrong_result() {
    type Fault = fn(&mut Seen);
    let faults: [(&str, Fault); 6] = [
        ("visibility", |seen| seen.pixel_ids[500] = u32::MAX),
        ("visibility", |seen| _ = seen.visible.pop()),
        ("charts", |seen| seen.visible[7].chart = u32::MAX),
        ("boxes", |seen| *seen.boxes.iter_mut().find(|found| found.z > 0).unwrap() += UVec4::W * 2),
        ("boxes", |seen| seen.boxes.clear()),
        ("order", |seen| seen.order.swap(0, 1)),
    ];
    let (scene, view) = clutter(1);
    let mut renderer = renderer(&gpu(), scene);
    for method in ["fastatlas", "tight"] {
        renderer.draw(&format!("{view} size=60x40 method={method}"));
        for (stage, fault) in faults {
            let mut seen = block_on(Seen::read(&mut renderer)).unwrap();
            fault(&mut seen);
            let failed: Vec<_> =
                compare_stages(&seen).into_iter().filter(|(_, verdict)| verdict.is_err()).collect();
            assert!(failed.len() == 1 && failed[0].0 == stage, "{method} {stage}: {failed:?}");
        }
    }
}
