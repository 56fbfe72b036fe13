//! Running a view's machine without knowing which machine it is.

use std::convert::Infallible;
use std::io;
use std::ops::RangeInclusive;

use super::View;
use crate::scene::{Picture, SpaceScale, Story};
use crate::source::Diagnostic;
use crate::timeline::{self, Limit, Limits, Machine, Player, Space, Wake};

pub enum Ending {
    Value(String),
    Error(Diagnostic),
    Limit(Limit),
    /// A trace came to the end of its range first.
    Unfinished,
}

pub struct Outcome {
    pub ending: Ending,
    pub steps: u64,
    pub output: String,
    pub peak: String,
    pub figures: serde_json::Value,
}

/// Takes a step's number, its story and the space after it.
pub type Listener<'a> = &'a mut dyn FnMut(u64, Story, Space) -> io::Result<()>;

pub trait Runner {
    fn scale(&self) -> SpaceScale;
    fn run(&self, limits: Limits) -> Outcome;
    /// Runs, and also gives the highest point of the space plot.
    fn measure(&self, limits: Limits) -> (Outcome, u64);
    /// Runs, and hands over each [`View::finding`].
    fn report(
        &self,
        limits: Limits,
        reader: &mut dyn FnMut(&str) -> io::Result<()>,
    ) -> io::Result<Outcome>;
    fn trace(
        &self,
        limits: Limits,
        steps: RangeInclusive<u64>,
        listener: Listener,
    ) -> io::Result<Outcome>;
    fn into_player(self: Box<Self>, limits: Limits, wake: Wake) -> Player<Picture>;
}

fn outcome<V: View>(view: &V, machine: &V::Machine, limit: Option<Limit>) -> Outcome {
    let ending = match (view.result(machine), limit) {
        (Some(result), _) => result.map_or_else(Ending::Error, Ending::Value),
        (None, Some(limit)) => Ending::Limit(limit),
        (None, None) => Ending::Unfinished,
    };
    let figures = serde_json::to_value(view.figures(machine)).unwrap_or_default();
    Outcome {
        ending,
        steps: machine.steps(),
        output: view.output(machine),
        peak: view.peak(machine),
        figures,
    }
}

impl<V: View> Runner for V {
    fn scale(&self) -> SpaceScale {
        View::scale(self)
    }

    fn run(&self, limits: Limits) -> Outcome {
        let mut machine = self.start();
        let limit = timeline::run(&mut machine, limits).err();
        outcome(self, &machine, limit)
    }

    fn measure(&self, limits: Limits) -> (Outcome, u64) {
        let mut machine = self.start();
        let mut peak = machine.space().total();
        let Ok(limit) = timeline::run_watched(&mut machine, limits, |machine| {
            peak = peak.max(machine.space().total());
            Ok::<_, Infallible>(())
        });
        (outcome(self, &machine, limit), peak)
    }

    fn report(
        &self,
        limits: Limits,
        reader: &mut dyn FnMut(&str) -> io::Result<()>,
    ) -> io::Result<Outcome> {
        let mut machine = self.start();
        let limit = timeline::run_watched(&mut machine, limits, |machine| {
            self.finding(machine).map_or(Ok(()), |finding| reader(&finding))
        })?;
        Ok(outcome(self, &machine, limit))
    }

    fn trace(
        &self,
        limits: Limits,
        steps: RangeInclusive<u64>,
        listener: Listener,
    ) -> io::Result<Outcome> {
        let mut machine = self.start();
        if steps.contains(&0) {
            listener(0, self.opening(&machine).story, machine.space())?;
        }
        while !machine.halted() && machine.steps() < *steps.end() {
            if let Some(limit) = limits.reached(&machine) {
                return Ok(outcome(self, &machine, Some(limit)));
            }
            if steps.contains(&(machine.steps() + 1)) {
                let story = self.step_and_tell(&mut machine);
                listener(machine.steps(), story, machine.space())?;
            } else {
                machine.step();
            }
        }
        Ok(outcome(self, &machine, None))
    }

    fn into_player(self: Box<Self>, limits: Limits, wake: Wake) -> Player<Picture> {
        Player::spawn(*self, limits, wake)
    }
}
