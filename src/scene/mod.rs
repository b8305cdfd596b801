//! glTF in, one flat [`Scene`] out.

mod model;

pub use model::Scene;
pub(crate) use model::*;
