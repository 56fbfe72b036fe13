//! Equality, order and hash, each by what a value holds.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::num::NonZeroU32;

use super::{BlockId, Store, Tag};
use crate::frames::machine::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// By the first difference. Of two arrays, the shorter comes first.
    Ordered(Ordering),
    /// Equal, though a block that can change stands where the other side has another.
    EqualForNow,
    /// The first difference is between pointers, or at a NaN, and so has no order.
    Unequal,
    /// The first difference is between an integer and a boolean.
    IntegerAndBoolean,
    /// The first difference is between functions, or values of other types.
    Incomparable,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// Of two collections, the shorter comes first.
    BySize,
    /// That of OCaml's `<`: lists go as in a dictionary.
    Partial,
    /// That of OCaml's `compare`, in which every value is equal to itself.
    Total,
}

impl Comparison {
    pub const EQUAL: Self = Self::Ordered(Ordering::Equal);
}

/// The blocks that are taken to be equal until a difference shows: a union-find forest.
#[derive(Default)]
struct Classes(HashMap<BlockId, BlockId>);

impl Classes {
    fn representative(&mut self, mut block: BlockId) -> BlockId {
        while let Some(&parent) = self.0.get(&block) {
            let Some(&grandparent) = self.0.get(&parent) else { return parent };
            self.0.insert(block, grandparent);
            block = grandparent;
        }
        block
    }

    /// Tells whether they were apart.
    fn unite(&mut self, left: BlockId, right: BlockId) -> bool {
        let (left, right) = (self.representative(left), self.representative(right));
        left != right && self.0.insert(left, right).is_none()
    }
}

/// Mixes a word into a hash.
#[inline(always)]
pub fn mixed(hash: u64, word: u64) -> u64 {
    let spread = (hash.rotate_left(23) ^ word).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    spread ^ (spread >> 32)
}

#[inline(always)]
fn narrowed(hash: u64) -> NonZeroU32 {
    NonZeroU32::new(hash as u32).unwrap_or(NonZeroU32::MIN)
}

impl Store {
    /// Left to right, up to the first difference. Hopcroft and Karp's method meets no pair of
    /// shared parts twice, so cycles end and heavy sharing stays cheap.
    pub(in crate::frames::machine) fn compare(
        &self,
        left: Value,
        right: Value,
        order: Order,
    ) -> Comparison {
        let (mut pending, mut next) = (Vec::new(), Some((left, right)));
        let (mut classes, mut so_far) = (Classes::default(), Comparison::EQUAL);
        while let Some((left, right)) = next {
            let heads = self.compare_heads(left, right, order);
            if heads != Comparison::EQUAL {
                return heads;
            }
            if let Some((a, b)) = left.block().zip(right.block())
                && self.as_text(left).is_none()
                && !(a == b && (order == Order::Total || self.is_inert(left)))
            {
                let is_mutable = self[a].tag.is_mutable();
                let may_recur = is_mutable || self.is_shared(a) || self.is_shared(b);
                if !may_recur || classes.unite(a, b) {
                    let cells = |id: BlockId| self.cells(id).iter().copied();
                    pending.extend(cells(a).zip(cells(b)).rev());
                    so_far = if is_mutable { Comparison::EqualForNow } else { so_far };
                }
            }
            next = pending.pop();
        }
        so_far
    }

    /// Without a look at any part.
    fn compare_heads(&self, left: Value, right: Value, order: Order) -> Comparison {
        let size = |list| {
            self.collection_length(list)
                .map(|length| if order == Order::BySize { length } else { length.min(1) })
        };
        let lengths = || Some(size(left)?.cmp(&size(right)?));
        // A constructor without arguments comes before all those with any.
        let rank = |value| match (value, self.tag_of(value)) {
            (Value::Constructor(layout), _) => Some((false, layout)),
            (_, Some(Tag::Data { layout, .. })) => Some((true, layout)),
            _ => None,
        };
        let ranks = || Some(rank(left)?.cmp(&rank(right)?));
        let order = match left {
            _ if order == Order::Total && left == right => Some(Ordering::Equal),
            Value::Character(a) => right.character().map(|b| a.cmp(&b)),
            Value::Float { .. } if let Some((a, b)) = left.float().zip(right.float()) => {
                match a.partial_cmp(&b) {
                    None if order == Order::Total => Some(b.is_nan().cmp(&a.is_nan())),
                    None => return Comparison::Unequal,
                    found => found,
                }
            }
            Value::Constructor(_) => ranks(),
            Value::Int(a) if let Value::Int(b) = right => Some(a.cmp(&b)),
            Value::Bool(a) if let Value::Bool(b) = right => Some(a.cmp(&b)),
            Value::Int(_) | Value::Bool(_) if matches!(right, Value::Int(_) | Value::Bool(_)) => {
                return Comparison::IntegerAndBoolean;
            }
            Value::Unit | Value::Null | Value::Pointer(_) if left == right => Some(Ordering::Equal),
            Value::Null | Value::Pointer(_) if matches!(right, Value::Null | Value::Pointer(_)) => {
                return Comparison::Unequal;
            }
            Value::EmptyCollection => lengths(),
            Value::Block(a) => match self[a].tag {
                Tag::Item { .. } => lengths(),
                Tag::Data { .. } => ranks(),
                Tag::Text { .. } => self.as_text(right).map(|b| {
                    if a == b { Ordering::Equal } else { self.text(a).cmp(&self.text(b)) }
                }),
                Tag::Array { .. } => right
                    .block()
                    .filter(|&b| self[b].tag.is_array())
                    .map(|b| self[a].cell_count.cmp(&self[b].cell_count)),
                Tag::Partial | Tag::Cell(_) => None,
            },
            Value::Int(_)
            | Value::Bool(_)
            | Value::Unit
            | Value::Null
            | Value::Unset
            | Value::Pointer(_)
            | Value::Unbound(_)
            | Value::Float { .. }
            | Value::Closure { .. }
            | Value::Thunk { .. }
            | Value::Reference(_) => None,
        };
        order.map_or(Comparison::Incomparable, Comparison::Ordered)
    }

    /// Whether nothing in a value can change, be called, or lead to a record.
    #[inline(always)]
    pub fn is_inert(&self, value: Value) -> bool {
        self.hash(value).is_some()
    }

    /// Inert values that are equal have the same one. No other value has any.
    #[inline(always)]
    pub(in crate::frames::machine) fn hash(&self, value: Value) -> Option<u64> {
        if let Value::Int(number) = value {
            return Some(number as u64);
        }
        // As in `Value::target`, the commonest are tested for first.
        std::hint::black_box(());
        if let Value::Block(id) = value {
            return Some(self[id].hash?.get().into());
        }
        std::hint::black_box(());
        match value {
            Value::Int(number) => Some(number as u64),
            Value::Bool(truth) => Some(truth.into()),
            Value::Character(byte) => Some(byte.into()),
            Value::Constructor(layout) => Some(layout.0.into()),
            // A NaN is not even equal to itself.
            Value::Float { bits, .. } => (!f64::from_bits(bits).is_nan()).then_some(bits),
            Value::Unit | Value::EmptyCollection | Value::Null => Some(0),
            Value::Block(id) => Some(self[id].hash?.get().into()),
            Value::Unbound(_)
            | Value::Unset
            | Value::Closure { .. }
            | Value::Thunk { .. }
            | Value::Reference(_)
            | Value::Pointer(_) => None,
        }
    }

    /// That of a block which is about to be made. A block carries it, so no hash needs a walk.
    #[inline(always)]
    pub(super) fn hash_of_parts(&self, tag: Tag, cells: &[Value]) -> Option<NonZeroU32> {
        if tag.is_mutable() || !tag.is_data() {
            return None;
        }
        if self.heap.needs_hashes {
            return self.hash_for_memo(tag, cells);
        }
        let is_inert = |cell: &Value| {
            if let Value::Block(id) = *cell {
                return self.heap.holders.is_inert(id);
            }
            matches!(cell, Value::Int(_))
                || (cell.is_word()
                    && !cell.float().is_some_and(f64::is_nan)
                    && !matches!(cell, Value::Unbound(_)))
        };
        cells.iter().all(is_inert).then_some(NonZeroU32::MIN)
    }

    #[inline(never)]
    fn hash_for_memo(&self, tag: Tag, cells: &[Value]) -> Option<NonZeroU32> {
        if let Tag::Text { length } = tag {
            return Some(self.hash_of_text(length, cells));
        }
        let mut hash = if let Tag::Data { layout, .. } = tag { layout.0.into() } else { 0 };
        for &cell in cells {
            hash = mixed(hash, self.hash(cell)?);
        }
        Some(narrowed(hash))
    }

    /// Goes from the last byte to the first, so that it is the same however a string was joined.
    fn hash_of_text(&self, length: u32, cells: &[Value]) -> NonZeroU32 {
        let rest = cells[0].block();
        let (own, start) = match rest.map(|rest| (self[rest].tag, self[rest].hash)) {
            Some((Tag::Text { length: later }, Some(hash))) => (length - later, hash),
            _ => (length, NonZeroU32::MIN),
        };
        let byte = |index: u32| {
            self.hash(cells[1 + index as usize / 8])
                .map_or(0, |word| word.to_le_bytes()[index as usize % 8])
        };
        (0..own)
            .rev()
            .fold(start, |hash, index| narrowed(mixed(hash.get().into(), byte(index).into())))
    }
}
