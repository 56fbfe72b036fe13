//! What each instruction stands for, and what surrounds it.

use super::{Address, ShapeId, Surroundings};
use crate::frames::term::{Catches, TermId};
use crate::source::Span;

/// A term on the way from a body down to an instruction.
#[derive(Clone, Copy, Debug)]
pub struct Judgement {
    pub term: TermId,
    /// The index of the judgement of which this one is a premise.
    pub conclusion: Option<u32>,
    /// Which of the children of that one's term it is about.
    pub position: u32,
    pub premises: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ContextId(pub u32);

/// What a record's temporaries are waiting for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pending {
    Term(TermId),
    Block(ShapeId),
    /// The guard of a case of this `match`.
    Guard(TermId),
    /// The one temporary is the record's result.
    Result,
    /// The start of an argument that may be passed by name. A thunk's record holds nothing outside it.
    Argument(ShapeId),
}

/// A construct some of whose operands have been evaluated into temporaries.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub pending: Pending,
    pub evaluated: u32,
    /// How many of the first operands are evaluated from left to right. The others go backwards.
    pub forwards: u32,
    /// With those of the constructs around it.
    pub temporaries: u32,
    /// The construct of which this one is the next operand, within the same record.
    pub outer: Option<ContextId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub span: Span,
    pub surroundings: Surroundings,
    pub context: ContextId,
    /// An index into `Code::judgements`.
    pub judgement: Option<u32>,
    /// An index into `Code::handlers`: the nearest around it that belongs to the same record.
    pub handler: Option<u32>,
}

/// A phrase of a file that is one run.
#[derive(Clone, Copy, Debug)]
pub struct CompiledPhrase {
    /// Among the program's.
    pub index: usize,
    pub start: Address,
    pub halt: Address,
    /// How many cells the top level has declared after it.
    pub declared: u32,
    /// The cell that has its value, unless its term gives that.
    pub answer: Option<u32>,
}

/// A place in a record's code at which unwinding can end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Landing {
    pub address: Address,
    /// How many the record has there.
    pub temporaries: u32,
}

/// One clause of a `try`.
#[derive(Clone, Copy, Debug)]
pub struct Handler {
    /// At the instruction that pushes its record.
    pub landing: Landing,
    pub catches: Catches,
    /// The next one to try in the same record.
    pub outer: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LabelId(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct Label {
    pub landing: Landing,
    pub surroundings: Surroundings,
    pub term: TermId,
}
