//! Running a view's machine without knowing which machine it is.

use std::convert::Infallible;
use std::io;
use std::ops::RangeInclusive;

use super::observation::Observed;
use super::outcome::{Ending, Outcome, outcome};
use super::replay::Replayed;
use super::{Replay, View, Witness};
use crate::scene::{Picture, SpaceScale, Story};
use crate::timeline::{
    self, Fold, Limit, Limits, Machine, Monitor, Player, Sample, Series, Space, Wake,
};

/// Takes a step's number, its story and the space after it.
pub type Listener<'a> = &'a mut dyn FnMut(u64, Story, Space) -> io::Result<()>;

pub trait Runner: Send {
    fn scale(&self) -> SpaceScale;
    /// See [`Subject::arrange`](timeline::Subject::arrange).
    /// Gives those that the program has no part for.
    fn arrange(&mut self, folds: &[Fold]) -> Vec<Fold>;
    fn run(&self, limits: Limits, monitor: &Monitor) -> Outcome;
    /// Runs, and hands over each [`View::finding`].
    fn report(
        &self,
        limits: Limits,
        monitor: &Monitor,
        reader: &mut dyn FnMut(&str) -> io::Result<()>,
    ) -> io::Result<Outcome>;
    fn trace(
        &self,
        limits: Limits,
        steps: RangeInclusive<u64>,
        listener: Listener,
    ) -> io::Result<Outcome>;
    fn into_player(self: Box<Self>, limits: Limits, wake: Wake) -> Player<Picture>;
    fn into_replay(self: Box<Self>, limits: Limits) -> Box<dyn Replay>;
    fn into_witness(self: Box<Self>, limits: Limits) -> Box<dyn Witness>;
}

fn last_outcome<V: View>(
    view: &V,
    machine: V::Machine,
    limit: Option<Limit>,
    highest: Sample,
) -> Outcome {
    let outcome = outcome(view, &machine, limit, highest);
    view.hand_back(machine, !matches!(outcome.ending, Ending::Unfinished));
    outcome
}

impl<V: View> Runner for V {
    fn scale(&self) -> SpaceScale {
        View::scale(self)
    }

    fn arrange(&mut self, folds: &[Fold]) -> Vec<Fold> {
        let unknown = folds.iter().filter(|fold| !self.knows(fold)).cloned().collect();
        timeline::Subject::arrange(self, folds);
        unknown
    }

    fn run(&self, limits: Limits, monitor: &Monitor) -> Outcome {
        let mut machine = self.start();
        let Ok((limit, highest)) =
            timeline::run_watched(&mut machine, limits, monitor, |_| Ok::<_, Infallible>(()));
        last_outcome(self, machine, limit, highest)
    }

    fn report(
        &self,
        limits: Limits,
        monitor: &Monitor,
        reader: &mut dyn FnMut(&str) -> io::Result<()>,
    ) -> io::Result<Outcome> {
        let mut machine = self.start();
        let (limit, highest) = timeline::run_watched(&mut machine, limits, monitor, |machine| {
            self.finding(machine).map_or(Ok(()), |finding| reader(&finding))
        })?;
        Ok(last_outcome(self, machine, limit, highest))
    }

    fn trace(
        &self,
        limits: Limits,
        steps: RangeInclusive<u64>,
        listener: Listener,
    ) -> io::Result<Outcome> {
        let mut machine = self.start();
        let mut series = Series::undivided();
        series.note(Sample::of(&machine));
        if steps.contains(&0) {
            listener(0, self.opening(&machine).story, machine.space())?;
        }
        while !machine.halted() && machine.steps() < *steps.end() {
            if let Some(limit) = limits.reached(&machine) {
                return Ok(last_outcome(self, machine, Some(limit), series.peak()));
            }
            if steps.contains(&(machine.steps() + 1)) {
                let story = self.step_and_tell(&mut machine);
                listener(machine.steps(), story, machine.space())?;
                series.note(Sample::of(&machine));
            } else {
                machine.advance(limits.next_check(&machine).min(steps.start() - 1), &mut series);
            }
        }
        Ok(last_outcome(self, machine, None, series.peak()))
    }

    fn into_player(self: Box<Self>, limits: Limits, wake: Wake) -> Player<Picture> {
        Player::spawn(*self, limits, wake)
    }

    fn into_replay(self: Box<Self>, limits: Limits) -> Box<dyn Replay> {
        Box::new(Replayed::new(*self, limits))
    }

    fn into_witness(self: Box<Self>, limits: Limits) -> Box<dyn Witness> {
        Box::new(Observed::new(*self, limits))
    }
}
