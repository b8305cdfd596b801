//! What the rows mean, in plain sentences.

use super::plan::{Case, Family, LIGHTS, PAPER};
use super::result::{Ending, Row, SuiteResult};
use crate::error::Result;

/// The mean FLIP that a method may have. A larger difference from forward rendering is plain to see side by side.
pub(crate) const MOST_ERROR: f64 = 0.05;
/// Runs that agree within themselves still differ from each other by about this share.
const LEAST_SPREAD: f64 = 0.05;
/// What is assumed of a row with one sample.
const UNKNOWN_SPREAD: f64 = 0.25;
/// The paper's mean, on an RTX 4090 (its section 6.4).
const PAPER_ATLASING_MS: f64 = 1.4;

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Wins,
    Ties,
    Loses,
}

fn against(own: &Row, other: &Row) -> Outcome {
    let noise = |row: &Row| row.spread.unwrap_or(UNKNOWN_SPREAD).max(LEAST_SPREAD) * row.ms;
    match own.ms - other.ms {
        difference if difference.abs() <= noise(own).max(noise(other)) => Outcome::Ties,
        difference if difference < 0.0 => Outcome::Wins,
        _ => Outcome::Loses,
    }
}

impl SuiteResult {
    /// Normalized, and with its verdict. An error starts in lower case.
    pub fn completed(self) -> Result<Self> {
        let result = self.normalized()?;
        Ok(Self { verdict: verdict(&result), ..result })
    }

    /// The rows with this level of lights whose error is small enough.
    fn accurate(&self, level: usize) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(move |row| row.case.level == level && row.flip <= MOST_ERROR)
    }

    pub(super) fn quickest(&self, level: usize, family: Family) -> Option<&Row> {
        self.accurate(level).filter(|row| row.case.family() == family).min_by(|a, b| a.ms.total_cmp(&b.ms))
    }

    /// Those at which an atlas and both of its rivals were measured.
    pub(super) fn levels(&self) -> Vec<usize> {
        let has = |level, family| {
            self.rows.iter().any(|row| row.case.level == level && row.case.family() == family)
        };
        (0..LIGHTS.len())
            .filter(|&level| {
                [Family::Forward, Family::Screen, Family::Atlas].into_iter().all(|family| has(level, family))
            })
            .collect()
    }

    /// A method whose error is too large loses.
    fn atlas_against(&self, rival: Family, level: usize) -> Outcome {
        match (self.quickest(level, Family::Atlas), self.quickest(level, rival)) {
            (Some(atlas), Some(rival)) => against(atlas, rival),
            (Some(_), None) => Outcome::Wins,
            (None, _) => Outcome::Loses,
        }
    }

    /// The first level from which an atlas does this well against all `rivals`, at every level that follows too.
    fn first_level(&self, rivals: &[Family], suffices: fn(Outcome) -> bool) -> Option<usize> {
        self.levels()
            .into_iter()
            .rev()
            .take_while(|&level| rivals.iter().all(|&rival| suffices(self.atlas_against(rival, level))))
            .last()
    }

    /// In a word or a few, for a table of devices.
    pub(super) fn answer(&self) -> String {
        let rivals = [Family::Forward, Family::Screen, Family::Upsample];
        match (
            self.first_level(&rivals, |own| own == Outcome::Wins),
            self.first_level(&rivals, |own| own != Outcome::Loses),
        ) {
            _ if self.levels().is_empty() || !self.about.check.passed => "Unknown".into(),
            (Some(level), _) => format!("Yes, {}", from_level(level)),
            (None, Some(level)) => format!("It ties {}", from_level(level)),
            (None, None) => "No".into(),
        }
    }
}

fn with_level(level: usize) -> String {
    if LIGHTS[level] == 0 { "with no extra lights".into() } else { format!("with {} lights", LIGHTS[level]) }
}

fn from_level(level: usize) -> String {
    if LIGHTS[level] == 0 {
        "even with no extra lights".into()
    } else {
        format!("from {} lights", LIGHTS[level])
    }
}

/// To two digits.
pub(super) fn rounded(figure: f64) -> String {
    let decimals = (1.0 - figure.max(1e-3).log10().floor()).max(0.0);
    format!("{figure:.*}", decimals as usize)
}

fn verdict(result: &SuiteResult) -> Vec<String> {
    let (check, levels) = (&result.about.check, result.levels());
    let mut sentences = vec![match &check.failure {
        _ if check.passed => format!(
            "This device draws correctly: all {} stages of the check give their known answers.",
            check.stages
        ),
        Some(failure) => format!(
            "This device draws wrongly, in {failure}, so its figures cannot be trusted. Update the browser and the driver."
        ),
        None => "The check did not finish, so it is not known whether this device draws correctly.".into(),
    }];
    if let (Some(&fewest), Some(&most)) = (levels.first(), levels.last()) {
        sentences.push(format!("Does an atlas pay for a single view of this scene? {}.", result.answer()));
        sentences.extend(
            [(Family::Forward, "forward"), (Family::Screen, "screen")]
                .map(|(rival, name)| duel(result, rival, name, most)),
        );
        sentences.extend(
            levels
                .iter()
                .filter(|level| [fewest, most].contains(level))
                .filter_map(|&level| quickest(result, level)),
        );
        sentences.extend(headbox(result));
        sentences.extend(atlasing(result));
    } else {
        sentences.push("Too few rows were measured to say whether an atlas pays.".into());
    }
    sentences.extend(caveats(result));
    sentences
}

fn duel(result: &SuiteResult, rival: Family, name: &str, most: usize) -> String {
    match (
        result.first_level(&[rival], |own| own == Outcome::Wins),
        result.first_level(&[rival], |own| own != Outcome::Loses),
    ) {
        (Some(level), _) => format!("An atlas beats {name} {}.", from_level(level)),
        (None, Some(_)) => {
            format!("An atlas only ties with {name} {}, the most that were measured.", with_level(most))
        }
        (None, None) if result.quickest(most, Family::Atlas).is_none() => {
            format!("An atlas does not beat {name}, since its error is over {MOST_ERROR}.")
        }
        (None, None) => format!("An atlas does not beat {name}, even {}.", with_level(most)),
    }
}

fn quickest(result: &SuiteResult, level: usize) -> Option<String> {
    let rows = Vec::from_iter(result.accurate(level).filter(|row| row.case.family() != Family::Headbox));
    let best = rows.iter().min_by(|a, b| a.ms.total_cmp(&b.ms))?;
    // In the rows' own order, so that the sentence does not change with which of them was a little quicker.
    let tied = Vec::from_iter(
        rows.iter().filter(|row| against(row, best) == Outcome::Ties).map(|row| row.case.name()),
    );
    let (last, others) = tied.split_last()?;
    let named = if others.is_empty() {
        format!("is {last}")
    } else {
        format!("is a tie between {} and {last}", others.join(", "))
    };
    Some(format!("Within a FLIP error of {MOST_ERROR}, the quickest method {} {named}.", with_level(level)))
}

fn headbox(result: &SuiteResult) -> Option<String> {
    let row = result.rows.iter().rfind(|row| row.case.family() == Family::Headbox)?;
    let forward = result.rows.iter().find(|other| other.case == row.case.forward())?;
    let figures = format!("{} times forward's time, at an error of {:.3}", rounded(row.ratio()), row.flip);
    let start = format!("While the eye stays in a headbox, a frame {}", with_level(row.case.level));
    Some(match (against(row, forward), row.atlasing_ms) {
        (Outcome::Wins, Some(making)) => {
            let frames = ((making - row.ms) / (row.forward_ms - row.ms)).ceil().max(1.0);
            format!("{start} takes {figures}. Making its atlas is repaid by frame {frames}.")
        }
        (Outcome::Wins, None) => format!("{start} takes {figures}."),
        _ => format!("{start} is no quicker than forward's."),
    })
}

fn atlasing(result: &SuiteResult) -> Option<String> {
    let time = result.rows.iter().find(|row| row.case.variant == PAPER)?.atlasing_ms?;
    Some(format!(
        "Making the paper's atlas takes {} ms at {}. The paper reports {PAPER_ATLASING_MS} ms, on an RTX 4090 and its own scenes.",
        rounded(time),
        result.course.size
    ))
}

fn caveats(SuiteResult { about, course, rows, .. }: &SuiteResult) -> impl Iterator<Item = String> {
    let (ran, all) = (rows.len(), Case::all().count());
    let extent = match course.ended {
        Ending::Finished if ran == all => String::new(),
        Ending::Finished => format!(
            "It measured {ran} of the {all} rows. The others would have taken too long on this device."
        ),
        Ending::Cancelled => format!("The run was cancelled, with {ran} of {all} rows measured."),
        Ending::Failed => format!("The GPU failed during the run, with {ran} of {all} rows measured."),
    };
    let notes = [
        (about.software, "The adapter is a software one, so these times say nothing about a GPU."),
        (
            !course.timestamps && ran > 0,
            "The adapter has no timestamps that can be trusted, so whole frames were timed by the clock, and the atlasing's own time is unknown.",
        ),
        (
            course.hidden,
            "The tab was hidden during the run, which may have slowed it. Run it again with the tab in view.",
        ),
        (!extent.is_empty(), &extent),
    ];
    Vec::from_iter(notes.into_iter().filter(|(holds, _)| *holds).map(|(_, note)| note.to_owned())).into_iter()
}
