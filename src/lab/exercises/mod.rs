//! Exercises in WGSL. The page runs a student's function on the GPU, on seeded cases, and this marks it against the twins.
//!
//! Each case is one workgroup of 16 lanes. It reads its numbers from one buffer and writes its answers to another.

mod bound;
mod case;
mod find;
mod fold;
mod push;
mod scan;

use serde::Serialize;

use super::lesson::{Table, decimal};
use super::random::Random;
use crate::error::{Error, Result};
use crate::wgsl_guard::{Fault, Prepared};
use case::{ANSWERS, Case, Exercise, GIVEN, LANES};

pub(crate) const ALL: [&Exercise; 5] =
    [&find::EXERCISE, &bound::EXERCISE, &scan::EXERCISE, &fold::EXERCISE, &push::EXERCISE];
const CASES: u32 = 64;
const MOST_CODE_BYTES: usize = 1 << 16;
/// Single precision is far closer than this, and a wrong formula far further off.
const TOLERANCE: f64 = 1e-3;

pub(crate) fn named(name: &str) -> Result<&'static Exercise> {
    ALL.into_iter().find(|exercise| exercise.name == name).ok_or_else(|| {
        Error::new(format!(
            "There is no exercise \"{name:.40}\". Use one of {}.",
            ALL.map(|exercise| exercise.name).join(", ")
        ))
    })
}

/// What the GPU needs to run a student's code.
#[derive(Serialize)]
pub(crate) struct Program {
    /// The first is only compiled: its messages have the student's own names. The second is safe to run.
    pub shaders: [String; 2],
    pub workgroups: u32,
    pub given: Vec<f64>,
    pub answer_count: usize,
}

#[derive(Serialize)]
pub(crate) struct Verdict {
    pub passed: bool,
    pub message: String,
    /// Of the smallest case that fails.
    pub failure: Option<Failure>,
}

#[derive(Serialize)]
pub(crate) struct Failure {
    /// With the right answers. The student's follow in `answers`, a row at a time.
    pub table: Table,
    pub answers: Vec<Vec<String>>,
    /// Of the student's answers, and of the right ones.
    pub figures: [String; 2],
}

impl Exercise {
    /// They grow, so that the first one that fails is the smallest.
    fn cases(&self, seed: &str) -> Vec<Case> {
        let random = &mut Random::new(&format!("{} {seed}", self.name));
        (0..CASES).map(|index| (self.case)(random, 1 + index * LANES / CASES)).collect()
    }

    pub fn program(&self, code: &str, seed: &str) -> Result<Program> {
        if code.len() > MOST_CODE_BYTES {
            return Err(Error::new(format!(
                "The code is over {MOST_CODE_BYTES} bytes. Shorten it, and run it again."
            )));
        }
        let prepared = Prepared::new(code)?;
        let Prepared { plain, guarded, prefix, ran_out, .. } = &prepared;
        let shaders =
            [(plain, self.function.to_owned(), "false"), (guarded, prepared.renamed(self.function), ran_out)]
                .map(|(wgsl, function, ran_out)| {
                    let body = self
                        .caller
                        .replace("FUNCTION", &function)
                        .replace("SHARED", &format!("{prefix}shared"));
                    format!(
                        "{wgsl}
@group(0) @binding(0) var<storage> {prefix}given: array<array<f32, {GIVEN}>>;
@group(0) @binding(1) var<storage, read_write> {prefix}answers: array<array<f32, {ANSWERS}>>;
var<workgroup> {prefix}shared: array<u32, {LANES}>;
@compute @workgroup_size({LANES})
fn {prefix}run(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {{
    var given = {prefix}given[group.x];
    var answer = vec4f();
    {body}
    for (var part = 0u; part < 4u; part++) {{ {prefix}answers[group.x][5u * lane + part] = answer[part]; }}
    {prefix}answers[group.x][5u * lane + 4u] = f32({ran_out});
}}
"
                    )
                });
        let given = self
            .cases(seed)
            .into_iter()
            .flat_map(|case| case.given.into_iter().chain(std::iter::repeat(0.0)).take(GIVEN))
            .collect();
        Ok(Program { shaders, workgroups: CASES, given, answer_count: CASES as usize * ANSWERS })
    }

    /// From what a compiler says of one of the program's shaders.
    pub fn error(&self, code: &str, message: &str, line: Option<usize>) -> Error {
        Fault::of_compiler(code, self.signature(), message, line).into()
    }

    fn signature(&self) -> &str {
        let line = self.starter.lines().find(|line| line.starts_with("fn ")).unwrap_or_default();
        line.trim_end_matches(" {")
    }

    /// `answers` are what the program has written.
    pub fn mark(&self, seed: &str, answers: &[f32]) -> Verdict {
        let mut failures = Vec::new();
        for (index, case) in self.cases(seed).into_iter().enumerate() {
            let lanes = answers.get(index * ANSWERS..).unwrap_or_default().as_chunks::<5>().0;
            let lanes = &lanes[..case.expected.len().min(lanes.len())];
            let found = Vec::from_iter(
                lanes
                    .iter()
                    .map(|lane| Vec::from_iter(lane[..self.asked.len()].iter().copied().map(f64::from))),
            );
            let ran_out = lanes.iter().any(|lane| lane[4] != 0.0);
            let is_right = found.len() == case.expected.len()
                && found
                    .concat()
                    .iter()
                    .zip(case.expected.concat())
                    .all(|(found, expected)| (found - expected).abs() < TOLERANCE);
            if ran_out || !is_right {
                failures.push((case, found, ran_out));
            }
        }
        let Some((case, found, ran_out)) = failures.first() else {
            return Verdict { passed: true, message: format!("It passes all {CASES} cases."), failure: None };
        };
        let cause = if *ran_out {
            "On the smallest of them, a loop did not end and was stopped. Check its condition."
        } else {
            "This is the smallest of them."
        };
        let spelled = |rows: &[Vec<f64>]| {
            Vec::from_iter(rows.iter().map(|row| Vec::from_iter(row.iter().copied().map(decimal))))
        };
        let rows = case
            .shown
            .iter()
            .zip(spelled(&case.expected))
            .map(|(shown, expected)| [shown.clone(), expected].concat());
        // A wild answer is still drawn, outside the right one.
        let tame = Vec::from_iter(found.iter().map(|row| {
            Vec::from_iter(
                row.iter().map(|&value| if value.is_nan() { 0.0 } else { value.clamp(-200.0, 200.0) }),
            )
        }));
        let failure = Failure {
            table: Table::new(self.shown, self.asked, rows),
            answers: spelled(found),
            figures: [&tame, &case.expected].map(|answers| (self.figure)(&case.given, answers)),
        };
        Verdict {
            passed: false,
            message: format!("It fails {} of {CASES} cases. {cause}", failures.len()),
            failure: Some(failure),
        }
    }
}
