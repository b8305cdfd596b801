//! Plain CPU twins of the atlas stages. They exist for the tests to check the shaders against.

pub(crate) mod boxes;
pub(crate) mod charts;
pub(crate) mod order;
pub(crate) mod pack;
pub(crate) mod visibility;
