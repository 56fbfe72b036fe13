//! One run, open at any step. A scout runs ahead once, leaving checkpoints and the space series;
//! a cursor replays from the checkpoints to wherever the user looks.

use std::time::{Duration, Instant};

use super::checkpoints::Checkpoints;
use super::{Fold, Inspection, Limit, Limits, Machine, Sample, Series, Space, Subject};
use crate::source::Diagnostic;

/// A replay that has taken this long leaves a foothold, once an eighth of that or less is left.
const LONG_REPLAY: Duration = Duration::from_millis(4);
const LAST_STRETCH: Duration = Duration::from_millis(1);

/// One step, pictured.
pub struct Frame<P> {
    pub step: u64,
    pub space: Space,
    pub on_breakpoint: bool,
    pub folds: Vec<Fold>,
    pub picture: P,
}

impl<P> Frame<P> {
    /// The machine stands just before `step`, or at the start if that is 0, and takes it.
    pub fn of_next_step<S: Subject<Picture = P>>(
        subject: &S,
        machine: &mut S::Machine,
        step: u64,
        inspection: Option<Inspection>,
    ) -> Self {
        let mut picture =
            if step == 0 { subject.opening(machine) } else { subject.step_and_picture(machine) };
        if let Some(wish) = inspection {
            subject.inspect(machine, wish, &mut picture);
        }
        Self { step, space: machine.space(), on_breakpoint: false, folds: subject.folds(), picture }
    }
}

/// Why the scout is not running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    Halted,
    Limit(Limit),
    Stopped,
}

/// How much of the run is known.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub steps: u64,
    pub pause: Option<Pause>,
    pub series: Series,
    pub warnings: Vec<Diagnostic>,
}

pub struct History<S: Subject> {
    pub(super) subject: S,
    /// Dropped once it halts, to give its memory back.
    scout: Option<S::Machine>,
    pub(super) cursor: S::Machine,
    pub(super) checkpoints: Checkpoints<S::Machine>,
    /// The time that the cursor has run since its last checkpoint.
    replayed: Duration,
    limits: Limits,
    progress: Progress,
}

impl<S: Subject> History<S> {
    pub fn new(subject: S, limits: Limits, checkpoint_budget: u64) -> Self {
        let mut scout = subject.start();
        let progress =
            Progress { series: Series::starting_with(Sample::of(&scout)), ..Progress::default() };
        let checkpoints = Checkpoints::new(&mut scout, checkpoint_budget);
        Self {
            cursor: subject.start(),
            subject,
            scout: Some(scout),
            checkpoints,
            replayed: Duration::ZERO,
            limits,
            progress,
        }
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    pub fn exploring(&self) -> bool {
        self.progress.pause.is_none()
    }

    /// Lets the scout take up to `steps` more steps.
    pub fn explore(&mut self, steps: u64) {
        let Progress { steps: known, pause, series, warnings } = &mut self.progress;
        let Some(scout) = self.scout.as_mut().filter(|_| pause.is_none()) else { return };
        let until = known.saturating_add(steps);
        *pause = loop {
            if scout.halted() {
                break Some(Pause::Halted);
            } else if let Some(limit) = self.limits.reached(scout) {
                break Some(Pause::Limit(limit));
            } else if scout.steps() == until {
                break None;
            }
            let started = Instant::now();
            scout.advance(self.limits.next_check(scout).min(until), series);
            self.checkpoints.offer(scout, started.elapsed());
        };
        (*known, *warnings) = (scout.steps(), self.subject.warnings(scout));
        if scout.halted() {
            self.scout = None;
        }
    }

    /// Explores it all, with a checkpoint every so many steps however fast they are.
    #[cfg(test)]
    pub fn explore_densely(&mut self, steps: u64) {
        while self.exploring() {
            self.explore(steps);
            if let Some(scout) = &mut self.scout {
                self.checkpoints.offer(scout, Duration::from_secs(1));
            }
        }
    }

    pub fn stop(&mut self) {
        self.progress.pause.get_or_insert(Pause::Stopped);
    }

    /// Resumes the scout, doubling the limit that held it.
    pub fn go_on(&mut self) {
        let doubled = |limit: u64| limit.saturating_mul(2).max(1);
        match self.progress.pause {
            None | Some(Pause::Halted | Pause::Limit(Limit::Output)) => return,
            Some(Pause::Stopped) => {}
            Some(Pause::Limit(Limit::Steps)) => self.limits.steps = doubled(self.limits.steps),
            Some(Pause::Limit(Limit::Memory)) => self.limits.bytes = doubled(self.limits.bytes),
        }
        self.progress.pause = None;
    }

    /// The machine after `step` steps, or after the last known one.
    pub fn seek(&mut self, step: u64) -> &S::Machine {
        let step = step.min(self.progress.steps);
        let (saved_at, checkpoint) = self.checkpoints.before(step);
        if !(saved_at..=step).contains(&self.cursor.steps()) {
            self.cursor.restore(checkpoint);
            self.replayed = Duration::ZERO;
        }
        while self.cursor.steps() < step {
            self.replay_towards(step);
        }
        &self.cursor
    }

    fn replay_towards(&mut self, step: u64) {
        let (from, started) = (self.cursor.steps(), Instant::now());
        // By halves, so that some stop is close to the goal but not on it.
        let stride =
            if self.replayed < LONG_REPLAY { step - from } else { (step - from).div_ceil(2) };
        self.cursor.advance(from + stride.min(S::Machine::STRIDE), &mut Series::unrecorded());
        let (took, reached) = (started.elapsed(), self.cursor.steps());
        let left = took.as_secs_f64() * (step - reached) as f64 / (reached - from) as f64;
        self.replayed += took;
        if self.replayed >= LONG_REPLAY && left <= LAST_STRETCH.max(self.replayed / 8).as_secs_f64()
        {
            self.checkpoints.leave_foothold(&mut self.cursor);
            self.replayed = Duration::ZERO;
        }
    }

    /// Pictures a known step, and leaves the cursor on it.
    pub fn frame(&mut self, step: u64, inspection: Option<Inspection>) -> Frame<S::Picture> {
        self.seek(step.saturating_sub(1));
        Frame::of_next_step(&self.subject, &mut self.cursor, step, inspection)
    }

    pub fn picture(&mut self, step: u64) -> S::Picture {
        self.frame(step, None).picture
    }
}
