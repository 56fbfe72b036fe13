//! What goes by a value's type: `min`, `succ`, `=`, embeddings, and writing it out.

use super::heap::{Heap, Value};
use crate::intml::compile::LARGEST_WALKED_TYPE;
use crate::intml::embedding::Embedding;
use crate::intml::syntax::Side;
use crate::intml::types::{Shape, Ty, Types};
use crate::source::nesting::descend;
use crate::source::shortened;

impl Heap {
    /// `None` for an empty type, and for one whose least value would be a function.
    pub fn least(&mut self, types: &Types, ty: Ty) -> Option<Value> {
        descend(|| match (types[ty].ranks, types[ty].shape) {
            (Some(count), _) => (count > 0).then_some(Value::rank(0)),
            _ if types[ty].size > LARGEST_WALKED_TYPE => None,
            (_, Shape::Sum(left, right)) => {
                let (side, half) =
                    if types[left].is_empty { (Side::Right, right) } else { (Side::Left, left) };
                let content = self.least(types, half)?;
                Some(self.inject(types, ty, side, content))
            }
            (_, Shape::Product(left, right)) => {
                let (left, right) = (self.least(types, left)?, self.least(types, right)?);
                Some(self.pair(types, ty, left, right))
            }
            _ => None,
        })
    }

    /// `None` for the greatest value. The type must hold no function.
    #[inline]
    pub fn next(&mut self, types: &Types, ty: Ty, value: Value) -> Option<Value> {
        match value.as_rank() {
            Some(rank) => (Some(rank + 1) < types[ty].ranks).then_some(Value::rank(rank + 1)),
            None => descend(|| self.next_cell(types, ty, value)),
        }
    }

    fn next_cell(&mut self, types: &Types, ty: Ty, value: Value) -> Option<Value> {
        let halves = types.halves(ty);
        if let Shape::Sum(..) = types[ty].shape {
            let (side, content) = self.case(types, ty, value);
            let (side, content) = match self.next(types, halves[side as usize], content) {
                Some(next) => (side, next),
                None if side == Side::Left => (Side::Right, self.least(types, halves[1])?),
                None => return None,
            };
            return Some(self.inject(types, ty, side, content));
        }
        let [left, right] = self.split(types, ty, value);
        let (left, right) = match self.next(types, halves[1], right) {
            Some(next) => (left, next),
            None => (self.next(types, halves[0], left)?, self.least(types, halves[1])?),
        };
        Some(self.pair(types, ty, left, right))
    }

    /// The type must hold no function.
    #[inline]
    pub fn equal(&self, types: &Types, ty: Ty, a: Value, b: Value) -> bool {
        a == b || (a.as_rank().is_none() && descend(|| self.equal_cells(types, ty, a, b)))
    }

    fn equal_cells(&self, types: &Types, ty: Ty, a: Value, b: Value) -> bool {
        let halves = types.halves(ty);
        if let Shape::Sum(..) = types[ty].shape {
            let ((side, a), (other_side, b)) = (self.case(types, ty, a), self.case(types, ty, b));
            return side == other_side && self.equal(types, halves[side as usize], a, b);
        }
        let (a, b) = (self.split(types, ty, a), self.split(types, ty, b));
        (0..2).all(|half| self.equal(types, halves[half], a[half], b[half]))
    }

    pub fn embed(
        &mut self,
        types: &Types,
        how: &Embedding,
        [from, to]: [Ty; 2],
        value: Value,
    ) -> Option<Value> {
        match how {
            Embedding::Rank => Some(value),
            Embedding::Summand(tags) => {
                let sums = tags.iter().scan(to, |sum, &side| {
                    Some((std::mem::replace(sum, types.halves(*sum)[side as usize]), side))
                });
                let sums: Vec<_> = sums.collect();
                Some(
                    sums.into_iter().rfold(value, |content, (sum, side)| {
                        self.inject(types, sum, side, content)
                    }),
                )
            }
            Embedding::Pairwise(parts) => {
                let (values, sources, targets) =
                    (self.split(types, from, value), types.halves(from), types.halves(to));
                let [left, right] = [0, 1].map(|half| {
                    self.embed(types, &parts[half], [sources[half], targets[half]], values[half])
                });
                Some(self.pair(types, to, left?, right?))
            }
            Embedding::Half(side, inner) => {
                let [left, right] = Side::BOTH.map(|half| match types.halves(to)[half as usize] {
                    target if half == *side => self.embed(types, inner, [from, target], value),
                    other => self.least(types, other),
                });
                Some(self.pair(types, to, left?, right?))
            }
        }
    }

    /// The reverse of [`Self::embed`]. A `hack` can make up a value that no embedding gave; it
    /// counts as `min`.
    pub fn project(
        &mut self,
        types: &Types,
        how: &Embedding,
        [from, to]: [Ty; 2],
        mut value: Value,
    ) -> Option<Value> {
        match how {
            Embedding::Rank if value.as_rank() < types[from].ranks => Some(value),
            Embedding::Rank => self.least(types, from),
            Embedding::Summand(tags) => {
                let mut sum = to;
                for &wanted in tags {
                    let (side, content) = self.case(types, sum, value);
                    if side != wanted {
                        return self.least(types, from);
                    }
                    (sum, value) = (types.halves(sum)[side as usize], content);
                }
                Some(value)
            }
            Embedding::Pairwise(parts) => {
                let (values, sources, targets) =
                    (self.split(types, to, value), types.halves(from), types.halves(to));
                let [left, right] = [0, 1].map(|half| {
                    self.project(types, &parts[half], [sources[half], targets[half]], values[half])
                });
                Some(self.pair(types, from, left?, right?))
            }
            Embedding::Half(side, inner) => {
                let half = *side as usize;
                self.project(
                    types,
                    inner,
                    [from, types.halves(to)[half]],
                    self.split(types, to, value)[half],
                )
            }
        }
    }

    /// At most `most` characters. With `numbers`, a value of a type that counts is written as one.
    pub fn write(&self, types: &Types, ty: Ty, value: Value, numbers: bool, most: usize) -> String {
        enum Piece {
            Text(&'static str),
            Value(Ty, Value),
        }
        let (mut out, mut pending) = (String::new(), vec![Piece::Value(ty, value)]);
        while let Some(piece) = pending.pop().filter(|_| out.len() <= most) {
            match piece {
                Piece::Text(text) => out += text,
                Piece::Value(ty, value) => match (types[ty].shape, value.as_rank()) {
                    (_, Some(rank)) if numbers && types.counts(ty) => out += &rank.to_string(),
                    (Shape::Sum(left, right), _) => {
                        let (side, content) = self.case(types, ty, value);
                        out.extend([side.tag(), "("]);
                        pending.extend([
                            Piece::Text(")"),
                            Piece::Value([left, right][side as usize], content),
                        ]);
                    }
                    (Shape::Product(left, right), _) => {
                        let [a, b] = self.split(types, ty, value);
                        out.push('<');
                        pending.extend([
                            Piece::Text(">"),
                            Piece::Value(right, b),
                            Piece::Text(", "),
                            Piece::Value(left, a),
                        ]);
                    }
                    (Shape::Function(..), _) => out += "<fun>",
                    _ => out += "<>",
                },
            }
        }
        shortened(&out, most)
    }
}
