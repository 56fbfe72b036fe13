//! Pictures of a run at any steps, made on the caller's own thread.

use super::runner::outcome;
use super::{Outcome, View};
use crate::scene::Picture;
use crate::timeline::{Frame, History, Inspection, Machine, Monitor, Pause, Progress};

const SLICE: u64 = 1 << 16;

pub trait Reel {
    /// Runs up to `step`, unless the run ends, meets a limit or is cancelled first.
    fn reach(&mut self, step: u64, monitor: &Monitor) -> &Progress;
    /// Of a step that has been reached.
    fn frame(&mut self, step: u64, inspection: Option<Inspection>) -> Frame<Picture>;
    /// How the run stands at the last frame.
    fn outcome(&self) -> Outcome;
}

impl<V: View> Reel for History<V> {
    fn reach(&mut self, step: u64, monitor: &Monitor) -> &Progress {
        while self.exploring()
            && self.progress().steps < step
            && monitor.lets_go_on(self.progress().steps)
        {
            self.explore(SLICE.min(step - self.progress().steps));
        }
        self.progress()
    }

    fn frame(&mut self, step: u64, inspection: Option<Inspection>) -> Frame<Picture> {
        History::frame(self, step, inspection)
    }

    fn outcome(&self) -> Outcome {
        let (progress, step) = (self.progress(), self.cursor().steps());
        let limit = match progress.pause {
            Some(Pause::Limit(limit)) if step == progress.steps => Some(limit),
            _ => None,
        };
        outcome(self.subject(), self.cursor(), limit, progress.series.highest(0, step))
    }
}
