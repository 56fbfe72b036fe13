//! Terms as they are written. One grammar serves both classes; the checker tells them apart.

use std::ops::Index;

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Working,
    Upper,
}

/// The text that a span belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Library,
    File,
    Prompt,
    Message,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub fn tag(self) -> &'static str {
        ["inl", "inr"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BinderId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WrittenId(pub u32);

#[derive(Clone, Debug)]
pub enum Term {
    Name(String),
    Unit,
    Pair([TermId; 2]),
    Inject(Side, TermId),
    Fun {
        binder: BinderId,
        annotation: Option<WrittenId>,
        body: TermId,
    },
    Apply(TermId, TermId),
    Equal([TermId; 2]),
    /// An `if` is one whose binders have no names.
    Case {
        scrutinee: TermId,
        branches: [(BinderId, TermId); 2],
    },
    /// `t; u` is one whose binder has no name.
    Let {
        binder: BinderId,
        value: TermId,
        body: TermId,
    },
    LetPair {
        binders: [BinderId; 2],
        value: TermId,
        body: TermId,
    },
    LetBox {
        binder: BinderId,
        value: TermId,
        body: TermId,
    },
    Copy {
        binders: [BinderId; 2],
        value: TermId,
        body: TermId,
    },
    Iterate {
        binder: BinderId,
        start: TermId,
        body: TermId,
    },
    Print(String),
    Box(TermId),
    Hack {
        function: TermId,
        annotation: WrittenId,
    },
    Annotated(TermId, WrittenId),
}

impl Term {
    pub fn children(&self) -> Vec<TermId> {
        match *self {
            Self::Name(_) | Self::Unit | Self::Print(_) => Vec::new(),
            Self::Inject(_, only)
            | Self::Fun { body: only, .. }
            | Self::Box(only)
            | Self::Hack { function: only, .. }
            | Self::Annotated(only, _) => vec![only],
            Self::Pair([first, second])
            | Self::Equal([first, second])
            | Self::Apply(first, second)
            | Self::Let { value: first, body: second, .. }
            | Self::LetPair { value: first, body: second, .. }
            | Self::LetBox { value: first, body: second, .. }
            | Self::Copy { value: first, body: second, .. }
            | Self::Iterate { start: first, body: second, .. } => vec![first, second],
            Self::Case { scrutinee, branches } => vec![scrutinee, branches[0].1, branches[1].1],
        }
    }
}

/// A type as it is written.
#[derive(Clone, Debug)]
pub enum Written {
    Variable(String),
    Named(String),
    Numeral(u64),
    Sum(WrittenId, WrittenId),
    Product(WrittenId, WrittenId),
    Function(WrittenId, WrittenId),
    Box(WrittenId),
    Lolli { index: WrittenIndex, from: WrittenId, to: WrittenId },
}

#[derive(Clone, Copy, Debug)]
pub enum WrittenIndex {
    /// `X --o Y`.
    One,
    /// `X --> Y`.
    Inferred,
    Given(WrittenId),
}

#[derive(Clone, Debug)]
pub struct Binder {
    /// `None` for `_`, and for the binders of `if` and `;`.
    pub name: Option<String>,
    pub span: Span,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub term: Term,
    pub span: Span,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub enum Declared {
    Term(Class, TermId),
    Type(WrittenId),
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: String,
    pub span: Span,
    pub declared: Declared,
}

#[derive(Clone, Debug, Default)]
pub struct Syntax {
    pub terms: Vec<Node>,
    pub binders: Vec<Binder>,
    pub written: Vec<(Written, Span)>,
}

impl Index<TermId> for Syntax {
    type Output = Node;

    fn index(&self, id: TermId) -> &Node {
        &self.terms[id.0 as usize]
    }
}

impl Index<BinderId> for Syntax {
    type Output = Binder;

    fn index(&self, id: BinderId) -> &Binder {
        &self.binders[id.0 as usize]
    }
}

impl Syntax {
    pub fn name(&self, binder: BinderId) -> &str {
        self[binder].name.as_deref().unwrap_or("_")
    }

    /// Whether these are the branches of an `if`, or of a `case` that names nothing.
    pub fn is_if(&self, branches: [(BinderId, TermId); 2]) -> bool {
        branches.iter().all(|&(binder, _)| self[binder].name.is_none())
    }

    /// The term under any annotations.
    pub fn bare(&self, mut id: TermId) -> TermId {
        while let Term::Annotated(inner, _) = self[id].term {
            id = inner;
        }
        id
    }

    /// `f a b` as `f` and its arguments.
    pub fn spine(&self, id: TermId) -> (TermId, Vec<TermId>) {
        let (mut head, mut arguments) = (self.bare(id), Vec::new());
        while let Term::Apply(function, argument) = self[head].term {
            arguments.push(argument);
            head = self.bare(function);
        }
        arguments.reverse();
        (head, arguments)
    }
}
