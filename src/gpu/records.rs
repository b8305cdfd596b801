//! Structs that Rust and WGSL share.

use glam::UVec3;

use super::shared_struct;
use crate::shaders::gpu::work::{LIST, ROW};

shared_struct! {
    /// How many items a list has.
    struct Count {
        /// The arguments of a dispatch with an invocation for each.
        groups: UVec3,
        total: u32,
    }
}

impl Count {
    pub fn of(total: u32) -> Self {
        let groups = total.div_ceil(LIST);
        Self { groups: UVec3::new(groups.min(ROW), groups.div_ceil(ROW), 1), total }
    }
}
