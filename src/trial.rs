//! One measurement of the suite: what it asks of a GPU, and what that answers.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// A first frame, which makes the buffers or a headbox's atlas, and then the frames that are timed.
#[derive(Deserialize, Serialize)]
pub(crate) struct Trial {
    pub settings: BTreeMap<String, String>,
    pub repeats: u32,
    /// Whether to wait for the first frame. Without timestamps, the clock would otherwise count it too.
    pub times_first: bool,
    pub measures_error: bool,
}

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub(crate) struct Sample {
    /// The mean of the frames that are timed.
    pub ms: f64,
    /// Of their charts, boxes, order and pack. `None` without timestamps.
    pub atlasing_ms: Option<f64>,
    pub first_ms: Option<f64>,
    /// Against forward rendering.
    pub flip: Option<f64>,
}
