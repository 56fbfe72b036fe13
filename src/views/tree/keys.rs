//! What the keys of this picture stand for.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use super::forms::Drawn;
use crate::scene::Key;
use crate::sky::plan::RelationId;
use crate::sky::value::Value;

/// A node of the tree goes by the step of its choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Choice(u64),
    /// The folded subtree below a choice.
    Subtree(u64),
    /// Anything that a click does nothing to, by a hash of what it is.
    Other(u64),
    /// A tuple or its place, by a hash.
    Tuple(u64),
    Drawn(RelationId, Drawn),
    FoldAll,
    CloseReason,
    Failure,
    Backtrack,
    Solution,
    /// The solution to show at the end, from 0.
    Leaf(u64),
}

fn hash(what: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(what) >> 3
}

pub fn other(what: impl Hash) -> Key {
    Part::Other(hash(what)).key()
}

/// The title of a row of tuples.
pub fn row(title: &str) -> Key {
    other(("row", title))
}

/// `None` is any value.
pub fn tuple(relation: RelationId, pattern: &[Option<Value>]) -> Key {
    Part::Tuple(hash((relation, pattern))).key()
}

impl Part {
    pub fn key(self) -> Key {
        let (tag, number) = match self {
            Self::Choice(step) => (0, step),
            Self::Subtree(step) => (1, step),
            Self::Other(hash) => (2, hash),
            Self::Tuple(hash) => (3, hash),
            Self::Drawn(relation, drawn) => (4, (relation as u64) << 32 | drawn as u64),
            Self::FoldAll => (5, 0),
            Self::CloseReason => (5, 1),
            Self::Failure => (6, 0),
            Self::Backtrack => (6, 1),
            Self::Solution => (6, 2),
            Self::Leaf(nth) => (7, nth),
        };
        Key(number << 3 | tag)
    }

    /// Those that a click can change.
    pub fn toggled(key: u64) -> Option<Self> {
        let number = key >> 3;
        match key & 7 {
            1 => Some(Self::Subtree(number)),
            3 => Some(Self::Tuple(number)),
            4 => Some(Self::Drawn(
                (number >> 32) as RelationId,
                *Drawn::ALL.get(number as u32 as usize)?,
            )),
            5 if number == 0 => Some(Self::FoldAll),
            5 => Some(Self::CloseReason),
            7 => Some(Self::Leaf(number)),
            _ => None,
        }
    }
}
