//! What each exercise provides.

use serde::Serialize;

use crate::lab::random::Random;

pub(super) const LANES: u32 = 16;
/// The numbers of one case: those that it is given, and each lane's four answers with whether its loops ran out.
pub(super) const GIVEN: usize = 64;
pub(super) const ANSWERS: usize = 5 * LANES as usize;

#[derive(Serialize)]
pub(crate) struct Exercise {
    pub name: &'static str,
    pub title: &'static str,
    pub task: &'static str,
    pub starter: &'static str,
    /// The worked example and the step that explain it.
    pub lesson: (&'static str, &'static str),
    /// What the student writes.
    #[serde(skip)]
    pub(super) function: &'static str,
    /// WGSL that calls `FUNCTION` on the array `given`, and sets this `lane`'s `answer`. All lanes have the array `SHARED`.
    #[serde(skip)]
    pub(super) caller: &'static str,
    /// The titles of a case's columns: those that describe it, and those of the answers.
    #[serde(skip)]
    pub(super) shown: &'static [&'static str],
    #[serde(skip)]
    pub(super) asked: &'static [&'static str],
    /// Makes a case of a size from 1 to 16.
    #[serde(skip)]
    pub(super) case: fn(&mut Random, u32) -> Case,
    /// Draws some answers to what a case is given.
    #[serde(skip)]
    pub(super) figure: fn(&[f64], &[Vec<f64>]) -> String,
}

pub(super) struct Case {
    pub given: Vec<f64>,
    /// Both have a row for each lane that counts.
    pub shown: Vec<Vec<String>>,
    pub expected: Vec<Vec<f64>>,
}
