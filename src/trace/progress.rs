//! How far a view's light has settled, and what the next frame adds to it. No count is read back for this.

use super::records::TraceStep;
use crate::settings::{Cached, Effective};

/// An invocation follows its paths one after another, and must end soon.
const MOST_PATHS_A_FRAME: u32 = 16;
/// The most paths that light counts for once it is reprojected, which blurs it a little each time.
const MOVED_HISTORY: f32 = 128.0;
/// The same for the sun's shadow, which has sharp edges and little noise, and for reflections, which follow the eye.
const MOVED_SHARP_HISTORY: f32 = 4.0;
/// While the scene moves, light is kept for about this many frames.
const ANIMATED_FRAMES: f32 = 3.0;
/// In seconds. After a longer jump nothing is kept.
const LONGEST_TIME_STEP: f32 = 0.3;

/// What has happened since the last frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Change {
    /// Every sample is where it was.
    Nothing,
    View,
    Pose,
    /// Or anything else after which the last frame is of no use.
    Light,
}

impl Change {
    /// `same_samples` tells whether the view and the recipe are the same.
    pub fn between(last: &Effective, now: &Effective, same_samples: bool) -> Self {
        let time_step = (now.time - last.time).abs();
        if !now.keeps(Cached::TracedLight, last) || time_step > LONGEST_TIME_STEP {
            Self::Light
        } else if time_step > 0.0 {
            Self::Pose
        } else if same_samples {
            Self::Nothing
        } else {
            Self::View
        }
    }
}

/// As of the end of a frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress {
    pub change: Change,
    pub(super) step: TraceStep,
    /// For each sample, since the last change.
    paths: f32,
    /// The share of the paths that were left that this frame has followed.
    pub(super) share_of_rest: f32,
    wanted_paths: f32,
    frames: u32,
}

impl Progress {
    /// For a frame with about this many `samples`. It takes no more paths than `path_budget`: where that is less than
    /// one for each sample, they take turns.
    pub fn after(last: Option<&Self>, change: Change, seed: u16, samples: f32, settings: &Effective) -> Self {
        let last = last.filter(|_| change != Change::Light);
        let before = last.filter(|_| change == Change::Nothing).map_or(0.0, |last| last.paths);
        let (share, wanted_paths) = (settings.path_budget as f32 / samples.max(1.0), settings.paths as f32);
        let paths = (share as u32).clamp(1, MOST_PATHS_A_FRAME).min((wanted_paths - before).ceil() as u32);
        // A power of two, so that its shares of a path add up exactly.
        let stride = (share.recip().ceil() as u32).next_power_of_two();
        let frames = last.map_or(0, |last| last.frames.wrapping_add(1));
        let new_seed = frames.wrapping_add(u32::from(seed) << 16);
        let seed = last.filter(|_| change == Change::Nothing).map_or(new_seed, |last| last.step.seed);
        let sharp_history = before.ceil() + MOVED_SHARP_HISTORY;
        let step =
            TraceStep { paths, stride, phase: frames % stride, seed, sharp_history, ..TraceStep::default() };
        let added = paths as f32 / stride as f32;
        let share_of_rest = if before + added < wanted_paths { added / (wanted_paths - before) } else { 1.0 };
        Self { change, step, paths: before + added, share_of_rest, wanted_paths, frames }
    }

    /// From 0 to 1.
    pub fn settled(&self) -> f32 {
        (self.paths / self.wanted_paths).min(1.0)
    }

    /// The most paths that the last frame's light counts for once it is reprojected.
    pub(super) fn history_limit(&self) -> f32 {
        match self.change {
            Change::Pose => ANIMATED_FRAMES * self.step.paths as f32 / self.step.stride as f32,
            _ => MOVED_HISTORY,
        }
    }
}
