//! What the timeline asks of a machine, and of the view that tells its story.

use serde::{Deserialize, Serialize};

use super::{Ledger, Monitor, Sample, Series};
use crate::source::Diagnostic;

/// No run may write more bytes than this, since its output is kept whole.
pub const MOST_OUTPUT: u64 = 32 << 20;

/// The space in use, in the machine's own unit, split into parts that its view names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Space(pub [u64; 4]);

impl Space {
    pub fn total(self) -> u64 {
        self.0.iter().sum()
    }
}

/// Deterministic plain data. It does no I/O and no native recursion on the user's data.
pub trait Machine: Send + 'static {
    type Checkpoint: Send + 'static;
    /// The most steps to ask of one [`Self::advance`]. Memory and cancelling are looked at between.
    const STRIDE: u64 = 1024;

    /// Takes one step. Never called on a machine that has halted.
    fn step(&mut self);
    /// Takes the steps up to `until`, and notes their space. It may stop sooner, but not before one
    /// step. The state that it stops in, and the series, are those that single steps reach.
    fn advance(&mut self, until: u64, series: &mut Series);
    fn steps(&self) -> u64;
    /// With a result or with an error.
    fn halted(&self) -> bool;
    fn space(&self) -> Space;
    /// The real memory that the state takes.
    fn bytes(&self) -> u64;
    /// The bytes of output so far.
    fn written(&self) -> u64 {
        0
    }
    /// Saves the state, entering in `ledger` whatever memory that takes.
    fn checkpoint(&mut self, ledger: &Ledger) -> Self::Checkpoint;
    fn restore(&mut self, checkpoint: &Self::Checkpoint);
}

/// Names one way in which a picture differs from its usual form. Lessons store these names, so
/// each keeps its meaning in every later version.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Fold(pub String);

impl Fold {
    /// A complaint about folds that name nothing.
    pub fn unknown(folds: &[Self]) -> Option<String> {
        let names: Vec<_> = folds.iter().map(|fold| format!("`{}`", fold.0)).collect();
        (!names.is_empty()).then(|| format!("this picture has no fold {}", names.join(" or ")))
    }

    pub fn is_among(name: &str, folds: &[Self]) -> bool {
        folds.iter().any(|fold| fold.0 == name)
    }
}

/// A wish to know who holds the space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Inspection {
    /// The key of the part of the picture to explain.
    pub selected: Option<u64>,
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
    /// Whether there may be steps that stepping [passes over](Self::passes_over).
    fn may_pass_over(&self) -> bool {
        false
    }
    fn passes_over(&self, _machine: &Self::Machine) -> bool {
        false
    }
    /// The picture of a machine that has taken no step.
    fn opening(&self, machine: &Self::Machine) -> Self::Picture;
    /// Takes one step and pictures it. Seeing both sides of the step here is what spares the
    /// machine from keeping any account of its steps.
    fn step_and_picture(&self, machine: &mut Self::Machine) -> Self::Picture;
    /// Opens or closes the part of the picture that has this key.
    fn toggle(&mut self, _key: u64) {}
    fn folds(&self) -> Vec<Fold> {
        Vec::new()
    }
    /// Makes these the [`Self::folds`], leaving out any that the program has no part for.
    fn arrange(&mut self, _folds: &[Fold]) {}
    /// Whether the program has a part for this fold. Asking may change the [`Self::folds`].
    fn knows(&mut self, fold: &Fold) -> bool {
        self.arrange(std::slice::from_ref(fold));
        !self.folds().is_empty()
    }
    /// What the run has met so far that its user should hear of, though it goes on.
    fn warnings(&self, _machine: &Self::Machine) -> Vec<Diagnostic> {
        Vec::new()
    }
    /// Adds who holds the space to the machine's picture. This may read the whole state.
    fn inspect(&self, _machine: &Self::Machine, _wish: Inspection, _picture: &mut Self::Picture) {}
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
    Output,
}

impl Limits {
    /// The limit that forbids another step, if any.
    pub fn reached(self, machine: &impl Machine) -> Option<Limit> {
        if machine.steps() >= self.steps {
            Some(Limit::Steps)
        } else if machine.bytes() > self.bytes {
            Some(Limit::Memory)
        } else if machine.written() > MOST_OUTPUT {
            Some(Limit::Output)
        } else {
            None
        }
    }

    /// How far a machine that may take a step can go before it must be looked at again.
    pub fn next_check<M: Machine>(self, machine: &M) -> u64 {
        (machine.steps() + 1).next_multiple_of(M::STRIDE).min(self.steps)
    }
}

/// Runs a machine until it halts, recording nothing.
pub fn run(machine: &mut impl Machine, limits: Limits) -> Result<(), Limit> {
    let watcher = |_: &_| Ok::<_, std::convert::Infallible>(());
    let Ok((limit, _)) = run_watched(machine, limits, &Monitor::default(), watcher);
    limit.map_or(Ok(()), Err)
}

/// Runs until the machine halts or the monitor is cancelled, showing it to `watcher` after each
/// [`Machine::advance`]. Gives the limit that stopped it, if one did, and its highest step.
pub fn run_watched<M: Machine, E>(
    machine: &mut M,
    limits: Limits,
    monitor: &Monitor,
    mut watcher: impl FnMut(&M) -> Result<(), E>,
) -> Result<(Option<Limit>, Sample), E> {
    let mut series = Series::undivided();
    series.note(Sample::of(machine));
    while !machine.halted() && monitor.lets_go_on(machine.steps()) {
        if let Some(limit) = limits.reached(machine) {
            return Ok((Some(limit), series.peak()));
        }
        machine.advance(limits.next_check(machine), &mut series);
        watcher(machine)?;
    }
    Ok((None, series.peak()))
}
