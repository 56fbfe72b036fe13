//! Types of both classes. Equal types are one entry, so a type that doubles at each level of a
//! program stays small, and each entry knows how its values are stored.

use std::collections::{HashMap, HashSet};
use std::ops::Index;

use super::syntax::Class;
use crate::source::nesting::descend;

/// A type with at most this many values stores each as its rank.
const MOST_RANKS: u64 = 1 << 63;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ty(u32);

impl Ty {
    pub const ONE: Self = Self(1);
    pub const TWO: Self = Self(2);

    #[inline]
    pub fn number(self) -> u32 {
        self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flow {
    Question,
    Answer,
}

impl Flow {
    pub const BOTH: [Self; 2] = [Self::Question, Self::Answer];

    pub fn reversed(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Variable(u32, Class),
    Zero,
    One,
    Sum(Ty, Ty),
    Product(Ty, Ty),
    Function(Ty, Ty),
    /// The messages of an upper-class variable, which are unknown as long as it is.
    Messages(Flow, Ty),
    Box(Ty),
    Tensor(Ty, Ty),
    Lolli {
        index: Ty,
        from: Ty,
        to: Ty,
    },
}

impl Shape {
    pub fn parts(self) -> impl DoubleEndedIterator<Item = Ty> {
        let parts = match self {
            Self::Variable(..) | Self::Zero | Self::One => [None; 3],
            Self::Messages(_, a) | Self::Box(a) => [Some(a), None, None],
            Self::Sum(a, b) | Self::Product(a, b) | Self::Function(a, b) | Self::Tensor(a, b) => {
                [Some(a), Some(b), None]
            }
            Self::Lolli { index, from, to } => [Some(index), Some(from), Some(to)],
        };
        parts.into_iter().flatten()
    }

    pub fn try_map<E>(self, mut change: impl FnMut(Ty) -> Result<Ty, E>) -> Result<Self, E> {
        Ok(match self {
            Self::Variable(..) | Self::Zero | Self::One => self,
            Self::Sum(a, b) => Self::Sum(change(a)?, change(b)?),
            Self::Product(a, b) => Self::Product(change(a)?, change(b)?),
            Self::Function(a, b) => Self::Function(change(a)?, change(b)?),
            Self::Tensor(a, b) => Self::Tensor(change(a)?, change(b)?),
            Self::Messages(flow, a) => Self::Messages(flow, change(a)?),
            Self::Box(a) => Self::Box(change(a)?),
            Self::Lolli { index, from, to } => {
                Self::Lolli { index: change(index)?, from: change(from)?, to: change(to)? }
            }
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub shape: Shape,
    pub has_variables: bool,
    pub has_functions: bool,
    /// The number of its values, where each is stored as its rank.
    pub ranks: Option<u64>,
    pub is_empty: bool,
    /// The fewest and the most tags in a value.
    pub bits: (u64, u64),
    /// Its nodes, if it were written out whole.
    pub size: u32,
}

#[derive(Clone, Debug)]
pub struct Types {
    entries: Vec<Entry>,
    known: HashMap<Shape, Ty>,
    /// What each variable has been found to be.
    pub(super) bindings: Vec<Option<Ty>>,
    messages: HashMap<(Flow, Ty), Ty>,
    /// `4` and `2 * 2` are one type, but only what the program calls a numeral is shown as one.
    pub(super) numerals: HashSet<Ty>,
    /// The types that the program writes as `1 + 1 + …`, whose values are shown as numbers too.
    pub(super) enumerations: HashSet<Ty>,
    /// What the file's `type` lines call them.
    pub(super) names: HashMap<Ty, String>,
    /// The visits to entries so far, which a caller may limit.
    pub work: u64,
}

impl Index<Ty> for Types {
    type Output = Entry;

    #[inline]
    fn index(&self, ty: Ty) -> &Entry {
        &self.entries[ty.0 as usize]
    }
}

impl Types {
    pub fn new() -> Self {
        let mut types = Self {
            entries: Vec::new(),
            known: HashMap::new(),
            bindings: Vec::new(),
            messages: HashMap::new(),
            numerals: HashSet::new(),
            enumerations: HashSet::new(),
            names: HashMap::new(),
            work: 0,
        };
        [Shape::Zero, Shape::One, Shape::Sum(Ty::ONE, Ty::ONE)]
            .into_iter()
            .for_each(|shape| _ = types.make(shape));
        types
    }

    pub fn make(&mut self, shape: Shape) -> Ty {
        self.work += 1;
        if let Shape::Messages(flow, of) = shape
            && !matches!(self[of].shape, Shape::Variable(..))
        {
            return self.messages(flow, of);
        }
        if let Some(&ty) = self.known.get(&shape) {
            return ty;
        }
        let ty = Ty(self.entries.len() as u32);
        self.entries.push(self.measure(shape));
        self.known.insert(shape, ty);
        ty
    }

    fn measure(&self, shape: Shape) -> Entry {
        let parts = || shape.parts().map(|part| &self[part]);
        let (ranks, is_empty, bits) = match shape {
            Shape::Zero => (Some(0), true, (0, 0)),
            Shape::One => (Some(1), false, (0, 0)),
            Shape::Sum(a, b) => {
                let inhabited = || parts().filter(|part| !part.is_empty).map(|part| part.bits);
                let tagged = |bits: Option<u64>| bits.map_or(0, |bits| bits.saturating_add(1));
                let bits = (
                    tagged(inhabited().map(|b| b.0).min()),
                    tagged(inhabited().map(|b| b.1).max()),
                );
                let ranks = self[a].ranks.zip(self[b].ranks).and_then(|(a, b)| a.checked_add(b));
                (ranks, inhabited().next().is_none(), bits)
            }
            Shape::Product(a, b) => {
                let (a, b) = (&self[a], &self[b]);
                let bits = (a.bits.0.saturating_add(b.bits.0), a.bits.1.saturating_add(b.bits.1));
                (
                    a.ranks.zip(b.ranks).and_then(|(a, b)| a.checked_mul(b)),
                    a.is_empty || b.is_empty,
                    bits,
                )
            }
            _ => (None, false, (0, u64::MAX)),
        };
        Entry {
            shape,
            has_variables: matches!(shape, Shape::Variable(..))
                || parts().any(|part| part.has_variables),
            has_functions: matches!(shape, Shape::Function(..))
                || parts().any(|part| part.has_functions),
            ranks: ranks.filter(|&ranks| ranks <= MOST_RANKS),
            is_empty,
            bits,
            size: parts().fold(1, |size, part| size.saturating_add(part.size)),
        }
    }

    pub fn fresh(&mut self, class: Class) -> Ty {
        self.bindings.push(None);
        self.make(Shape::Variable(self.bindings.len() as u32 - 1, class))
    }

    pub fn sum(&mut self, left: Ty, right: Ty) -> Ty {
        self.make(Shape::Sum(left, right))
    }

    pub fn product(&mut self, left: Ty, right: Ty) -> Ty {
        self.make(Shape::Product(left, right))
    }

    /// The two sides of a sum, a product or a function.
    #[inline]
    pub fn halves(&self, ty: Ty) -> [Ty; 2] {
        match self[ty].shape {
            Shape::Sum(a, b)
            | Shape::Product(a, b)
            | Shape::Function(a, b)
            | Shape::Tensor(a, b) => [a, b],
            other => unreachable!("checking leaves no {other:?} where halves are taken"),
        }
    }

    pub fn numeral(&mut self, count: u64) -> Ty {
        let ty = self.numeral_shape(count);
        self.numerals.insert(ty);
        ty
    }

    fn numeral_shape(&mut self, count: u64) -> Ty {
        let shape = match count {
            0..=2 => return Ty(count as u32),
            _ if count.is_multiple_of(2) => Shape::Product(self.numeral_shape(count / 2), Ty::TWO),
            _ => Shape::Sum(self.numeral_shape(count - 1), Ty::ONE),
        };
        self.make(shape)
    }

    /// X⁻ or X⁺.
    pub fn messages(&mut self, flow: Flow, of: Ty) -> Ty {
        if let Some(&known) = self.messages.get(&(flow, of)) {
            return known;
        }
        let ty = descend(|| match self[of].shape {
            Shape::Box(_) if flow == Flow::Question => Ty::ONE,
            Shape::Box(content) => content,
            Shape::Tensor(left, right) => {
                let (left, right) = (self.messages(flow, left), self.messages(flow, right));
                self.sum(left, right)
            }
            Shape::Lolli { index, from, to } => {
                let (argument, result) =
                    (self.messages(flow.reversed(), from), self.messages(flow, to));
                let indexed = self.product(index, argument);
                self.sum(indexed, result)
            }
            _ => self.make(Shape::Messages(flow, of)),
        });
        self.messages.insert((flow, of), ty);
        ty
    }

    /// The nodes of a graph, which is a pair of tests: on nodes, and on pairs of them.
    pub fn graph_nodes(&self, ty: Ty) -> Option<Ty> {
        let Shape::Tensor(nodes, edges) = self[ty].shape else { return None };
        let (nodes, edges) = (self.word_positions(nodes)?, self.word_positions(edges)?);
        (self[edges].shape == Shape::Product(nodes, nodes)).then_some(nodes)
    }

    /// The positions of a word, `[A] --o [2]`.
    pub fn word_positions(&self, ty: Ty) -> Option<Ty> {
        let Shape::Lolli { from, to, .. } = self[ty].shape else { return None };
        match (self[from].shape, self[to].shape) {
            (Shape::Box(positions), Shape::Box(Ty::TWO)) if !self[positions].has_functions => {
                Some(positions)
            }
            _ => None,
        }
    }
}
