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
    /// The same for both parts, where it is for a pair.
    pub flat_pair: Option<[FlatPattern; 2]>,
    /// The same for a list and its next two tails, where it is such as `x :: y :: rest` or `[x]`.
    pub flat_tails: Option<[FlatPattern; 3]>,
    /// For each alternative for a pair, the heads that its parts must have.
    pub pair_heads: Box<[[Head; 2]]>,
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
    /// Only in a pattern.
    const ANY: Self = Self(u32::MAX - 2);

    #[inline(always)]
    pub fn of(layout: LayoutId) -> Self {
        Self(layout.0)
    }

    /// For that of a pattern, and that of a value.
    #[inline(always)]
    pub fn admits(self, other: Self) -> bool {
        self == other || self == Self::ANY
    }

    /// With the patterns for its cells.
    fn of_pattern(pattern: &Pattern) -> Option<(Self, &[Pattern])> {
        match pattern {
            Pattern::Literal(Literal::EmptyList) => Some((Self::EMPTY, &[])),
            Pattern::Literal(Literal::Constructor(layout)) => Some((Self::of(*layout), &[])),
            Pattern::Cons(parts) => Some((Self::CONS, &parts[..])),
            Pattern::Data(layout, parts) => Some((Self::of(*layout), parts)),
            Pattern::Any => Some((Self::ANY, &[])),
            Pattern::Name(_)
            | Pattern::Alias(..)
            | Pattern::Literal(_)
            | Pattern::Range(..)
            | Pattern::Array(_)
            | Pattern::Or(_) => None,
        }
    }

    /// A pair that has none of these cannot fit the pattern.
    pub fn of_pairs(pattern: &Pattern) -> Box<[[Self; 2]]> {
        let (mut all, mut pending) = (Vec::new(), vec![pattern]);
        let head = |part| Self::of_pattern(part).map_or(Self::ANY, |(head, _)| head);
        while let Some(next) = pending.pop() {
            if let Pattern::Or(sides) = next {
                pending.extend(&sides[..]);
            } else if let Pattern::Data(_, parts) = next
                && let [left, right] = &parts[..]
            {
                all.push([head(left), head(right)]);
            } else {
                all.push([Self::ANY; 2]);
            }
        }
        all.into()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct FlatPattern {
    pub head: Head,
    /// A bit for each cell that a name takes. The names are in the order of their cells.
    pub named_cells: u32,
    pub names: u32,
}

impl FlatPattern {
    /// Its names must be numbered from `first_name` on.
    pub fn of(pattern: &Pattern, first_name: u32) -> Option<Self> {
        let ((head, parts), mut named_cells) = (Head::of_pattern(pattern)?, 0_u32);
        for (cell, part) in (0..).zip(parts).filter(|(_, part)| **part != Pattern::Any) {
            (*part == Pattern::Name(first_name + named_cells.count_ones())).then_some(())?;
            named_cells |= 1_u32.checked_shl(cell)?;
        }
        Some(Self { head, named_cells, names: named_cells.count_ones() })
    }

    pub fn of_tails(pattern: &Pattern) -> Option<[Self; 3]> {
        let (mut all, mut rest, mut names) = ([Self::of(&Pattern::Any, 0)?; 3], pattern, 0);
        for own in &mut all {
            if let Some(last) = Self::of(rest, names) {
                *own = last;
                return Some(all);
            }
            let Pattern::Cons(parts) = rest else { return None };
            *own = Self::of(&Pattern::Cons([parts[0].clone(), Pattern::Any].into()), names)?;
            (rest, names) = (&parts[1], names + own.names);
        }
        None
    }

    pub fn of_pair(pattern: &Pattern) -> Option<[Self; 2]> {
        let (_, [left, right]) = Head::of_pattern(pattern)? else { return None };
        let left = Self::of(left, 0)?;
        Some([left, Self::of(right, left.names)?])
    }
}
