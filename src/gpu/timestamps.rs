//! The queries that a recording's passes write their times to.

/// The parts of a frame that are timed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Visibility,
    Charts,
    Boxes,
    Order,
    Pack,
    Shade,
    Resolve,
}

pub(super) const MAX_PASSES: u32 = 512;

pub(super) struct Timestamps {
    pub queries: wgpu::QuerySet,
    pub stage: Stage,
    /// What each pass so far is charged to.
    pub passes: Vec<Stage>,
}

impl Timestamps {
    /// The first of two queries for a new pass.
    pub fn next_pass(&mut self) -> Option<(&wgpu::QuerySet, u32)> {
        let index = Some(self.passes.len() as u32).filter(|index| *index < MAX_PASSES)?;
        self.passes.push(self.stage);
        Some((&self.queries, 2 * index))
    }
}
