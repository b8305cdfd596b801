//! The stages that `tight` has in place of the paper's. `docs/tight.md` gives the reasons.

pub(crate) mod boxes;
pub(crate) mod fold;
mod records;

pub(crate) type Cells = crate::shaders::tight::cells::Bindings;
