//! What all records of one block or function have in common.

use super::Address;
use crate::frames::settings::Mode;
use crate::frames::term::{Name, TermId};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapeId(pub u32);

impl ShapeId {
    pub const TOP_LEVEL: Self = Self(0);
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
    /// Names the exception that its handler has caught.
    Handler,
    /// Has the names of a pattern.
    Case,
    /// One round of a `for`.
    Round,
    Thunk(Delayed),
    Function(Routine),
}

/// An argument that may be passed by name or by need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delayed {
    pub entry: Address,
    pub end: Address,
    /// Those of its caller that wait for it, and that a thunk's record does not have.
    pub temporaries: u32,
    pub argument: TermId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Routine {
    pub entry: Address,
    pub arity: u32,
    /// Whether the first cell holds the function itself.
    pub binds_itself: bool,
    pub is_memoised: bool,
    /// Whether its first cells are anything but its arguments as they are.
    pub is_elaborate: bool,
    pub term: TermId,
    /// The name it was declared with.
    pub name: Option<Name>,
}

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
    /// Where its cells start on the stack: counted from its function's, or else from the bottom.
    pub offset: u32,
    /// Whether it has one record, which stays on the stack until nothing is left to run.
    pub is_permanent: bool,
    /// The shape that its record had before a `match` added names to it.
    pub extends: Option<ShapeId>,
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
        Self {
            kind,
            names,
            fixed: Vec::new(),
            modes: Vec::new(),
            parent,
            span,
            offset: 0,
            is_permanent: false,
            extends: None,
            directory,
        }
    }

    #[inline(always)]
    pub fn routine(&self) -> Option<&Routine> {
        if let ShapeKind::Function(routine) = &self.kind { Some(routine) } else { None }
    }

    pub fn delayed(&self) -> Option<Delayed> {
        if let ShapeKind::Thunk(delayed) = self.kind { Some(delayed) } else { None }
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
