//! Patterns, and the cases of a `match`.

use std::sync::Arc;

use super::{LayoutId, Literal, Name, TermId};
use crate::source::Span;

/// No pattern nests deeper, so all that walks one may recurse. Each element of a list counts.
pub const DEEPEST_PATTERN: u32 = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    Any,
    /// By its place among the names of its case.
    Name(u32),
    Alias(Box<Self>, u32),
    Literal(Literal),
    Range(u8, u8),
    Cons(Box<[Self; 2]>),
    Data(LayoutId, Box<[Self]>),
    Array(Box<[Self]>),
    Or(Box<[Self; 2]>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    pub pattern: Arc<Pattern>,
    /// That of the pattern.
    pub span: Span,
    pub names: Vec<Name>,
    pub guard: Option<TermId>,
    pub body: TermId,
    /// Whether the reader has added it, to take whatever no other does.
    pub is_implicit: bool,
}

/// What the program has written where its patterns are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matcher {
    Match,
    /// A pattern in a `let` or a parameter.
    Binding,
    Handler,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Match {
    pub matcher: Matcher,
    pub subject: TermId,
    /// The last takes every value.
    pub cases: Vec<Case>,
    /// That of the cell in which a case with a guard keeps the value, for the cases after it.
    pub subject_name: Name,
}

impl Pattern {
    /// Whether it is plain to see that it fits every value of its type.
    pub fn is_irrefutable(&self, is_only_shape: &impl Fn(LayoutId) -> bool) -> bool {
        match self {
            Self::Any | Self::Name(_) | Self::Literal(Literal::Unit) => true,
            Self::Alias(inner, _) => inner.is_irrefutable(is_only_shape),
            Self::Data(layout, parts) => {
                is_only_shape(*layout)
                    && parts.iter().all(|part| part.is_irrefutable(is_only_shape))
            }
            Self::Or(sides) => sides.iter().any(|side| side.is_irrefutable(is_only_shape)),
            Self::Literal(_) | Self::Range(..) | Self::Cons(_) | Self::Array(_) => false,
        }
    }
}
