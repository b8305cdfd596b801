//! The suite on modelled GPUs, whose costs are known, and its results on their way to another reader.

use super::comparing::compare;
use super::link::{fragment, read};
use super::markdown::markdown;
use super::result::{About, Check, Ending, SuiteResult};
use super::run::{Options, Run};
use crate::trial::{Sample, Trial};

/// Its times are in milliseconds for a million pixels.
#[derive(Clone, Copy)]
struct Gpu {
    /// Of a forward frame without extra lights, and of each light.
    base: f64,
    light: f64,
    /// What an atlas and a screen buffer take beyond their shading.
    atlasing: f64,
    buffering: f64,
    /// It is a third slower from this time on.
    slows_at: f64,
    /// How late a browser reports the end of some work.
    delay: f64,
    timestamps: bool,
}

const MID_RANGE: Gpu = Gpu {
    base: 1.5,
    light: 0.08,
    atlasing: 2.5,
    buffering: 0.6,
    slows_at: f64::MAX,
    delay: 4.0,
    timestamps: true,
};
const SLOW_PHONE: Gpu = Gpu {
    base: 90.0,
    light: 7.0,
    atlasing: 260.0,
    buffering: 40.0,
    delay: 20.0,
    timestamps: false,
    ..MID_RANGE
};
/// Its screen buffer is dearer than its atlas.
const FOR_ATLASES: Gpu = Gpu { buffering: 9.0, ..MID_RANGE };
const EVEN: Gpu = Gpu { buffering: 2.5, ..MID_RANGE };

impl Gpu {
    /// The times of a trial's first frame and of each one after it, its atlasing's, and its error.
    fn costs(&self, trial: &Trial) -> [f64; 4] {
        let number =
            |name: &str, usual| trial.settings.get(name).map_or(usual, |value| value.parse().unwrap());
        let pixels =
            trial.settings["size"].split('x').map(|side| side.parse::<f64>().unwrap()).product::<f64>() / 1e6;
        let (rate, method) = (number("rate", 1.0), trial.settings["method"].as_str());
        let shading = (self.base + self.light * number("lights", 0.0)) * rate * rate;
        let upkeep = match method {
            "fastatlas" | "tight" => self.atlasing,
            "screen" => self.buffering,
            _ => 0.0,
        };
        let error = if trial.settings.contains_key("holds") { 0.06 } else { 0.2 } * (1.0 - rate);
        let frame = pixels * (shading + upkeep);
        if trial.settings.contains_key("headbox") {
            [4.0 * frame, pixels * self.base, 0.0, error]
        } else {
            [frame, frame, pixels * upkeep, error]
        }
    }

    /// Returns the result of at most so many trials, and the longest frame.
    fn run(&self, seed: u64, most_trials: usize) -> (SuiteResult, f64) {
        let (mut random, mut now, mut longest) = (fastrand::Rng::with_seed(seed), 12_000.0, 0.0_f64);
        let mut run = Run::new(Options::default(), now);
        for _ in 0..most_trials {
            let Some(task) = run.task() else { break };
            // Noise of 2%, and now and then a frame that something else has disturbed.
            let noise = (0.98 + 0.04 * random.f64()) * if random.u32(..40) == 0 { 1.3 } else { 1.0 };
            let speed = noise * if now > self.slows_at { 4.0 / 3.0 } else { 1.0 };
            let [first, frame, atlasing, error] = self.costs(&task.trial);
            let (first, ms, repeats) = (first * speed, frame * speed, f64::from(task.trial.repeats));
            now += first + repeats * ms + 2.0 * self.delay;
            longest = longest.max(first);
            let late = if self.timestamps { 0.0 } else { self.delay * random.f64() / repeats };
            let (first_ms, flip) =
                (task.trial.times_first.then_some(first), task.trial.measures_error.then_some(error));
            run.record(
                Sample {
                    ms: ms + late,
                    atlasing_ms: self.timestamps.then_some(atlasing * speed),
                    first_ms,
                    flip,
                },
                now,
            );
        }
        let about = About {
            scene: "built-in".into(),
            adapter: "model".into(),
            check: Check { passed: true, stages: 21, failure: None },
            ..About::default()
        };
        (
            run.result(about, if run.task().is_some() { Ending::Cancelled } else { Ending::Finished }, false)
                .unwrap(),
            longest,
        )
    }

    fn result(&self) -> SuiteResult {
        self.run(0, usize::MAX).0
    }
}

#[test]
fn the_verdict_is_right_where_an_atlas_wins_loses_and_ties_even_if_the_device_slows() {
    // At rate 0.25, which is just within the error, an atlas takes 2.5 + 1/16 of forward's 1.5 + 0.08 a light.
    // That is 2.6 against 1.5 without lights, and 2.7 against 3.5 with 25.
    let cases = [
        (FOR_ATLASES, "Yes, from 25 lights.", "An atlas beats screen even with no extra lights."),
        (MID_RANGE, "No.", "An atlas does not beat screen, even with 400 lights."),
        (
            EVEN,
            "It ties from 25 lights.",
            "An atlas only ties with screen with 400 lights, the most that were measured.",
        ),
    ];
    for (gpu, answer, against_screen) in cases {
        for seed in 0..40 {
            let slows_at = if seed < 10 { f64::MAX } else { 12_000.0 + 900.0 * f64::from(seed - 10) };
            let verdict = Gpu { slows_at, ..gpu }.run(seed as u64, usize::MAX).0.verdict;
            assert!(verdict[1].ends_with(answer), "{seed}: {verdict:#?}");
            assert_eq!(verdict[2..4], ["An atlas beats forward from 25 lights.", against_screen], "{seed}");
            assert!(
                verdict[4].ends_with("with no extra lights is forward.") || gpu.buffering < 1.0,
                "{seed}: {verdict:#?}"
            );
        }
    }
    let verdict = MID_RANGE.result().verdict;
    assert!(verdict[5].ends_with("with 400 lights is screen with light at rate 0.25."), "{verdict:#?}");
    // With 100 lights a headbox's frame takes 1.5 of forward's 9.5, and its atlas 4 * 12. The paper's takes 2.5 for 2.07 million pixels.
    assert!(verdict[6].contains("takes 0.16") && verdict[6].ends_with("repaid by frame 6."), "{verdict:#?}");
    assert!(verdict[7].contains("takes 5."), "{verdict:#?}");
}

#[test]
fn any_device_ends_in_time_without_a_long_frame_and_says_what_it_ran() {
    let like_firefox = Gpu { delay: 100.0, ..MID_RANGE };
    let slower = (0..12).map(|step| {
        let factor = 1.6_f64.powi(step);
        Gpu {
            base: 1.5 * factor,
            light: 0.08 * factor,
            atlasing: 2.5 * factor,
            slows_at: 30_000.0,
            ..MID_RANGE
        }
    });
    for gpu in [MID_RANGE, SLOW_PHONE, like_firefox, Gpu { timestamps: false, ..like_firefox }]
        .into_iter()
        .chain(slower)
    {
        let (result, longest) = gpu.run(1, usize::MAX);
        assert!(
            result.course.seconds <= 90 && longest <= 500.0,
            "{}: {} s, {longest} ms",
            gpu.base,
            result.course.seconds
        );
        assert!(
            result.levels().len() >= 2 && result.rows.iter().all(|row| row.samples >= 3),
            "{}: {result:#?}",
            gpu.base
        );
        assert_eq!(
            result.rows.len() < 40,
            result
                .verdict
                .iter()
                .any(|sentence| sentence.contains(&format!("{} of the 40", result.rows.len())))
        );
    }
    let phone = SLOW_PHONE.result();
    assert_eq!(
        (MID_RANGE.result().course.size.as_str(), phone.course.size.as_str()),
        ("1920x1080", "320x180")
    );
    assert!(phone.verdict.iter().any(|sentence| sentence.contains("no timestamps")));
}

#[test]
fn a_run_that_is_cancelled_at_any_point_keeps_its_rows() {
    let mut rows = 0;
    for trials in 0..70 {
        let result = MID_RANGE.run(0, trials).0;
        assert!(result.rows.len() >= rows && result.verdict.last().unwrap().contains("cancelled"));
        rows = result.rows.len();
    }
    // Making the headbox's atlas with 400 lights would be too long a frame.
    assert_eq!(rows, 39);
}

#[test]
fn a_result_comes_back_whole_from_its_link_its_markdown_and_its_file() {
    let mut result = MID_RANGE.result();
    let long = "`<b>@a\n[ü](x)#r=".repeat(40);
    let About { product, date, label, adapter, browser, scene, camera, check, .. } = &mut result.about;
    [product, date, label, adapter, browser, scene, camera].into_iter().for_each(|text| *text = long.clone());
    *check = Check { passed: false, stages: 3, failure: Some(long) };
    let result = result.completed().unwrap();
    let page = "https://example.org/a/rather/long/path/to/the/site/suite.html";
    let link = format!("{page}#{}", fragment(std::slice::from_ref(&result)));
    assert!(link.len() < 2000, "{}", link.len());
    let text = markdown(&result, page);
    assert!(text.split('`').step_by(2).all(|outside| !outside.contains(['<', '@'])), "{text}");
    for text in [format!("See {link}."), text, serde_json::to_string(&result).unwrap()] {
        assert_eq!(read(&text).unwrap(), std::slice::from_ref(&result));
    }
}

#[test]
fn a_link_of_version_1_keeps_its_meaning() {
    let result = &read(STORED_LINK).unwrap()[0];
    assert_eq!(
        (result.rows.len(), result.course.size.as_str(), result.course.ended),
        (5, "1920x1080", Ending::Cancelled)
    );
    assert_eq!((result.rows[2].settings["holds"].as_str(), result.rows[2].flip), ("light", 0.03));
}

const STORED_LINK: &str = "suite.html#r=1.07tRZwUAAAEFCQUJAAD_____AAEBEwsFCQAA___aCQACATAKBQksAf__4AkAAwGWCAUJLAH_____AAQBAAcFCUwE_____zAuMS4wCgoKbW9kZWwKCmJ1aWx0LWluCgoKMAowCjEKMjEKNAoxMgoxCjAKMQ";

#[test]
fn a_damaged_oversized_or_newer_result_names_the_cause() {
    let result = MID_RANGE.result();
    let (link, json) =
        (format!("#{}", fragment(std::slice::from_ref(&result))), serde_json::to_string(&result).unwrap());
    for (text, cause) in [
        (link[..link.len() - 9].to_owned(), "cut short or changed"),
        (format!("{}AAAA{}", &link[..30], &link[34..]), "cut short or changed"),
        (link.replacen("r=1", "r=2", 1), "version 2"),
        (json.replace("\"suite\":1", "\"suite\":7"), "version 7"),
        (json[..200].to_owned(), "not whole JSON"),
        (json.replace("\"ms\":", "\"ms\":-"), "negative"),
        (json.replace("upsample", "downsample"), "not the suite's"),
        (json.replace("\"adapter\"", "\"gpu\""), "missing field `adapter`"),
        ("{\"ms\": 3}".into(), "not a result of the suite"),
        ("hello".into(), "holds no result"),
        (" ".repeat(2 << 20), "over 1 MiB"),
    ] {
        let message = read(&text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn results_that_cannot_be_compared_are_kept_apart() {
    let mut results = [MID_RANGE, SLOW_PHONE, EVEN, EVEN, EVEN, EVEN].map(|gpu| gpu.result());
    results[2].about.scene = "room.glb".into();
    results[3].about.software = true;
    results[4].about.camera = "eye=1,1,1".into();
    results[5].about.check.passed = false;
    let groups = compare(&results).groups;
    assert_eq!(Vec::from_iter(groups.iter().map(|group| group.members.len())), [2, 1, 1, 1, 1]);
    for (group, reason) in
        groups[1..].iter().zip(["another scene", "software", "another view", "did not pass"])
    {
        assert!(group.reason.contains(reason), "{}", group.reason);
    }
}
