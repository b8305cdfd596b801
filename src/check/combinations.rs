//! Pairwise testing: every pair of effective values of the settings that change a pipeline is drawn on every kind of material.

use pollster::block_on;

use super::gallery;
use crate::render::Renderer;
use crate::settings::{Cached, Effective, Method, OPTIONS, Reuse, Settings};
use crate::testing::{gpu, renderer, settings};

/// A setting is tried with each of its names, or with its default and its example. These have other values.
const OWN_VALUES: &[(&str, &[&str])] = &[
    ("rate", &["0.5", "1", "2"]),
    ("cell", &["0", "16"]),
    ("environment", &["sky", "studio"]),
    ("headbox", &["0", "0.2"]),
];

/// These change only numbers, or change the picture and have tests of their own with every method.
const NOT_VARIED: &str = "size atlas paths scales refresh tint_reused sun background variant lights animation \
                          texture_budget headbox_turn views baseline frozen_eye frozen_target";

/// The rarest pair is in effect in about one of 2,000 random cases.
const CANDIDATES: usize = 60_000;

/// Each varied setting with its values.
fn varied() -> Vec<(&'static str, Vec<String>)> {
    let is_varied = |name| !NOT_VARIED.split_whitespace().any(|other| other == name);
    let options = OPTIONS
        .iter()
        .filter(|option| option.invalidates.contains(&Cached::Pipelines) && is_varied(option.name));
    options
        .map(|option| {
            let (own, described) = (OWN_VALUES.iter().find(|own| own.0 == option.name), (option.values)());
            let names = described.strip_prefix("one of ").map(|names| names.split(", ").collect());
            let values = own.map(|own| own.1.to_vec()).or(names).unwrap_or(vec!["", option.example]);
            (option.name, values.into_iter().map(String::from).collect())
        })
        .collect()
}

/// A value of a setting.
type Value = (&'static str, Option<String>);

/// A bit for each value that is in effect, by its place in `known`.
fn in_effect(settings: &Effective, names: &[&'static str], known: &mut Vec<Value>) -> u128 {
    let acting = names.iter().filter(|name| !settings.ignores(name));
    acting.fold(0, |bits, name| {
        let value = (*name, settings.value(name));
        let place = known.iter().position(|other| *other == value).unwrap_or_else(|| {
            known.push(value);
            known.len() - 1
        });
        bits | 1 << place
    })
}

fn places(bits: u128) -> impl Iterator<Item = usize> {
    let rest = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
    rest.take_while(|bits| *bits != 0).map(|bits| bits.trailing_zeros() as usize)
}

/// Greedily picks, from many random cases, a few that have all the pairs in effect that any of them has.
fn covering_cases(renderer: &Renderer) -> Vec<Effective> {
    let base = settings(&format!("{} atlas=1024 lights=3 paths=16 exposure=-1", gallery::VIEW));
    let (varied, mut known) = (varied(), Vec::new());
    let case = |seed: usize| {
        let (mut random, mut asked) = (fastrand::Rng::with_seed(seed as u64), base.clone());
        varied.iter().for_each(|(name, values)| asked.set(name, random.choice(values).unwrap()).unwrap());
        // It has the most settings, and so the rarest pairs.
        if random.bool() {
            asked.set_method(Method::Tight);
        }
        renderer.effective(&asked)
    };
    let names = Vec::from_iter(varied.iter().map(|(name, _)| *name));
    let candidates = Vec::from_iter((0..CANDIDATES).map(|seed| in_effect(&case(seed), &names, &mut known)));
    assert!(
        known.len() >= varied.iter().map(|(_, values)| values.len()).sum(),
        "a value is never in effect: {known:?}"
    );

    // For each value, those that it has yet to be drawn with.
    let mut missing = vec![0u128; known.len()];
    for (seed, &bits) in candidates.iter().enumerate() {
        let is_new = places(bits).any(|place| bits & !missing[place] != 0);
        assert!(!is_new || seed < CANDIDATES / 2, "new pairs still turn up, so there are too few candidates");
        places(bits).for_each(|place| missing[place] |= bits);
    }
    let mut cases = Vec::new();
    while missing.iter().any(|bits| *bits != 0) {
        let gain = |seed: &usize| {
            places(candidates[*seed])
                .map(|place| (missing[place] & candidates[*seed]).count_ones())
                .sum::<u32>()
        };
        let best = (0..CANDIDATES).max_by_key(gain).unwrap();
        places(candidates[best]).for_each(|place| missing[place] &= !candidates[best]);
        cases.push(case(best));
    }
    cases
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
    // Every user has a real GPU, and the other tests cut the work as for this machine's adapter.
    let mut renderer = renderer(&gpu().with_work_shape(crate::gpu::WorkShape::Gpu), gallery::scene());
    let mut failures = Vec::new();
    let cases = covering_cases(&renderer);
    println!("{} cases cover all pairs.", cases.len());
    for case in cases {
        // The second frame draws on the first.
        renderer.render(&case.asked).unwrap();
        block_on(renderer.settle(&case.asked)).unwrap();
        let (found, figures) = (renderer.pixels(), block_on(renderer.figures()).unwrap());
        let (missing, reused) = (figures.missing_pixels, figures.reused);
        let mut reference = Settings::clone(&case);
        // The last two leave a tile's mean alone, and fixing them saves the reference many pipelines.
        for (name, value) in [("method", "forward"), ("samples", "1"), ("mip_bias", "-1")] {
            reference.set(name, value).unwrap();
        }
        block_on(renderer.settle(&reference)).unwrap();
        let verdict = gallery::compare(&found, &renderer.pixels(), 6.0);
        if verdict.is_err() || missing > 0 || (case.reuse != Reuse::Off && reused == 0.0) {
            let acting = varied().into_iter().filter(|(name, _)| !case.ignores(name));
            let values =
                acting.map(|(name, _)| format!("{name}={:.9}", case.value(name).unwrap_or_default()));
            failures.push(format!(
                "{}: {verdict:?}, {missing} missing, {reused} reused",
                Vec::from_iter(values).join(" ")
            ));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}
