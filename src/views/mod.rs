//! Machine states as pictures, sentences and figures. A view changes a machine only by stepping.

pub mod circuit;
mod runner;
pub mod stack;
pub mod tree;

pub use runner::{Ending, Outcome, Runner};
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
    /// `None` while the machine has not halted.
    fn result(&self, machine: &Self::Machine) -> Option<Result<String, Diagnostic>>;
    /// Something that the last step found, to be printed as the run goes.
    fn finding(&self, _machine: &Self::Machine) -> Option<String> {
        None
    }
    fn output(&self, _machine: &Self::Machine) -> String {
        String::new()
    }
    fn figures(&self, machine: &Self::Machine) -> Self::Figures;
    /// The peak of space, in words for a terminal.
    fn peak(&self, machine: &Self::Machine) -> String;
}
