//! What the page shows of a worked example: its steps' titles, and one step in full.

use serde::Serialize;

use crate::error::{Error, Result};

/// One stage on one input.
pub(super) trait Example {
    /// Each step's name in a link, and its title.
    fn steps(&self) -> Vec<(String, String)>;

    fn step(&self, index: usize) -> Step;

    /// The SVG after this many steps. After none, it shows the input.
    fn figure(&self, steps_done: usize) -> String;

    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
}

#[derive(Serialize)]
pub(crate) struct Lesson {
    pub input: String,
    pub steps: Vec<(String, String)>,
    pub index: usize,
    pub step: Step,
    pub figure: String,
    /// It gives none of this step's answers away.
    pub figure_before: String,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Step {
    /// The rule, which holds for any input and gives no answer away.
    pub rule: &'static str,
    /// What it has made of this input.
    pub outcome: String,
    /// How this differs from the paper. It is empty if it does not.
    pub departure: &'static str,
    /// A file of `shaders/`, without its extension, and a function in it.
    pub shader: (&'static str, &'static str),
    pub table: Table,
}

#[derive(Serialize)]
pub(crate) struct Table {
    /// The titles of the columns that are given, and of those after them that a student can work out.
    pub given: Vec<&'static str>,
    pub asked: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(
        given: &[&'static str],
        asked: &[&'static str],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        Self { given: given.to_vec(), asked: asked.to_vec(), rows: rows.into_iter().collect() }
    }
}

impl Lesson {
    pub(super) fn new(input: String, example: &dyn Example, step: &str) -> Result<Self> {
        let steps = example.steps();
        let index = steps.iter().position(|(name, _)| name == step || step.is_empty()).ok_or_else(|| {
            let names = Vec::from_iter(steps.iter().map(|(name, _)| name.as_str()));
            Error::new(format!("This example has no step \"{step:.40}\". Use one of {}.", names.join(", ")))
        })?;
        let (figure_before, figure) = (example.figure(index), example.figure(index + 1));
        Ok(Self {
            input,
            steps,
            index,
            step: example.step(index),
            figure,
            figure_before,
            warnings: example.warnings(),
        })
    }
}

/// A table's row, from anything that can be displayed.
macro_rules! cells {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(super) use cells;

pub(super) fn named_steps(steps: &[(&str, &str)]) -> Vec<(String, String)> {
    steps.iter().map(|&(name, title)| (name.into(), title.into())).collect()
}

/// To three decimals, without the zeros at its end.
pub(super) fn decimal(number: f64) -> String {
    // Adding zero turns -0 into 0.
    ((number * 1000.0).round() / 1000.0 + 0.0).to_string()
}

pub(super) fn yes_or_no(holds: bool) -> &'static str {
    if holds { "yes" } else { "no" }
}

/// As in "1 box" and "2 boxes".
pub(super) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
