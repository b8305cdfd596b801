//! One progress bar on standard error. Unless that is a terminal, nothing is drawn.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const TICKS: u64 = 1000;
/// How many steps are to come is not known, so each takes this share of the bar that is left.
const STEP_SHARE: f32 = 1.0 / 3.0;

/// It is erased when it is dropped, so drop it before printing anything.
pub(super) struct Progress(ProgressBar);

impl Progress {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("[{bar:30}] {elapsed:>3} {wide_msg}").expect("is valid");
        let bar = ProgressBar::new(TICKS).with_style(style.progress_chars("=> "));
        Self(bar.with_finish(ProgressFinish::AndClear))
    }

    /// `share` is that of all the work.
    pub fn show(&self, doing: &str, share: f32) {
        self.0.update(|bar| bar.set_pos((share * TICKS as f32) as u64));
        self.0.set_message(doing.to_owned());
    }
}

/// Turns the shares of successive steps, which each start from 0, into one share that only grows.
#[derive(Default)]
pub(super) struct Steps {
    current: String,
    start: f32,
    end: f32,
    reached: f32,
}

impl Steps {
    pub fn overall(&mut self, step: &str, share: f32) -> f32 {
        if self.current != step {
            self.current = step.to_owned();
            (self.start, self.end) = (self.end, self.end + STEP_SHARE * (1.0 - self.end));
        }
        self.reached = self.reached.max(self.start + share * (self.end - self.start));
        self.reached
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_that_come_again_do_not_move_the_bar_back() {
        let mut steps = Steps::default();
        let reports =
            [("pack", 0.0), ("pack", 0.5), ("shade", 0.0), ("shade", 0.9), ("pack", 0.0), ("pack", 1.0)];
        let shares = reports.map(|(step, share)| steps.overall(step, share));
        assert!(shares.is_sorted_by(|a, b| a < b) && shares[0] == 0.0 && shares[5] < 1.0, "{shares:?}");
    }
}
