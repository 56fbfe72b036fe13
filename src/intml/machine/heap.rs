//! Values. One of a type with few enough values is its rank in that type, so `succ` and `=` are
//! single operations. Any other is a cell of the heap, which a copying collector keeps small.

use crate::intml::code::RoutineId;
use crate::intml::syntax::Side;
use crate::intml::types::{Shape, Ty, Types};
use crate::timeline::{Paged, checkpointed};

const POINTER: u64 = 1 << 63;
const SMALLEST_COLLECTED: usize = 2048;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Value(pub(super) u64);

impl Value {
    pub const UNIT: Self = Self(0);

    #[inline]
    pub const fn rank(rank: u64) -> Self {
        Self(rank)
    }

    /// `None` for a cell.
    #[inline]
    pub fn as_rank(self) -> Option<u64> {
        (self.0 < POINTER).then_some(self.0)
    }

    #[inline]
    fn cell(self) -> usize {
        (self.0 - POINTER) as usize
    }

    #[inline]
    pub fn ranked_pair(types: &Types, ty: Ty, left: Self, right: Self) -> Self {
        Self(left.0 * ranks(types, types.halves(ty)[1]) + right.0)
    }

    #[inline]
    pub fn ranked_injection(types: &Types, ty: Ty, side: Side, content: Self) -> Self {
        Self(content.0 + if side == Side::Left { 0 } else { ranks(types, types.halves(ty)[0]) })
    }
}

#[inline]
fn ranks(types: &Types, ty: Ty) -> u64 {
    types[ty].ranks.unwrap_or_default()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tag {
    Pair,
    Inject(Side),
    /// Its first part is a list of pairs: the captured values.
    Closure(RoutineId),
    /// While collecting: its first part is where it went.
    Moved,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Cell {
    tag: Tag,
    parts: [Value; 2],
    /// The tags in the whole value, and the closures.
    bits: u64,
    closures: u64,
}

checkpointed! {
    #[derive(Debug, Default, PartialEq)]
    pub struct Heap saved as SavedHeap {
        paged { cells: Cell, }
        plain { survivors: usize, }
    }
}

impl Heap {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline]
    fn add(&mut self, tag: Tag, parts: [Value; 2], bits: u64, has_functions: bool) -> Value {
        let mut closures = u64::from(matches!(tag, Tag::Closure(_)));
        for part in parts.into_iter().filter(|part| has_functions && part.as_rank().is_none()) {
            closures = closures.saturating_add(self.cells[part.cell()].closures);
        }
        self.cells.push(Cell { tag, parts, bits, closures });
        Value(POINTER + self.cells.len() as u64 - 1)
    }

    #[inline(always)]
    pub fn pair(&mut self, types: &Types, ty: Ty, left: Value, right: Value) -> Value {
        self.pair_of_size(types, ty, [left, right], |heap| {
            let [a, b] = types.halves(ty);
            heap.bits(types, a, left).saturating_add(heap.bits(types, b, right))
        })
    }

    /// For a caller that knows a quicker way to the pair's bits.
    #[inline(always)]
    pub fn pair_of_size(
        &mut self,
        types: &Types,
        ty: Ty,
        [left, right]: [Value; 2],
        bits: impl FnOnce(&Self) -> u64,
    ) -> Value {
        if types[ty].ranks.is_some() {
            return Value::ranked_pair(types, ty, left, right);
        }
        self.add(Tag::Pair, [left, right], bits(self), types[ty].has_functions)
    }

    #[inline]
    pub fn split(&self, types: &Types, ty: Ty, pair: Value) -> [Value; 2] {
        let Some(rank) = pair.as_rank() else { return self.cells[pair.cell()].parts };
        let right = ranks(types, types.halves(ty)[1]);
        [Value(rank / right), Value(rank % right)]
    }

    #[inline(always)]
    pub fn inject(&mut self, types: &Types, ty: Ty, side: Side, content: Value) -> Value {
        self.injection_of_size(types, ty, side, content, |heap| {
            heap.bits(types, types.halves(ty)[side as usize], content).saturating_add(1)
        })
    }

    #[inline(always)]
    pub fn injection_of_size(
        &mut self,
        types: &Types,
        ty: Ty,
        side: Side,
        content: Value,
        bits: impl FnOnce(&Self) -> u64,
    ) -> Value {
        if types[ty].ranks.is_some() {
            return Value::ranked_injection(types, ty, side, content);
        }
        self.add(Tag::Inject(side), [content, Value::UNIT], bits(self), types[ty].has_functions)
    }

    #[inline]
    pub fn case(&self, types: &Types, ty: Ty, sum: Value) -> (Side, Value) {
        let Some(rank) = sum.as_rank() else {
            let cell = &self.cells[sum.cell()];
            return (
                if cell.tag == Tag::Inject(Side::Left) { Side::Left } else { Side::Right },
                cell.parts[0],
            );
        };
        match rank.checked_sub(ranks(types, types.halves(ty)[0])) {
            Some(beyond) => (Side::Right, Value(beyond)),
            None => (Side::Left, sum),
        }
    }

    /// A closure is as large as what it captures.
    pub fn close(
        &mut self,
        types: &Types,
        routine: RoutineId,
        captured: impl DoubleEndedIterator<Item = (Ty, Value)>,
    ) -> Value {
        let (mut list, mut bits) = (Value::UNIT, 0_u64);
        for (ty, value) in captured.rev() {
            bits = bits.saturating_add(self.bits(types, ty, value));
            list = self.add(Tag::Pair, [value, list], bits, true);
        }
        self.add(Tag::Closure(routine), [list, Value::UNIT], bits, true)
    }

    pub fn open(&self, closure: Value) -> (RoutineId, impl Iterator<Item = Value>) {
        let Cell { tag: Tag::Closure(routine), parts: [list, _], .. } = self.cells[closure.cell()]
        else {
            unreachable!("a value of a function type is a closure")
        };
        let link = |list: Value| list.as_rank().is_none().then(|| self.cells[list.cell()].parts);
        (
            routine,
            std::iter::successors(link(list), move |[_, rest]| link(*rest)).map(|[value, _]| value),
        )
    }

    /// The number of tags in a value.
    #[inline]
    pub fn bits(&self, types: &Types, ty: Ty, value: Value) -> u64 {
        match value.as_rank() {
            Some(_) if types[ty].bits.0 == types[ty].bits.1 => types[ty].bits.1,
            Some(rank) => ranked_bits(types, ty, rank),
            None => self.cells[value.cell()].bits,
        }
    }

    /// The size in working memory of a value whose type holds a function. Each closure adds a bit to
    /// the tags, or a chain of closures that capture only each other would be free.
    #[inline]
    pub fn bits_with_closures(&self, value: Value) -> u64 {
        let cell = &self.cells[value.cell()];
        cell.bits.saturating_add(cell.closures)
    }

    /// Collecting waits until it is paid for by the cells made since the last time.
    #[inline]
    pub fn is_due(&self, roots: usize) -> bool {
        self.cells.len() > SMALLEST_COLLECTED && self.cells.len() > 2 * self.survivors + roots
    }

    /// `roots` must pass every value outside the heap through the function that it is given.
    pub fn collect(&mut self, roots: impl FnOnce(&mut dyn FnMut(&mut Value))) {
        let (mut old, mut new) = (self.cells.to_vec(), Paged::default());
        let mut evacuate = |new: &mut Paged<Cell>, value: &mut Value| {
            if value.as_rank().is_none() {
                let cell = &mut old[value.cell()];
                if cell.tag != Tag::Moved {
                    new.push(*cell);
                    (cell.tag, cell.parts[0]) = (Tag::Moved, Value(POINTER + new.len() as u64 - 1));
                }
                *value = cell.parts[0];
            }
        };
        roots(&mut |value| evacuate(&mut new, value));
        let mut scanned = 0;
        while scanned < new.len() {
            let mut parts = new[scanned].parts;
            parts.iter_mut().for_each(|part| evacuate(&mut new, part));
            new[scanned].parts = parts;
            scanned += 1;
        }
        (self.survivors, self.cells) = (new.len(), new);
    }
}

/// Recursion goes into the half with fewer values only, so it is at most 63 deep.
fn ranked_bits(types: &Types, mut ty: Ty, mut rank: u64) -> u64 {
    let mut bits = 0_u64;
    loop {
        let (fewest, most) = types[ty].bits;
        let more;
        (more, ty, rank) = match types[ty].shape {
            Shape::Sum(left, right) if fewest < most => {
                match rank.checked_sub(ranks(types, left)) {
                    Some(beyond) => (1, right, beyond),
                    None => (1, left, rank),
                }
            }
            Shape::Product(left, right) if fewest < most => {
                let (high, low) = (rank / ranks(types, right), rank % ranks(types, right));
                if ranks(types, left) < ranks(types, right) {
                    (ranked_bits(types, left, high), right, low)
                } else {
                    (ranked_bits(types, right, low), left, high)
                }
            }
            _ => return bits.saturating_add(most),
        };
        bits = bits.saturating_add(more);
    }
}
