//! Measures of a frame. None of them counts toward its time.

pub(crate) mod census;
mod counts;
mod figures;
pub(crate) mod flip;
mod records;

pub(crate) use counts::AtlasCounts;
pub use figures::Figures;
