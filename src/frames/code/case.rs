//! The cases of a `match`, ready to be tried.

use std::sync::Arc;

use super::{Address, ShapeId};
use crate::frames::term::{LayoutId, Literal, Pattern, TermId};

/// A longer tuple is made even where it is matched at once.
pub const MOST_PARTS: usize = 3;

/// Where the names of a case get their cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaseRecord {
    /// It has none.
    None,
    /// In the current record, which has nothing left to do but this case. It takes this shape.
    Extended(ShapeId),
    Own(ShapeId),
    /// As `Own`, after a cell for the matched value.
    Guarded(ShapeId),
}

#[derive(Clone, Debug)]
pub struct CompiledCase {
    pub pattern: Arc<Pattern>,
    pub names: u32,
    /// Where its pattern is no more than a constructor over names and `_`.
    pub flat: Option<FlatPattern>,
    pub record: CaseRecord,
    pub start: Address,
    /// Its `match`, and its place among that one's cases.
    pub term: TermId,
    pub position: usize,
}

/// What stands at the top of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head(u32);

impl Head {
    pub const EMPTY: Self = Self(u32::MAX);
    pub const CONS: Self = Self(u32::MAX - 1);

    #[inline(always)]
    pub fn of(layout: LayoutId) -> Self {
        Self(layout.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct FlatPattern {
    pub head: Head,
    /// A bit for each cell that a name takes. The names are in the order of their cells.
    pub named_cells: u32,
}

impl FlatPattern {
    pub fn of(pattern: &Pattern) -> Option<Self> {
        let (head, parts) = match pattern {
            Pattern::Literal(Literal::EmptyList) => (Head::EMPTY, &[][..]),
            Pattern::Literal(Literal::Constructor(layout)) => (Head::of(*layout), &[][..]),
            Pattern::Cons(parts) => (Head::CONS, &parts[..]),
            Pattern::Data(layout, parts) => (Head::of(*layout), &parts[..]),
            Pattern::Any
            | Pattern::Name(_)
            | Pattern::Alias(..)
            | Pattern::Literal(_)
            | Pattern::Range(..)
            | Pattern::Array(_)
            | Pattern::Or(_) => return None,
        };
        let mut named_cells = 0_u32;
        for (cell, part) in (0..).zip(parts).filter(|(_, part)| **part != Pattern::Any) {
            (*part == Pattern::Name(named_cells.count_ones())).then_some(())?;
            named_cells |= 1_u32.checked_shl(cell)?;
        }
        Some(Self { head, named_cells })
    }
}
