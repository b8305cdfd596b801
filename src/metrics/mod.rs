//! Measures of a frame. None of them counts toward its time.

pub(crate) mod bench;
pub(crate) mod census;
mod figures;
mod flip;

pub use figures::Figures;
pub(crate) use flip::Flip;
