//! Ways to put the values of one index type into a larger one.

use std::collections::HashSet;

use super::syntax::Side;
use super::types::{Shape, Ty, Types};
use crate::source::nesting::descend;

/// Pairs are embedded part by part down to this depth, so using an embedding recurses no further.
const DEEPEST: u32 = 24;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Embedding {
    /// Into the summand that these tags lead to, outermost first. Without tags, the same type.
    Summand(Vec<Side>),
    Pairwise(Box<[Embedding; 2]>),
    /// Into one half of a pair, with `min` in the other.
    Half(Side, Box<Embedding>),
    /// The n-th value goes to the n-th value.
    Rank,
}

impl Embedding {
    /// For types without variables.
    pub fn find(types: &Types, from: Ty, to: Ty) -> Option<Self> {
        Search { types, hopeless: HashSet::new() }.find(from, to, DEEPEST)
    }
}

struct Search<'a> {
    types: &'a Types,
    hopeless: HashSet<(Ty, Ty)>,
}

impl Search<'_> {
    /// The tags from the innermost out.
    fn summand(&self, from: Ty, to: Ty, seen: &mut HashSet<Ty>) -> Option<Vec<Side>> {
        if from == to {
            return Some(Vec::new());
        }
        let Shape::Sum(left, right) = self.types[to].shape else { return None };
        if !seen.insert(to) {
            return None;
        }
        [(Side::Right, right), (Side::Left, left)].into_iter().find_map(|(side, half)| {
            let mut tags = descend(|| self.summand(from, half, seen))?;
            tags.push(side);
            Some(tags)
        })
    }

    fn find(&mut self, from: Ty, to: Ty, depth: u32) -> Option<Embedding> {
        if depth == 0 || self.hopeless.contains(&(from, to)) {
            return None;
        }
        if let Some(mut tags) = self.summand(from, to, &mut HashSet::new()) {
            tags.reverse();
            return Some(Embedding::Summand(tags));
        }
        if let Some((needed, offered)) = self.types[from].ranks.zip(self.types[to].ranks) {
            return (needed <= offered).then_some(Embedding::Rank);
        }
        if let Shape::Product(left, right) = self.types[to].shape {
            if let Shape::Product(a, b) = self.types[from].shape
                && let Some(first) = self.find(a, left, depth - 1)
                && let Some(second) = self.find(b, right, depth - 1)
            {
                return Some(Embedding::Pairwise(Box::new([first, second])));
            }
            for (side, half, other) in [(Side::Left, left, right), (Side::Right, right, left)] {
                if !self.types[other].is_empty
                    && !self.types[other].has_functions
                    && let Some(inner) = self.find(from, half, depth - 1)
                {
                    return Some(Embedding::Half(side, Box::new(inner)));
                }
            }
        }
        self.hopeless.insert((from, to));
        None
    }
}
