//! The atlas stages: from a view to a place in the atlas for every visible pixel.

pub(crate) mod boxes;
pub(crate) mod charts;
pub(crate) mod order;
pub(crate) mod pack;
mod plan;
mod records;
mod scan;
#[cfg_attr(target_arch = "wasm32", expect(dead_code, reason = "most of it serves the command"))]
pub(crate) mod standalone;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
pub(crate) mod visibility;

pub(crate) use plan::*;
pub(crate) use records::*;
pub(crate) use scan::{scan, scan_set, zeroed_set};
