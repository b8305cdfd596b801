//! Plain CPU twins of the atlas stages. They exist to check the shaders against, and never stand in for them.

pub(crate) mod boxes;
pub(crate) mod charts;
pub(crate) mod order;
pub(crate) mod pack;
pub(crate) mod visibility;
