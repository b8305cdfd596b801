//! Measures that take whole frames: one renderer against another, the benchmark, and the suite's trials.

pub(crate) mod bench;
mod comparison;
pub(crate) mod route;
pub(crate) mod trials;

pub(crate) use comparison::Comparison;
