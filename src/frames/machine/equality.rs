//! Comparing strings, collections and arrays by what they hold.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::num::NonZeroU32;

use super::store::Store;
use super::value::Object;
use super::warnings::Concern;
use super::{Fault, Machine, Value};
use crate::frames::core::Binary;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comparison {
    Equal,
    /// Equal, though one array stands where the other side has another.
    EqualArrays,
    Unequal,
    /// The first difference is between an integer and a boolean.
    IntegerAndBoolean,
    /// The first difference is between functions, or values of other types.
    Incomparable,
}

/// The values that are taken to be equal until a difference shows: a union-find forest.
#[derive(Default)]
struct Classes(HashMap<Value, Value>);

impl Classes {
    fn representative(&mut self, mut value: Value) -> Value {
        while let Some(&parent) = self.0.get(&value) {
            let Some(&grandparent) = self.0.get(&parent) else { return parent };
            self.0.insert(value, grandparent);
            value = grandparent;
        }
        value
    }

    /// Tells whether they were apart.
    fn unite(&mut self, left: Value, right: Value) -> bool {
        let (left, right) = (self.representative(left), self.representative(right));
        left != right && self.0.insert(left, right).is_none()
    }
}

impl Store {
    /// Left to right, up to the first difference. Hopcroft and Karp's method meets no pair of
    /// shared parts twice, so cycles end and heavy sharing stays cheap.
    pub(super) fn compare(&self, left: Value, right: Value) -> Comparison {
        let (mut pending, mut next) = (Vec::new(), Some((left, right)));
        let (mut classes, mut so_far) = (Classes::default(), Comparison::Equal);
        while let Some((left, right)) = next {
            match (left, right) {
                _ if left == right && self.is_inert(left) => {}
                (Value::Text(a), Value::Text(b)) if self.text(a) == self.text(b) => {}
                (Value::Collection(Some(a)), Value::Collection(Some(b)))
                    if self.length(Some(a)) == self.length(Some(b)) =>
                {
                    let is_shared = self.is_shared(a) || self.is_shared(b);
                    if !is_shared || classes.unite(left, right) {
                        let parts = |id| self.object(id).contents().into_iter();
                        pending.extend(parts(a).zip(parts(b)).rev());
                    }
                }
                (Value::Array(a), Value::Array(b))
                    if self.cells(a).len() == self.cells(b).len() =>
                {
                    if classes.unite(left, right) {
                        let cells = |id| self.cells(id).iter().copied();
                        pending.extend(cells(a).zip(cells(b)).rev());
                        so_far = Comparison::EqualArrays;
                    }
                }
                (Value::Int(_), Value::Int(_))
                | (Value::Bool(_), Value::Bool(_))
                | (Value::Text(_), Value::Text(_))
                | (Value::Collection(_), Value::Collection(_))
                | (Value::Array(_), Value::Array(_)) => return Comparison::Unequal,
                (Value::Int(_), Value::Bool(_)) | (Value::Bool(_), Value::Int(_)) => {
                    return Comparison::IntegerAndBoolean;
                }
                _ => return Comparison::Incomparable,
            }
            next = pending.pop();
        }
        so_far
    }

    /// A hash of what an inert value holds, wherever it is kept. `None` for any other value.
    pub(super) fn content_hash(&self, value: Value) -> Option<NonZeroU32> {
        match value {
            Value::Collection(Some(id)) => match self.object(id) {
                Object::Item { content_hash, .. } => content_hash,
                _ => None,
            },
            Value::Text(id) => Some(hashed(self.text(id))),
            _ => self.is_inert(value).then(|| hashed(value)),
        }
    }
}

pub(super) fn hashed(content: impl std::hash::Hash) -> NonZeroU32 {
    let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(content);
    NonZeroU32::new(hash as u32).unwrap_or(NonZeroU32::MIN)
}

impl Machine {
    /// An operator whose left operand is a collection or an array.
    #[cold]
    pub(super) fn compare(
        &mut self,
        operator: Binary,
        left: Value,
        right: Value,
    ) -> Result<Value, Fault> {
        if !matches!(operator, Binary::Equal | Binary::NotEqual) {
            return Err(Fault::Mismatch);
        }
        let (is_equal, concern) = match self.store.compare(left, right) {
            Comparison::Equal => (true, None),
            Comparison::EqualArrays => (true, Some(Concern::EqualArrays)),
            Comparison::Unequal => (false, None),
            Comparison::IntegerAndBoolean => (false, Some(Concern::IntegerAndBoolean)),
            Comparison::Incomparable => return Err(Fault::Mismatch),
        };
        if let Some(concern) = concern {
            self.warn(self.registers.next - 1, concern);
        }
        Ok(Value::Bool(is_equal == (operator == Binary::Equal)))
    }
}
