//! A suite's result, as its JSON file holds it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::plan::{Case, SIZES, size_name};
use crate::error::{Error, Result};

pub(crate) const VERSION: u32 = 1;
/// These keep a link under 2,000 characters, in any script.
const MOST_TEXT_BYTES: usize = 100;
const MOST_TAG_BYTES: usize = 40;
/// Figures are kept to three digits, from 0.0001 up to this.
const LARGEST_FIGURE: f64 = 9.99e6;

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct SuiteResult {
    #[serde(flatten)]
    pub about: About,
    #[serde(flatten)]
    pub course: Course,
    /// A reader works it out again from the rows, so that it never shows a file's own sentences as ours.
    #[serde(default)]
    pub verdict: Vec<String>,
    pub rows: Vec<Row>,
}

/// What was measured, and where.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub(crate) struct About {
    pub suite: u32,
    pub product: String,
    pub date: String,
    pub label: String,
    pub adapter: String,
    /// Its name and version, or "command".
    pub browser: String,
    pub software: bool,
    pub scene: String,
    pub triangles: u64,
    /// The eye, the target and the field of view.
    pub camera: String,
    pub check: Check,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub(crate) struct Check {
    pub passed: bool,
    pub stages: u32,
    /// The first stage that is wrong.
    pub failure: Option<String>,
}

/// How the run went.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Course {
    pub size: String,
    pub seconds: u32,
    pub timestamps: bool,
    /// Whether the tab was hidden at some time.
    pub hidden: bool,
    pub ended: Ending,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Ending {
    Finished,
    Cancelled,
    /// The device was lost, or could not draw a row.
    Failed,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Row {
    pub settings: BTreeMap<String, String>,
    /// The median of its ratios to the forward frames drawn around it, times `forward_ms`.
    pub ms: f64,
    pub forward_ms: f64,
    /// The interquartile range of those ratios, as a share of their median.
    pub spread: Option<f64>,
    pub flip: f64,
    pub samples: u8,
    /// Of charts, boxes, order and pack; in a headbox, of the whole frame that makes the atlas.
    pub atlasing_ms: Option<f64>,
    #[serde(skip)]
    pub(super) case: Case,
}

impl Row {
    pub fn ratio(&self) -> f64 {
        self.ms / self.forward_ms
    }
}

/// Three digits and a power of ten, in 16 bits. A link holds these, so a result keeps no more.
pub(super) fn figure_code(figure: f64) -> u16 {
    let units = figure.clamp(0.0, LARGEST_FIGURE) * 1e4;
    let power = (0..9).find(|&power| (units / 10_f64.powi(power)).round() < 1000.0).unwrap_or(8);
    1000 * power as u16 + (units / 10_f64.powi(power)).round() as u16
}

pub(super) fn figure_of(code: u16) -> f64 {
    f64::from(code % 1000) * 10_f64.powi((code / 1000).into()) / 1e4
}

impl SuiteResult {
    /// Checks it, rounds its figures and shortens its texts. An error starts in lower case.
    pub(super) fn normalized(mut self) -> Result<Self> {
        check_version(self.about.suite.into())?;
        let size = self.size_index().ok_or_else(|| damaged("it has no frame size of the suite's"))?;
        for row in &mut self.rows {
            row.case = Case::all()
                .find(|case| case.settings(size) == row.settings)
                .ok_or_else(|| damaged("one of its rows is not the suite's"))?;
            let figures = [
                Some(&mut row.ms),
                Some(&mut row.forward_ms),
                Some(&mut row.flip),
                row.spread.as_mut(),
                row.atlasing_ms.as_mut(),
            ];
            for figure in figures.into_iter().flatten() {
                if !(0.0..).contains(figure) {
                    return Err(damaged("one of its figures is negative"));
                }
                *figure = figure_of(figure_code(*figure));
            }
            [row.ms, row.forward_ms] = [row.ms, row.forward_ms].map(|time| time.max(figure_of(1)));
        }
        self.rows.sort_by_key(|row| row.case);
        if self.rows.windows(2).any(|pair| pair[0].case == pair[1].case) {
            return Err(damaged("it has a row twice"));
        }
        let About { product, date, label, adapter, browser, scene, camera, check, .. } = &mut self.about;
        [product, date, browser].into_iter().for_each(|tag| shorten(tag, MOST_TAG_BYTES));
        [label, adapter, scene, camera]
            .into_iter()
            .chain(&mut check.failure)
            .for_each(|text| shorten(text, MOST_TEXT_BYTES));
        Ok(self)
    }

    pub(super) fn size_index(&self) -> Option<usize> {
        (0..SIZES.len()).find(|&size| size_name(size) == self.course.size)
    }

    /// What it is called among others.
    pub fn title(&self) -> String {
        let About { label, adapter, browser, .. } = &self.about;
        if label.is_empty() { format!("{adapter}, {browser}") } else { label.clone() }
    }
}

/// To one line, without the controls that could turn the text around it.
fn shorten(text: &mut String, most_bytes: usize) {
    let is_control = |letter: char| {
        letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    *text = text.replace(is_control, " ").trim().to_owned();
    text.truncate(text.floor_char_boundary(most_bytes));
    text.truncate(text.trim_end().len());
}

pub(super) fn damaged(cause: &str) -> Error {
    Error::new(format!("it is damaged: {cause}. Copy the whole of it again."))
}

pub(super) fn check_version(version: u64) -> Result<()> {
    match version.cmp(&VERSION.into()) {
        std::cmp::Ordering::Equal => Ok(()),
        std::cmp::Ordering::Less => Err(damaged("it has no version")),
        std::cmp::Ordering::Greater => Err(Error::new(format!(
            "it is of version {version}, and this page reads version {VERSION}. Open it where it was made, or update this copy."
        ))),
    }
}
