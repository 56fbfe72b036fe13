//! The instructions that the machine runs, and the shapes of its records.

use std::sync::Arc;

use super::core::{Binary, Name, TermId, Terms, Unary};
use super::machine::Value;
use super::program::Program;
use super::settings::Settings;
use crate::source::Span;

pub type Address = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ShapeId(pub u32);

impl ShapeId {
    pub const TOP_LEVEL: Self = Self(0);
}

/// Each is one step, except the first three, which run unseen at the end of the step before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Push(Value),
    /// Pushes the string that this literal holds.
    PushText(TermId),
    Jump(Address),
    Load(Name),
    Unary(Unary),
    Binary(Binary),
    /// Pops a condition.
    Branch {
        otherwise: Address,
    },
    /// Jumps to `end` when the left operand of `operator` decides it.
    Shortcut {
        operator: Binary,
        end: Address,
    },
    /// Makes a closure.
    Close(ShapeId),
    /// Makes a closure over a new record of this shape, in which it is bound to its own name.
    CloseOverItself(ShapeId),
    /// Pushes a block's record.
    Enter(ShapeId),
    Leave,
    Call {
        arguments: u32,
    },
    Return,
    Halt,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ShapeKind {
    TopLevel,
    /// Takes its values from the temporaries.
    Block,
    /// Binds its names to these functions, closed over the record itself.
    Recursive(Vec<ShapeId>),
    /// The environment of this `RecFun`, which is never on the stack.
    Knot(ShapeId),
    Function(Routine),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Routine {
    pub entry: Address,
    /// A shape with one more name than this binds the first to the function itself.
    pub arity: u32,
    pub term: TermId,
    /// The name it was declared with.
    pub name: Option<Name>,
}

/// What all records of one block or function have in common.
#[derive(Clone, Debug)]
pub struct Shape {
    pub kind: ShapeKind,
    pub names: Vec<Name>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ContextId(pub u32);

/// What a record's temporaries are waiting for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pending {
    Term(TermId),
    Block(ShapeId),
    /// The one temporary is the record's result.
    Result,
}

/// A construct whose first operands have been evaluated into temporaries.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub pending: Pending,
    pub evaluated: u32,
    /// The construct of which this one is the next operand, within the same record.
    pub outer: Option<ContextId>,
}

/// What an instruction stands for. The machine never reads this.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub span: Span,
    pub context: ContextId,
}

/// One entry, compiled under one choice of settings. It starts at address 0.
#[derive(Debug)]
pub struct Code {
    pub program: Arc<Program>,
    pub settings: Settings,
    pub ops: Vec<Op>,
    pub sites: Vec<Site>,
    pub contexts: Vec<Context>,
    pub shapes: Vec<Shape>,
}

impl Code {
    pub fn terms(&self) -> &Terms {
        &self.program.terms
    }

    #[inline]
    pub fn shape(&self, id: ShapeId) -> &Shape {
        &self.shapes[id.0 as usize]
    }

    /// The shape must be a function's, as that of a closure always is.
    #[inline]
    pub fn routine(&self, id: ShapeId) -> Routine {
        match self.shape(id).kind {
            ShapeKind::Function(routine) => routine,
            _ => unreachable!("closures are made of function shapes only"),
        }
    }

    pub fn site(&self, address: Address) -> Site {
        self.sites[address as usize]
    }

    pub fn context(&self, id: ContextId) -> Context {
        self.contexts[id.0 as usize]
    }
}
