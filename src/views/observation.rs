//! What a run does that another could do otherwise.

use super::View;
use crate::timeline::{Limits, Machine, Monitor};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Observation {
    /// With the number of the record that has the cell, unless the store has it.
    Found {
        name: String,
        value: String,
        record: Option<u64>,
    },
    Missed {
        name: String,
    },
    /// On the wire of a named definition.
    Message {
        subject: String,
        said: String,
    },
    Choice(String),
    Failure,
    Solution,
    Output(String),
    Result(String),
    Error(String),
}

/// A run, as the observations that it makes.
pub trait Witness: Send {
    /// With its step. `None` after the last, at a limit, or once the monitor is cancelled.
    fn next(&mut self, monitor: &Monitor) -> Option<(u64, Observation)>;
}

pub struct Observed<V: View> {
    view: V,
    /// `None` once its result has been told.
    machine: Option<V::Machine>,
    limits: Limits,
}

impl<V: View> Observed<V> {
    pub fn new(view: V, limits: Limits) -> Self {
        Self { machine: Some(view.start()), view, limits }
    }
}

impl<V: View> Witness for Observed<V> {
    fn next(&mut self, monitor: &Monitor) -> Option<(u64, Observation)> {
        let machine = self.machine.as_mut()?;
        while !machine.halted() {
            if self.limits.reached(machine).is_some() || !monitor.lets_go_on(machine.steps()) {
                return None;
            }
            if let Some(observation) = self.view.step_and_observe(machine) {
                return Some((machine.steps(), observation));
            }
        }
        let machine = self.machine.take()?;
        let ending = self.view.result(&machine)?;
        Some((
            machine.steps(),
            ending.map_or_else(|error| Observation::Error(error.message), Observation::Result),
        ))
    }
}
