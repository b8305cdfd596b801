//! Pairwise testing: every pair of values of the settings that change a pipeline is drawn on every kind of material.

use std::collections::BTreeSet;

use pollster::block_on;

use super::gallery;
use crate::settings::{OPTIONS, Settings};
use crate::testing::{gpu, renderer, settings};

const TINT: &str = "fn shade(at: Point) -> vec3f { return at.light * vec3f(1.0, 0.7, 0.5); }";
const SWITCH: &[&str] = &["true", "false"];

/// Each setting with the methods that it acts on, where that is not all of them, and its values.
const VARIED: &[(&str, &str, &[&str])] = &[
    (
        "method",
        "",
        &["fastatlas", "tight", "forward", "upsample", "meshlet", "meshlet_uv", "sas", "static", "screen"],
    ),
    ("packer", "fastatlas meshlet", &["fold", "superblock"]),
    ("rate", "", &["0.5", "1", "2"]),
    ("holds", "", &["color", "light"]),
    ("lighting", "", &["direct", "traced"]),
    ("shader", "", &["", TINT]),
    ("part", "", &["all", "light", "material"]),
    ("filter", "", &["edges", "bilinear"]),
    ("weld", "", SWITCH),
    ("clip", "", SWITCH),
    ("pixel_boxes", "tight", SWITCH),
    ("cell", "tight", &["0", "16"]),
    ("exact_fold", "tight", SWITCH),
    ("sparse", "tight", SWITCH),
    ("guided", "tight", SWITCH),
    ("mip_bias", "", &["0", "-1"]),
    ("reuse", "fastatlas tight screen", &["off", "atlas", "reproject"]),
    ("effect", "", &["none", "dof", "foveated"]),
    ("samples", "", &["1", "4"]),
    ("environment", "", &["sky", "studio"]),
    ("headbox", "fastatlas tight", &["0", "0.2"]),
];

/// These change only numbers, or have tests of their own with every method.
const NOT_VARIED: &str = "size atlas paths path_budget scales refresh tint_reused focus sun exposure background variant \
                          camera eye target fov lights animation time texture_budget headbox_turn views baseline frozen_eye \
                          frozen_target";

/// For each of `VARIED`, the index of its value.
type Case = Vec<usize>;
/// Two settings, each with the index of a value.
type Pair = [(usize, usize); 2];

/// Only those pairs count whose settings both act on the case's method.
fn pairs_in(case: &Case) -> BTreeSet<Pair> {
    let method = VARIED[0].2[case[0]];
    let acts = |(setting, _): &(usize, usize)| {
        VARIED[*setting].1.is_empty() || VARIED[*setting].1.split(' ').any(|own| own == method)
    };
    let acting: Vec<_> = case.iter().copied().enumerate().filter(acts).collect();
    acting.iter().flat_map(|&a| acting.iter().filter(move |b| a < **b).map(move |&b| [a, b])).collect()
}

/// Greedily picks, from many random cases, a few that hold all the pairs that any of them does.
fn covering_cases() -> Vec<Case> {
    let mut random = fastrand::Rng::with_seed(23);
    let mut random_case =
        |_| VARIED.iter().map(|(_, _, values)| random.usize(..values.len())).collect::<Case>();
    let candidates: Vec<_> = (0..4000).map(&mut random_case).map(|case| (pairs_in(&case), case)).collect();
    let mut missing: BTreeSet<_> = candidates.iter().flat_map(|(pairs, _)| pairs.iter().copied()).collect();
    let mut cases = Vec::new();
    while !missing.is_empty() {
        let (pairs, case) =
            candidates.iter().max_by_key(|(pairs, _)| pairs.intersection(&missing).count()).unwrap();
        missing.retain(|pair| !pairs.contains(pair));
        cases.push(case.clone());
    }
    cases
}

fn settings_of(case: &Case) -> Settings {
    let mut all = settings(&format!("{} atlas=1024 lights=3 paths=16 exposure=-1", gallery::VIEW));
    VARIED.iter().zip(case).for_each(|((name, _, values), &value)| all.set(name, values[value]).unwrap());
    all
}

#[test]
fn every_setting_is_varied_or_known_to_change_no_pipeline() {
    let listed: BTreeSet<_> =
        VARIED.iter().map(|varied| varied.0).chain(NOT_VARIED.split_whitespace()).collect();
    assert_eq!(listed, OPTIONS.iter().map(|option| option.name).collect());
}

#[test]
fn every_tile_of_the_gallery_has_a_colour_of_its_own() {
    let mut renderer = renderer(&gpu(), gallery::scene());
    renderer.draw(&format!("{} method=forward environment=none exposure=0 background=000000", gallery::VIEW));
    let colors = gallery::tile_colors(&renderer.pixels());
    for (tile, color) in colors.iter().enumerate() {
        let is_distinct = colors[..tile].iter().all(|other| !other.abs_diff_eq(*color, 3.0));
        assert!(color.max_element() > 25.0 && is_distinct, "{tile}: {colors:?}");
    }
}

#[test]
fn every_pair_of_settings_draws_every_material_as_forward_rendering_does() {
    let mut renderer = renderer(&gpu(), gallery::scene());
    let mut failures = Vec::new();
    for case in covering_cases() {
        let mut settings = settings_of(&case);
        // The second frame draws on the first.
        renderer.render(&settings).unwrap();
        block_on(renderer.settle(&settings)).unwrap();
        let (found, missing) = (renderer.pixels(), block_on(renderer.figures()).unwrap().missing_pixels);
        // The last two leave a tile's mean alone, and fixing them saves the reference many pipelines.
        for (name, value) in [("method", "forward"), ("samples", "1"), ("mip_bias", "-1")] {
            settings.set(name, value).unwrap();
        }
        block_on(renderer.settle(&settings)).unwrap();
        let verdict = gallery::compare(&found, &renderer.pixels(), 6.0);
        if verdict.is_err() || missing > 0 {
            let values =
                VARIED.iter().zip(&case).map(|((name, _, values), &at)| format!("{name}={:.9}", values[at]));
            failures.push(format!("{}: {verdict:?}, {missing} missing", Vec::from_iter(values).join(" ")));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}
