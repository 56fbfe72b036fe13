//! A set of tuples that grows at one end and is undone from there, with hash indexes.

use crate::sky::value::Value;
use crate::timeline::{Paged, checkpointed};

/// The tuples of a bucket from one of them on, newest first. Its position counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chain(u32);

impl Chain {
    const EMPTY: Self = Self(0);

    pub fn starting_at(position: usize) -> Self {
        Self(position as u32 + 1)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }
}

const FEWEST_BUCKET_BITS: u32 = 5;

/// How a tuple came to be: for a derived one, its rule and pass; for a manager's, its iterator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Birth {
    pub by: u32,
    pub pass: u32,
}

checkpointed! {
    #[derive(Clone, Debug, PartialEq)]
    pub struct Relation saved as SavedRelation {
        paged {
            values: Value,
            pub births: Birth,
            /// For each bucket and index, the newest tuple.
            heads: Chain,
            /// For each tuple and index: the next older tuple of its bucket, and that bucket's head.
            links: (Chain, u32),
        }
        plain {
            arity: usize,
            /// Each index has 2 to this power of buckets.
            bucket_bits: u32,
            index_count: usize,
        }
    }
}

/// The columns of each index. The first has them all.
pub type Indexes<'a> = &'a [Vec<usize>];

impl Relation {
    pub fn new(arity: usize, index_count: usize) -> Self {
        let heads = Paged::filled(Chain::EMPTY, index_count << FEWEST_BUCKET_BITS);
        Self {
            values: Paged::default(),
            births: Paged::default(),
            heads,
            links: Paged::default(),
            arity,
            bucket_bits: FEWEST_BUCKET_BITS,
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

    /// For a caller that knows the arity.
    #[inline(always)]
    pub fn fixed_tuple<const ARITY: usize>(&self, position: usize) -> [Value; ARITY] {
        self.values.as_chunks().0[position]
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
        // The top bits spread consecutive integers evenly.
        (hash >> (u64::BITS - self.bucket_bits)) as usize * self.index_count + index
    }

    /// The chain that holds the tuples with this key among others.
    #[inline]
    pub fn chain(&self, index: usize, key: impl Iterator<Item = Value>) -> Chain {
        self.heads[self.head(index, key)]
    }

    /// The older tuples in the chain of the one at this position.
    #[inline]
    pub fn chain_after(&self, index: usize, position: usize) -> Chain {
        self.links[position * self.index_count + index].0
    }

    /// The position at which a chain stands, and the rest of the chain.
    #[inline]
    pub fn follow(&self, index: usize, chain: Chain) -> Option<(usize, Chain)> {
        let position = chain.0.checked_sub(1)? as usize;
        Some((position, self.chain_after(index, position)))
    }

    #[inline(always)]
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

    /// Enters the tuple that is at this position in each index.
    #[inline(always)]
    fn link(&mut self, tuple: &[Value], position: usize, indexes: Indexes) {
        for (index, columns) in indexes.iter().enumerate() {
            let head = match columns[..] {
                _ if index == 0 => self.head(index, tuple.iter().copied()),
                [column] => self.head(index, [tuple[column]].into_iter()),
                _ => self.head(index, columns.iter().map(|&column| tuple[column])),
            };
            let older = std::mem::replace(&mut self.heads[head], Chain(position as u32 + 1));
            self.links.push((older, head as u32));
        }
    }

    #[cold]
    fn double_buckets(&mut self, indexes: Indexes) {
        self.bucket_bits += 1;
        self.heads = Paged::filled(Chain::EMPTY, self.index_count << self.bucket_bits);
        self.links = Paged::default();
        let values = std::mem::take(&mut self.values);
        for (position, tuple) in values.chunks(self.arity).enumerate() {
            self.link(tuple, position, indexes);
        }
        self.values = values;
    }

    /// Tells whether the tuple is new.
    #[inline(always)]
    pub fn insert(&mut self, tuple: &[Value], birth: Birth, indexes: Indexes) -> bool {
        // With the length known, the loops over a pair are unrolled.
        match *tuple {
            [first, second] => self.insert_any(&[first, second], birth, indexes),
            _ => self.insert_any(tuple, birth, indexes),
        }
    }

    #[inline(always)]
    fn insert_any(&mut self, tuple: &[Value], birth: Birth, indexes: Indexes) -> bool {
        if self.find(tuple.iter().copied()).is_some() {
            return false;
        }
        self.link(tuple, self.len(), indexes);
        tuple.iter().for_each(|&value| self.values.push(value));
        self.births.push(birth);
        if self.len() > 1 << self.bucket_bits {
            self.double_buckets(indexes);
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
