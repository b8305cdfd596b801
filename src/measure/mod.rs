//! Measures that take whole frames: one renderer against another, and the benchmark.

pub(crate) mod bench;
mod comparison;
pub(crate) mod route;

pub(crate) use comparison::Comparison;
