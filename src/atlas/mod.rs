//! The paper's five stages: from a view to a place in the atlas for every chart. Each is a function that takes
//! the outputs of those before it, and has a shader of the same name under `shaders/atlas`.

pub(crate) mod boxes;
pub(crate) mod charts;
mod geometry;
pub(crate) mod order;
pub(crate) mod pack;
mod plan;
mod records;
pub(crate) mod scan;
pub(crate) mod visibility;

pub(crate) use boxes::Boxes;
pub(crate) use charts::Charts;
pub(crate) use geometry::{BLEND_LAYERS, DRAW_BUFFER, Geometry};
pub(crate) use order::Ordered;
pub(crate) use pack::Placed;
pub(crate) use plan::{BOX_CAPACITY, Plan};
pub(crate) use records::*;
pub(crate) use visibility::{KeyViews, Pixels, Visible};

pub(crate) use crate::shaders::atlas::grid::UNIT_SCALE;
