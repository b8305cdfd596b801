//! The suite: does an atlas pay on this scene and this device? `docs/suite.md` explains it.
//!
//! This decides what is measured and what the figures mean, and touches no GPU. The command and `suite.html` carry out
//! its tasks with `measure::trials`.

pub(crate) mod comparing;
pub(crate) mod link;
pub(crate) mod markdown;
mod plan;
pub(crate) mod result;
pub(crate) mod run;
mod statistics;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod verdict;
