//! What the timeline asks of a machine, and of the view that tells its story.

use super::Ledger;

/// Memory is compared with its limit at every multiple of this many steps.
const MEMORY_CHECK_INTERVAL: u64 = 1024;

/// The space in use, in the machine's own unit, split into parts that its view names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Space(pub [u64; 3]);

impl Space {
    pub fn total(self) -> u64 {
        self.0.iter().sum()
    }
}

/// Deterministic plain data. It does no I/O and no native recursion on the user's data.
pub trait Machine: Send + 'static {
    type Checkpoint: Send + 'static;

    /// Takes one step. Never called on a machine that has halted.
    fn step(&mut self);
    fn steps(&self) -> u64;
    /// With a result or with an error.
    fn halted(&self) -> bool;
    fn space(&self) -> Space;
    /// The real memory that the state takes.
    fn bytes(&self) -> u64;
    /// Saves the state, entering in `ledger` whatever memory that takes.
    fn checkpoint(&mut self, ledger: &Ledger) -> Self::Checkpoint;
    fn restore(&mut self, checkpoint: &Self::Checkpoint);
}

/// Where the last step happened: what motions and breakpoints go by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    /// `None` before the first step.
    pub line: Option<u32>,
    /// The keys of the parts of the picture that the step reached.
    pub elements: [Option<u64>; 2],
    /// The nesting that "over" and "out" refer to.
    pub depth: u64,
    /// Whether coarse stepping stops here.
    pub coarse: bool,
}

/// A program ready to run, and the way to picture its machine.
pub trait Subject: Send + 'static {
    type Machine: Machine;
    type Picture: Send + 'static;

    fn start(&self) -> Self::Machine;
    fn mark(&self, machine: &Self::Machine) -> Mark;
    /// The picture of a machine that has taken no step.
    fn opening(&self, machine: &Self::Machine) -> Self::Picture;
    /// Takes one step and pictures it. Seeing both sides of the step here is what spares the
    /// machine from keeping any account of its steps.
    fn step_and_picture(&self, machine: &mut Self::Machine) -> Self::Picture;
    /// Opens or closes the part of the picture that has this key.
    fn toggle(&mut self, _key: u64) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub steps: u64,
    pub bytes: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    Memory,
}

impl Limits {
    /// The limit that forbids another step, if any.
    pub fn reached(self, machine: &impl Machine) -> Option<Limit> {
        let steps = machine.steps();
        if steps >= self.steps {
            Some(Limit::Steps)
        } else if steps.is_multiple_of(MEMORY_CHECK_INTERVAL) && machine.bytes() > self.bytes {
            Some(Limit::Memory)
        } else {
            None
        }
    }
}

/// Runs a machine until it halts, recording nothing.
pub fn run(machine: &mut impl Machine, limits: Limits) -> Result<(), Limit> {
    let Ok(limit) = run_watched(machine, limits, |_| Ok::<_, std::convert::Infallible>(()));
    limit.map_or(Ok(()), Err)
}

/// Shows the machine to `watcher` after each step. Gives the limit that stopped it, if one did.
pub fn run_watched<M: Machine, E>(
    machine: &mut M,
    limits: Limits,
    mut watcher: impl FnMut(&M) -> Result<(), E>,
) -> Result<Option<Limit>, E> {
    while !machine.halted() {
        if let Some(limit) = limits.reached(machine) {
            return Ok(Some(limit));
        }
        machine.step();
        watcher(machine)?;
    }
    Ok(None)
}
