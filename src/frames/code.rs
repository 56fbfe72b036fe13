//! The instructions that the machine runs, and the shapes of its records.

use std::sync::Arc;

use super::core::{Binary, Dialect, Name, Primitive, TermId, Terms, Unary, Update};
use super::machine::Value;
use super::program::{Program, Runnable};
use super::quick::{Callee, Quick};
use super::settings::{Mode, Scope, Settings};
use crate::source::Span;

pub type Address = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapeId(pub u32);

impl ShapeId {
    pub const TOP_LEVEL: Self = Self(0);
}

/// Each is one step, except those before `Load`, which run unseen at the end of the step before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Push(Value),
    /// Pushes the string that this literal holds.
    PushText(TermId),
    Jump(Address),
    /// Discards a statement's value.
    Drop,
    /// Where the callee takes this argument by name, pushes a thunk in its place and jumps to `end`.
    Argument {
        index: u32,
        thunk: ShapeId,
        end: Address,
    },
    /// Suits an argument to its parameter's mode. In the record of `thunk`, it is a return.
    Pass {
        index: u32,
        thunk: Option<ShapeId>,
    },
    /// Enters a memoised function's result in its table.
    Remember,
    Load(Name),
    /// Pushes a reference to a name's cell.
    Locate(Name),
    /// Pops an array and an index.
    Element {
        as_place: bool,
    },
    /// Pops a reference and a value.
    Assign(Update),
    /// Pops the value of the current record's next name.
    Declare,
    /// Gives the current record's next names the functions of this entry of `Code::groups`.
    DeclareFunctions(u32),
    Primitive(Primitive, u32),
    /// Assigns a parameter to the argument whose cell was noted at the call.
    CopyBack {
        parameter: u32,
        destination: u32,
    },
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
        is_tail: bool,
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
    RecFun(ShapeId),
    /// Starts with none of its names declared.
    Braces,
    /// Evaluates an argument that was passed by name, from `entry` on.
    Thunk {
        entry: Address,
        argument: TermId,
    },
    Function(Routine),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Routine {
    pub entry: Address,
    pub arity: u32,
    /// Whether the first cell holds the function itself.
    pub binds_itself: bool,
    pub is_memoised: bool,
    /// Whether a call does more than to move its arguments into a record.
    pub is_elaborate: bool,
    pub term: TermId,
    /// The name it was declared with.
    pub name: Option<Name>,
}

/// What all records of one block or function have in common.
#[derive(Clone, Debug)]
pub struct Shape {
    pub kind: ShapeKind,
    /// A function's are one for each parameter that is copied back, its parameters, and its locals.
    pub names: Vec<Name>,
    /// For each name, whether it cannot be assigned; empty in a language without assignment.
    pub fixed: Vec<bool>,
    pub modes: Vec<Mode>,
    /// Where it is written.
    pub parent: Surroundings,
    pub span: Span,
    /// Where there are many names: each with its slot, sorted.
    pub directory: Vec<(Name, u32)>,
}

impl Shape {
    /// With no more names than this, a search along them is as fast as a directory.
    const FEW_NAMES: usize = 16;

    pub fn new(kind: ShapeKind, names: Vec<Name>, parent: Surroundings, span: Span) -> Self {
        let mut directory: Vec<_> =
            names.iter().copied().zip(0..).filter(|_| names.len() > Self::FEW_NAMES).collect();
        directory.sort_unstable();
        Self { kind, names, fixed: Vec::new(), modes: Vec::new(), parent, span, directory }
    }

    /// The last slot with this name among the first `visible`.
    #[inline]
    pub fn slot_of(&self, name: Name, visible: u32) -> Option<u32> {
        if self.directory.is_empty() {
            return self.names[..visible as usize]
                .iter()
                .rposition(|&bound| bound == name)
                .map(|slot| slot as u32);
        }
        let before = self.directory.partition_point(|&entry| entry < (name, visible));
        self.directory[..before].last().filter(|(bound, _)| *bound == name).map(|&(_, slot)| slot)
    }
}

/// A place in the text: a block or function, and how many of its names are declared there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Surroundings {
    pub shape: ShapeId,
    pub visible: u32,
}

/// Where indexed access finds a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coordinates {
    pub links: u32,
    pub slot: u32,
}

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
    /// The one temporary is the record's result.
    Result,
    /// The start of an argument that may be passed by name. A thunk's record holds nothing outside it.
    Argument(ShapeId),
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
    pub surroundings: Surroundings,
    pub context: ContextId,
    /// An index into `Code::judgements`.
    pub judgement: Option<u32>,
}

/// One entry, compiled under one choice of settings. It starts at address 0.
#[derive(Debug)]
pub struct Code {
    pub program: Arc<Program>,
    pub settings: Settings,
    pub entry: Runnable,
    pub ops: Vec<Op>,
    /// For each instruction, and for each shape. Both are empty where no sprint is possible.
    pub quick: Vec<Quick>,
    pub callees: Vec<Option<Callee>>,
    pub sites: Vec<Site>,
    pub contexts: Vec<Context>,
    pub judgements: Vec<Judgement>,
    pub shapes: Vec<Shape>,
    pub groups: Vec<Vec<ShapeId>>,
    /// Under indexed access, for each instruction that finds a bound name.
    pub coordinates: Vec<Option<Coordinates>>,
    /// Whether look-ups always follow the dynamic links, so that a central table can answer them.
    pub follows_the_stack: bool,
}

impl Code {
    pub fn is_block(&self) -> bool {
        self.terms().dialect == Dialect::Block
    }

    /// What the link that look-ups follow is called.
    pub fn link_name(&self) -> &'static str {
        match self.settings.scope {
            Scope::Static => "static",
            Scope::Dynamic if self.follows_the_stack => "dynamic",
            Scope::Dynamic => "access",
        }
    }

    /// A call and a halt that end the code, for running a function from outside the program.
    pub fn probe(&self) -> Address {
        self.ops.len() as Address - 2
    }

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

    pub fn is_function(&self, shape: ShapeId) -> bool {
        matches!(self.shape(shape).kind, ShapeKind::Function(_))
    }

    pub fn is_memoised(&self, shape: ShapeId) -> bool {
        matches!(self.shape(shape).kind, ShapeKind::Function(routine) if routine.is_memoised)
    }

    /// The slots of a function's parameters.
    pub fn parameters(&self, function: ShapeId) -> std::ops::Range<usize> {
        let first = usize::from(self.routine(function).binds_itself) + self.destinations(function);
        first..first + self.shape(function).modes.len()
    }

    /// How many of the first cells note where a parameter is to be copied back.
    pub fn destinations(&self, shape: ShapeId) -> usize {
        self.shape(shape).modes.iter().filter(|mode| mode.copies_back()).count()
    }

    /// Where the text puts a name, if within so many links, and the shape of that record.
    pub fn place_of(
        &self,
        name: Name,
        from: Surroundings,
        most_links: u32,
    ) -> Option<(Coordinates, ShapeId)> {
        let outwards = |inner: &Surroundings| {
            (inner.shape != ShapeId::TOP_LEVEL).then(|| self.shape(inner.shape).parent)
        };
        std::iter::successors(Some(from), outwards).zip(0..=most_links).find_map(
            |(place, links)| {
                Some((
                    Coordinates {
                        links,
                        slot: self.shape(place.shape).slot_of(name, place.visible)?,
                    },
                    place.shape,
                ))
            },
        )
    }

    pub fn site(&self, address: Address) -> Site {
        self.sites[address as usize]
    }

    pub fn context(&self, id: ContextId) -> Context {
        self.contexts[id.0 as usize]
    }
}
