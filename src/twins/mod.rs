//! Plain CPU twins of the atlas stages. They check the shaders and explain them in the lab, and never stand in for them.
//!
//! They import nothing of the GPU's, so that the lab's small wasm module can hold them. The twin of stage 1 needs a scene,
//! and is in `check`.

pub(crate) mod boxes;
pub(crate) mod charts;
pub(crate) mod order;
pub(crate) mod pack;
