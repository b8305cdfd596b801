//! The lab: each stage on numbers small enough to check by hand, and exercises that mark themselves.
//!
//! Every number comes from the twins. `src/bin/fastatlas-lab.rs` offers this to `lab.html`, and `fastatlas pack` uses its
//! account of the packer.

mod bounding;
mod box_input;
pub(crate) mod exercises;
pub(crate) mod layout_figure;
mod lesson;
mod ordering;
mod packer;
pub(crate) mod packing;
mod random;
mod svg;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod union_find;

use serde::Deserialize;

use crate::error::{Error, Result};
use lesson::{Example, Lesson};
use random::Random;

/// Far more than the most boxes take.
const MOST_INPUT_BYTES: usize = 1 << 20;

/// What a link to a worked example holds, as it is spelled there. An empty value is the default.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Request {
    pub example: String,
    pub step: String,
    /// Without one, the `seed` makes an input.
    pub input: String,
    pub seed: String,
    /// These four are the packer's. The `candidate` to follow is counted from 1, and is the winner by default.
    pub atlas: String,
    pub scales: String,
    pub rate: String,
    pub candidate: String,
}

impl Request {
    /// The given input, or else the seed's, or else the example's usual one.
    fn input_or(&self, usual: &str, seeded: impl FnOnce(&mut Random) -> String) -> String {
        match (self.input.trim(), self.seed.trim()) {
            ("", "") => usual.to_owned(),
            ("", seed) => seeded(&mut Random::new(seed)),
            _ => self.input.clone(),
        }
    }
}

pub(crate) fn lesson(request: &Request) -> Result<Lesson> {
    if request.input.len() > MOST_INPUT_BYTES {
        return Err(Error::new("The input is over 1 MiB. Give a smaller one."));
    }
    let (input, example): (String, Box<dyn Example>) = match request.example.as_str() {
        "charts" => {
            let input = request.input_or(union_find::USUAL, union_find::seeded);
            (input.clone(), Box::new(union_find::Mesh::parse(&input)?))
        }
        "box" => {
            let input = request.input_or(bounding::USUAL, bounding::seeded);
            (input.clone(), Box::new(bounding::Triangle::parse(&input)?))
        }
        "order" => {
            let input = request.input_or(ordering::USUAL, ordering::seeded);
            (input.clone(), Box::new(ordering::Boxes::parse(&input)?))
        }
        "pack" => {
            let input = request.input_or(packer::USUAL, packer::seeded);
            (input.clone(), Box::new(packer::Packer::parse(&input, request)?))
        }
        other => {
            return Err(Error::new(format!(
                "There is no example \"{other:.40}\". Use charts, box, order or pack."
            )));
        }
    };
    Lesson::new(input, example.as_ref(), &request.step)
}
