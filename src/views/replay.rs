//! Pictures of a run at any steps, made on the caller's own thread.
//!
//! There is one machine, so a replay takes no more memory than the run itself. Going back starts
//! again from the last state that was small enough to save.

use std::time::Instant;

use super::outcome::outcome;
use super::{Outcome, View};
use crate::scene::Picture;
use crate::timeline::{
    Checkpoints, Frame, Inspection, Limits, Machine, Monitor, Pause, Progress, Sample, Series,
};

const CHECKPOINT_BUDGET: u64 = 8 << 20;

pub trait Replay {
    /// Runs up to `step`, unless the run ends, meets a limit or is cancelled first.
    fn reach(&mut self, step: u64, monitor: &Monitor) -> &Progress;
    /// Of a step that has been reached.
    fn frame(&mut self, step: u64, inspection: Option<Inspection>) -> Frame<Picture>;
    /// How the run stands at the last frame.
    fn outcome(&self) -> Outcome;
}

pub struct Replayed<V: View> {
    view: V,
    machine: V::Machine,
    checkpoints: Checkpoints<V::Machine>,
    limits: Limits,
    progress: Progress,
}

impl<V: View> Replayed<V> {
    pub fn new(view: V, limits: Limits) -> Self {
        let mut machine = view.start();
        let series = Series::starting_with(Sample::of(&machine));
        let checkpoints = Checkpoints::new(&mut machine, CHECKPOINT_BUDGET);
        let progress = Progress { series, ..Progress::default() };
        Self { view, machine, checkpoints, limits, progress }
    }

    fn seek(&mut self, step: u64) {
        let (saved_at, checkpoint) = self.checkpoints.before(step);
        if !(saved_at..=step).contains(&self.machine.steps()) {
            self.machine.restore(checkpoint);
        }
        while self.machine.steps() < step {
            let until = step.min(self.machine.steps() + V::Machine::STRIDE);
            self.machine.advance(until, &mut Series::unrecorded());
        }
    }
}

impl<V: View> Replay for Replayed<V> {
    fn reach(&mut self, step: u64, monitor: &Monitor) -> &Progress {
        while self.progress.pause.is_none()
            && self.progress.steps < step
            && monitor.lets_go_on(self.progress.steps)
        {
            self.seek(self.progress.steps);
            let (machine, started) = (&mut self.machine, Instant::now());
            if !machine.halted() && self.limits.reached(machine).is_none() {
                machine
                    .advance(self.limits.next_check(machine).min(step), &mut self.progress.series);
            }
            if machine.bytes() <= CHECKPOINT_BUDGET {
                self.checkpoints.offer(machine, started.elapsed());
            }
            self.progress.steps = machine.steps();
            self.progress.pause = match machine.halted() {
                true => Some(Pause::Halted),
                false => self.limits.reached(machine).map(Pause::Limit),
            };
        }
        &self.progress
    }

    fn frame(&mut self, step: u64, inspection: Option<Inspection>) -> Frame<Picture> {
        self.seek(step.saturating_sub(1));
        Frame::of_next_step(&self.view, &mut self.machine, step, inspection)
    }

    fn outcome(&self) -> Outcome {
        let step = self.machine.steps();
        let limit = match self.progress.pause {
            Some(Pause::Limit(limit)) if step == self.progress.steps => Some(limit),
            _ => None,
        };
        outcome(&self.view, &self.machine, limit, self.progress.series.highest(0, step))
    }
}
