//! Decides what to measure next, from what has been measured and the time that is left.
//!
//! A run first chooses the frame's size. It then warms each row up, which compiles it and measures its error. Last it
//! times all rows in rounds, between frames of forward rendering, so that heat and clock speed fall on all alike.

use std::collections::{BTreeMap, VecDeque};

use serde::{Deserialize, Serialize};

use super::plan::{Case, FORWARD, Family, LIGHTS, PAPER, SIZES, size_name};
use super::result::{About, Course, Ending, Row, SuiteResult, VERSION};
use super::statistics::{median, spread};
use crate::trial::{Sample, Trial};

/// All times are in milliseconds. The check and the rows share the first, but the rows get at least the second.
const WHOLE_BUDGET: f64 = 70_000.0;
const LEAST_BUDGET: f64 = 45_000.0;
const QUICK_BUDGET: f64 = 15_000.0;
/// Windows resets a GPU after 2 s. This leaves room for a device that slows down. A software adapter has no such watchdog.
const LONGEST_FRAME: f64 = 350.0;
const LONGEST_SOFTWARE_FRAME: f64 = 5000.0;
/// The frame is the largest that the paper's method draws in this time with 25 lights, so that 400 stay safe.
const AIM: f64 = 25.0;
/// A GPU that idles between single frames slows its clock, so a sample repeats its frame for this long. The clock needs
/// longer, since a browser may be late to report the end.
const BURST: f64 = 30.0;
const CLOCKED_BURST: f64 = 150.0;
const MOST_REPEATS: f64 = 32.0;
const ROUNDS: std::ops::RangeInclusive<usize> = 3..=7;
const ROWS_BETWEEN_FORWARDS: usize = 3;
/// Without lights, a frame costs at least as much as this many of them would.
const BASE_LIGHTS: f64 = 12.0;
/// At most how many times as long as the paper's frame it takes to make a headbox's atlas.
const HEADBOX_FACTOR: f64 = 9.0;
/// At most how many times as much a light costs any other row as it costs forward rendering.
const LIGHTS_FACTOR: f64 = 3.0;
const CALIBRATION: Case = Case { level: 1, variant: PAPER };

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Options {
    pub quick: bool,
    /// A phone or a tablet, which has little memory.
    pub handheld: bool,
    pub software: bool,
}

#[derive(Serialize)]
pub(crate) struct Task {
    pub trial: Trial,
    pub doing: String,
    /// Of the whole run.
    pub share: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Sizing,
    /// With the tier of rows.
    Warming(usize),
    /// With the number of rounds that are done.
    Timing(usize),
    Done,
}

/// A row that has been warmed up.
struct Warm {
    sample: Sample,
    /// Of the longest frame that it draws.
    longest: f64,
}

pub(crate) struct Run {
    options: Options,
    /// On the caller's clock, which started before the check.
    deadline: f64,
    now: f64,
    phase_started: f64,
    phase: Phase,
    size: usize,
    queue: VecDeque<Case>,
    warm: BTreeMap<Case, Warm>,
    /// In the order in which they were taken.
    timed: Vec<(Case, Sample)>,
    /// The least that a sample has taken beyond its frames, which is mostly a browser's delay.
    overhead: f64,
}

impl Run {
    pub fn new(options: Options, now: f64) -> Self {
        let deadline = if options.quick { now + QUICK_BUDGET } else { WHOLE_BUDGET.max(now + LEAST_BUDGET) };
        let (queue, warm, timed) = ([CALIBRATION].into(), BTreeMap::new(), Vec::new());
        Self {
            options,
            deadline,
            now,
            phase_started: now,
            phase: Phase::Sizing,
            size: 0,
            queue,
            warm,
            timed,
            overhead: f64::MAX,
        }
    }

    /// `None` once the run is over.
    pub fn task(&self) -> Option<Task> {
        let case = *self.queue.front()?;
        let (doing, is_timing) = match self.phase {
            Phase::Timing(done) => (format!("Timing, round {}", done + 1), true),
            Phase::Warming(_) => {
                (format!("Warming up {}, with {} lights", case.name(), LIGHTS[case.level]), false)
            }
            _ => ("Choosing the frame's size".into(), false),
        };
        let trial = Trial {
            settings: case.settings(self.size),
            repeats: if is_timing { self.repeats(case) } else { 1 },
            times_first: !is_timing || !self.has_timestamps() || case.family() == Family::Headbox,
            measures_error: matches!(self.phase, Phase::Warming(_)) && case.variant != FORWARD,
        };
        let rounds =
            if let Phase::Timing(done) = self.phase { done as f64 / *ROUNDS.end() as f64 } else { 0.0 };
        Some(Task { trial, doing, share: (self.now / self.deadline).max(rounds).min(1.0) })
    }

    /// What the last task has measured.
    pub fn record(&mut self, sample: Sample, now: f64) {
        let Some(case) = self.queue.pop_front() else { return };
        self.overhead = self.overhead.min((now - self.now - 2.0 * sample.ms).max(0.0));
        self.now = now;
        match self.phase {
            Phase::Sizing => self.choose_size(sample.ms),
            Phase::Warming(_) => {
                // The clock would count compiling as part of the first frame.
                let making = sample
                    .first_ms
                    .filter(|_| case.family() == Family::Headbox && sample.atlasing_ms.is_some());
                let longest = making.unwrap_or(if case.family() == Family::Headbox {
                    self.longest_expected(case)
                } else {
                    sample.ms
                });
                self.warm.insert(case, Warm { sample, longest });
            }
            _ => self.timed.push((case, sample)),
        }
        self.advance();
    }

    fn longest_frame(&self) -> f64 {
        if self.options.software { LONGEST_SOFTWARE_FRAME } else { LONGEST_FRAME }
    }

    fn choose_size(&mut self, time: f64) {
        let largest = if self.options.quick {
            1
        } else if self.options.handheld {
            2
        } else {
            SIZES.len() - 1
        };
        if time > AIM {
            self.size = self.size.saturating_sub(1);
        } else if self.size < largest {
            // No step has over four times the pixels of the last, so it is safe.
            self.size += 1;
            self.queue.push_back(CALIBRATION);
        }
    }

    /// Drops the rows that would be unsafe, and starts the next phase when this one has no more.
    fn advance(&mut self) {
        while self.phase != Phase::Done {
            let is_warming = matches!(self.phase, Phase::Warming(_));
            match self.queue.front() {
                Some(&case) if is_warming && self.longest_expected(case) > self.longest_frame() => {
                    _ = self.queue.pop_front()
                }
                Some(_) => return,
                None => self.start_next_phase(),
            }
        }
    }

    fn start_next_phase(&mut self) {
        let (left, last_took) = (self.deadline - self.now, self.now - self.phase_started);
        let least_rounds = *ROUNDS.start();
        self.phase = match self.phase {
            Phase::Sizing => Phase::Warming(0),
            Phase::Warming(tier)
                if tier < 2 && !self.options.quick && self.time_needed(tier + 1, least_rounds) < left =>
            {
                Phase::Warming(tier + 1)
            }
            Phase::Warming(_) => Phase::Timing(0),
            // A round that would end late is worth it only to reach the least number, and then only by so much.
            Phase::Timing(done)
                if done + 1 < *ROUNDS.end()
                    && last_took < left + if done + 1 < least_rounds { LEAST_BUDGET / 3.0 } else { 0.0 } =>
            {
                Phase::Timing(done + 1)
            }
            _ => Phase::Done,
        };
        self.phase_started = self.now;
        self.queue = match self.phase {
            Phase::Warming(tier) => Case::all().filter(|case| case.tier() == tier).collect(),
            Phase::Timing(done) => self.round(done),
            _ => VecDeque::new(),
        };
    }

    /// To warm a tier up, and then to time all rows for so many rounds.
    fn time_needed(&self, tier: usize, rounds: usize) -> f64 {
        let sample = |longest: f64| self.overhead + longest + longest.max(self.burst());
        let known: f64 = self.warm.values().map(|warm| sample(warm.longest)).sum();
        let new: f64 =
            Case::all().filter(|case| case.tier() == tier).map(|case| sample(self.typical(case))).sum();
        let with_forwards = 1.0 + 1.0 / ROWS_BETWEEN_FORWARDS as f64;
        2.0 * new + rounds as f64 * with_forwards * (known + new)
    }

    /// A row that has not been drawn with fewer lights is taken to be as slow as the others with as many.
    fn typical(&self, case: Case) -> f64 {
        let peers = Vec::from_iter(
            self.warm.iter().filter(|(other, _)| other.level == case.level).map(|(_, warm)| warm.longest),
        );
        self.extrapolated(case).or(median(&peers)).unwrap_or(0.0).min(self.longest_frame())
    }

    /// A frame's time grows in a line with its lights.
    fn extrapolated(&self, case: Case) -> Option<f64> {
        let known = |below: usize| {
            let level = case.level.checked_sub(below)?;
            Some((f64::from(LIGHTS[level]), self.warm.get(&Case { level, ..case })?.longest))
        };
        let (lights, (last_lights, last)) = (f64::from(LIGHTS[case.level]), known(1)?);
        let steepest = last / (last_lights + BASE_LIGHTS);
        // Twice the slope that was seen, since two single samples gave it.
        let slope = known(2).map_or(steepest, |(lights, time)| {
            (2.0 * (last - time) / (last_lights - lights)).clamp(0.0, steepest)
        });
        // Forward rendering goes first, and shows what the further lights cost on this device.
        let forward = |level| Some(self.warm.get(&Case { level, variant: FORWARD })?.longest);
        let growth = forward(case.level)
            .zip(forward(case.level - 1))
            .map(|(now, before)| (now - before).max(0.1 * now));
        let factor = if case.family() == Family::Headbox { HEADBOX_FACTOR } else { LIGHTS_FACTOR };
        Some(
            last + (slope * (lights - last_lights))
                .min(growth.map_or(f64::INFINITY, |growth| factor * growth)),
        )
    }

    /// Infinite for a row that lacks what it is compared with, or whose fewer lights were too slow already.
    fn longest_expected(&self, case: Case) -> f64 {
        if case.variant != FORWARD && !self.warm.contains_key(&case.forward()) {
            return f64::INFINITY;
        }
        if case.level > 0 {
            return self.extrapolated(case).unwrap_or(f64::INFINITY);
        }
        let paper = self.warm.get(&Case { variant: PAPER, ..case }).map_or(0.0, |warm| warm.longest);
        if case.family() == Family::Headbox { HEADBOX_FACTOR * paper } else { paper }
    }

    /// Each round starts a level's rows at another one, so that none always follows the same.
    fn round(&self, done: usize) -> VecDeque<Case> {
        let mut queue = VecDeque::new();
        for forward in self.warm.keys().copied().filter(|case| case.variant == FORWARD) {
            let mut rows = Vec::from_iter(
                self.warm.keys().copied().filter(|case| case.level == forward.level && *case != forward),
            );
            let turn = done % rows.len().max(1);
            rows.rotate_left(turn);
            queue.push_back(forward);
            queue.extend(
                rows.chunks(ROWS_BETWEEN_FORWARDS).flat_map(|rows| rows.iter().copied().chain([forward])),
            );
        }
        queue
    }

    fn has_timestamps(&self) -> bool {
        let stamped = self.warm.values().filter(|warm| warm.sample.atlasing_ms.is_some()).count();
        2 * stamped > self.warm.len()
    }

    fn burst(&self) -> f64 {
        if self.has_timestamps() { BURST } else { CLOCKED_BURST }
    }

    fn repeats(&self, case: Case) -> u32 {
        let last = self
            .timed
            .iter()
            .rfind(|(other, _)| *other == case)
            .map_or(self.warm[&case].sample.ms, |(_, sample)| sample.ms);
        (self.burst() / last).floor().clamp(1.0, MOST_REPEATS) as u32
    }

    /// Each of a row's samples, over the mean of the forward frames just before and just after it.
    fn ratios(&self, case: Case) -> Vec<f64> {
        let is_forward = |(other, _): &&(Case, Sample)| *other == case.forward();
        let ratio = |(index, (_, sample)): (usize, &(Case, Sample))| {
            let around = [
                self.timed[..index].iter().rfind(is_forward),
                self.timed[index + 1..].iter().find(is_forward),
            ];
            Some(
                sample.ms
                    / median(&Vec::from_iter(around.into_iter().flatten().map(|(_, forward)| forward.ms)))?,
            )
        };
        self.timed
            .iter()
            .enumerate()
            .filter(|(_, (other, _))| *other == case)
            .filter_map(ratio)
            .filter(|ratio| ratio.is_finite())
            .collect()
    }

    /// A row that was never timed has its warm-up's figures.
    fn row(&self, case: Case, warm: &Sample) -> Row {
        let figure = |case: Case, read: fn(&Sample) -> Option<f64>| {
            median(&Vec::from_iter(
                self.timed.iter().filter(|(other, _)| *other == case).filter_map(|(_, sample)| read(sample)),
            ))
        };
        let warm_forward = self.warm[&case.forward()].sample.ms.max(f64::MIN_POSITIVE);
        let forward_ms = figure(case.forward(), |sample| Some(sample.ms)).unwrap_or(warm_forward);
        let ratios = self.ratios(case);
        let ratio =
            if case.variant == FORWARD { 1.0 } else { median(&ratios).unwrap_or(warm.ms / warm_forward) };
        let atlasing_ms = match case.family() {
            Family::Atlas => figure(case, |sample| sample.atlasing_ms).or(warm.atlasing_ms),
            Family::Headbox => figure(case, |sample| sample.first_ms),
            _ => None,
        };
        let (spread, flip) = (spread(&ratios).filter(|spread| spread.is_finite()), warm.flip.unwrap_or(0.0));
        Row {
            settings: case.settings(self.size),
            ms: ratio * forward_ms,
            forward_ms,
            spread,
            flip,
            samples: ratios.len().max(1) as u8,
            atlasing_ms,
            case,
        }
    }

    /// Of what has been measured so far. `hidden` says whether the tab was.
    pub fn result(&self, about: About, ended: Ending, hidden: bool) -> crate::error::Result<SuiteResult> {
        let about = About {
            suite: VERSION,
            product: env!("CARGO_PKG_VERSION").into(),
            software: self.options.software,
            ..about
        };
        let course = Course {
            size: size_name(self.size),
            seconds: (self.now / 1000.0).round() as u32,
            timestamps: self.has_timestamps(),
            hidden,
            ended,
        };
        let rows = self.warm.iter().map(|(&case, warm)| self.row(case, &warm.sample)).collect();
        SuiteResult { about, course, verdict: Vec::new(), rows }.completed()
    }
}
