//! Machine states as pictures, sentences and figures. A view changes a machine only by stepping.

pub mod circuit;
mod forecast;
mod holders;
mod observation;
mod outcome;
mod proof_tree;
mod replay;
mod runner;
pub mod space;
pub mod stack;
pub mod tree;

use std::collections::BTreeSet;

pub use observation::{Observation, Witness};
pub use outcome::{Ending, Outcome};
pub use replay::Replay;
pub use runner::Runner;
use serde::Serialize;

use crate::scene::{Picture, SpaceScale, Story};
use crate::source::Diagnostic;
use crate::timeline::Subject;

/// What the commands need of a subject, beyond what the window does.
pub trait View: Subject<Picture = Picture> {
    /// The machine's own fields of a result in JSON.
    type Figures: Serialize;

    fn scale(&self) -> SpaceScale;
    /// Takes one step and tells it, without the cost of a picture.
    fn step_and_tell(&self, machine: &mut Self::Machine) -> Story;
    /// Takes one step, and tells what of it another run could do otherwise.
    fn step_and_observe(&self, machine: &mut Self::Machine) -> Option<Observation>;
    /// `None` while the machine has not halted.
    fn result(&self, machine: &Self::Machine) -> Option<Result<String, Diagnostic>>;
    /// What a terminal prints after the result, to help in reading it.
    fn gloss(&self, _machine: &Self::Machine) -> String {
        String::new()
    }
    /// Something that the last step found, to be printed as the run goes.
    fn finding(&self, _machine: &Self::Machine) -> Option<String> {
        None
    }
    fn output(&self, _machine: &Self::Machine) -> String {
        String::new()
    }
    /// Takes a machine back once a command is done with it. `is_over` unless it could have gone on.
    fn hand_back(&self, _machine: Self::Machine, _is_over: bool) {}
    fn figures(&self, machine: &Self::Machine) -> Self::Figures;
    /// The peak without working memory, for a machine whose space has such a part.
    fn token_peak(&self, _machine: &Self::Machine) -> Option<u64> {
        None
    }
    /// The peak of space, in words for a terminal.
    fn peak(&self, machine: &Self::Machine) -> String;
}

/// Takes a member out of a set, or puts it in if it was not there.
pub fn flip<T: Ord>(set: &mut BTreeSet<T>, member: T) {
    if !set.remove(&member) {
        set.insert(member);
    }
}
