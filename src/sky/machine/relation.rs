//! A set of tuples that grows at one end and is undone from there, with hash indexes.

use crate::sky::value::Value;
use crate::timeline::{Paged, checkpointed};

/// The end of a chain. Positions in chains count from 1.
const NONE: u32 = 0;
const FEWEST_BUCKETS: usize = 16;

/// How a tuple came to be: for a derived one, its rule and pass; for a manager's, its iterator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Birth {
    pub by: u32,
    pub pass: u32,
}

checkpointed! {
    #[derive(Debug, PartialEq)]
    pub struct Relation saved as SavedRelation {
        paged {
            values: Value,
            pub births: Birth,
            /// For each bucket and index, the newest tuple.
            heads: u32,
            /// For each tuple and index: the next older tuple of its bucket, and that bucket's head.
            links: (u32, u32),
        }
        plain {
            arity: usize,
            buckets: usize,
            index_count: usize,
        }
    }
}

/// The columns of each index. The first has them all.
pub type Indexes<'a> = &'a [Vec<usize>];

impl Relation {
    pub fn new(arity: usize, index_count: usize) -> Self {
        let heads = Paged::filled(NONE, FEWEST_BUCKETS * index_count);
        Self {
            values: Paged::default(),
            births: Paged::default(),
            heads,
            links: Paged::default(),
            arity,
            buckets: FEWEST_BUCKETS,
            index_count,
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.births.len()
    }

    #[inline]
    pub fn tuple(&self, position: usize) -> &[Value] {
        self.values.slice(position * self.arity..(position + 1) * self.arity)
    }

    /// The arity must not be 0.
    #[inline]
    pub fn tuples(&self, positions: std::ops::Range<usize>) -> impl Iterator<Item = &[Value]> {
        // `chunks_exact` would divide, which costs as much as a short scan.
        let mut rest = self.values.slice(positions.start * self.arity..positions.end * self.arity);
        std::iter::from_fn(move || rest.split_off(..self.arity))
    }

    #[inline]
    fn head(&self, index: usize, key: impl Iterator<Item = Value>) -> usize {
        let hash = key.fold(0_u64, |hash, value| {
            (hash.rotate_left(23) ^ value.0 as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
        ((hash >> 32) as usize & (self.buckets - 1)) * self.index_count + index
    }

    /// The start of the chain, newest first, that holds the tuples with this key among others.
    #[inline]
    pub fn chain(&self, index: usize, key: impl Iterator<Item = Value>) -> u32 {
        self.heads[self.head(index, key)]
    }

    /// The position at which a chain stands, and the rest of the chain.
    #[inline]
    pub fn follow(&self, index: usize, chain: u32) -> Option<(usize, u32)> {
        let position = chain.checked_sub(1)? as usize;
        Some((position, self.links[position * self.index_count + index].0))
    }

    #[inline]
    pub fn find(&self, tuple: impl Iterator<Item = Value> + Clone) -> Option<usize> {
        let mut chain = self.chain(0, tuple.clone());
        while let Some((position, rest)) = self.follow(0, chain) {
            if self.tuple(position).iter().copied().eq(tuple.clone()) {
                return Some(position);
            }
            chain = rest;
        }
        None
    }

    #[inline]
    fn link(&mut self, position: usize, indexes: Indexes) {
        let tuple = self.values.slice(position * self.arity..(position + 1) * self.arity);
        for (index, columns) in indexes.iter().enumerate() {
            let head = self.head(index, columns.iter().map(|&column| tuple[column]));
            self.links
                .push((std::mem::replace(&mut self.heads[head], position as u32 + 1), head as u32));
        }
    }

    /// Tells whether the tuple is new.
    #[inline]
    pub fn insert(&mut self, tuple: &[Value], birth: Birth, indexes: Indexes) -> bool {
        if self.find(tuple.iter().copied()).is_some() {
            return false;
        }
        tuple.iter().for_each(|&value| self.values.push(value));
        self.births.push(birth);
        if self.len() <= self.buckets {
            self.link(self.len() - 1, indexes);
        } else {
            self.buckets *= 2;
            (self.heads, self.links) =
                (Paged::filled(NONE, self.buckets * self.index_count), Paged::default());
            (0..self.len()).for_each(|position| self.link(position, indexes));
        }
        true
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        for &(older, head) in
            self.links.slice(len * self.index_count..self.links.len()).iter().rev()
        {
            self.heads[head as usize] = older;
        }
        self.values.truncate(len * self.arity);
        self.births.truncate(len);
        self.links.truncate(len * self.index_count);
    }
}
