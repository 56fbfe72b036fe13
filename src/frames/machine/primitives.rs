//! Output, arrays and collections.

use super::store::Store;
use super::text::LONGEST_TEXT;
use super::value::{Object, ObjectId};
use super::{Fault, HeapItem, Machine, Value};
use crate::frames::core::Primitive;
use crate::timeline::checkpointed;

/// These bound the work of one step.
pub const LONGEST_COLLECTION: u32 = 100_000;
pub const LONGEST_ARRAY: usize = 1_000_000;
const LONGEST_WRITTEN_VALUE: usize = 4_000_000;

checkpointed! {
    #[derive(Debug, Default, PartialEq)]
    pub struct Output saved as SavedOutput {
        paged {
            bytes: u8,
        }
        plain {
            pub lines: u64,
        }
    }
}

impl Output {
    pub fn length(&self) -> usize {
        self.bytes.len()
    }

    /// At most the last `bytes` bytes.
    pub fn tail(&self, bytes: usize) -> String {
        String::from_utf8_lossy(
            self.bytes.slice(self.bytes.len().saturating_sub(bytes)..self.bytes.len()),
        )
        .into_owned()
    }
}

impl Store {
    pub fn items(&self, mut next: Option<ObjectId>) -> impl Iterator<Item = Value> {
        std::iter::from_fn(move || {
            let Object::Item { first, rest, .. } = self.object(next?) else { return None };
            next = rest;
            Some(first)
        })
    }

    fn length(&self, collection: Option<ObjectId>) -> u32 {
        match collection.map(|id| self.object(id)) {
            Some(Object::Item { length, .. }) => length,
            _ => 0,
        }
    }

    /// `None` unless both hold only integers and booleans.
    pub(super) fn are_equal(
        &self,
        left: Option<ObjectId>,
        right: Option<ObjectId>,
    ) -> Option<bool> {
        let is_word = |item| matches!(item, Value::Int(_) | Value::Bool(_));
        if self.length(left) != self.length(right) {
            return Some(false);
        }
        self.items(left)
            .chain(self.items(right))
            .all(is_word)
            .then(|| self.items(left).eq(self.items(right)))
    }

    /// A new collection, which the caller holds.
    fn prepend(&mut self, items: &[Value], mut rest: Option<ObjectId>) -> Result<Value, Fault> {
        if items.len() + self.length(rest) as usize > LONGEST_COLLECTION as usize {
            return Err(Fault::CollectionTooLong);
        }
        self.hold(Value::Collection(rest));
        for &first in items.iter().rev() {
            self.hold(first);
            let is_inert = self.is_inert(first) && self.is_inert(Value::Collection(rest));
            rest = Some(self.add_object(Object::Item {
                first,
                rest,
                length: self.length(rest) + 1,
                is_inert,
            }));
        }
        Ok(Value::Collection(rest))
    }

    /// What a parameter of its own starts with, which the caller holds: the argument's value, or zero.
    pub(super) fn copy(&mut self, mut argument: Value, is_blank: bool) -> Value {
        while let Value::Reference(slot) = argument {
            argument = self.read(slot);
        }
        let mut copied = match argument {
            Value::Array(array) => self.cells(array).to_vec(),
            single => vec![single],
        };
        if is_blank {
            copied.fill(Value::Int(0));
        }
        copied.iter().for_each(|&value| self.hold(value));
        if let Value::Array(_) = argument {
            Value::Array(self.allocate_cells(HeapItem::Array, &copied))
        } else {
            copied[0]
        }
    }

    fn array(&mut self, length: i64, first: &[Value], others: Value) -> Result<Value, Fault> {
        let fitting = usize::try_from(length)
            .ok()
            .filter(|length| (first.len()..=LONGEST_ARRAY).contains(length));
        let mut elements = first.to_vec();
        elements.resize(fitting.ok_or(Fault::ArrayLength(length))?, others);
        elements.iter().for_each(|&element| self.hold(element));
        Ok(Value::Array(self.allocate_cells(HeapItem::Array, &elements)))
    }
}

impl Machine {
    fn joined(&self, values: &[Value], separator: &str) -> String {
        let written = |&value| match value {
            Value::Text(text) => self.store.text(text),
            other => self.in_full(other, LONGEST_WRITTEN_VALUE),
        };
        values.iter().map(written).collect::<Vec<_>>().join(separator)
    }

    pub(super) fn primitive(&mut self, primitive: Primitive, count: usize) -> Result<(), Fault> {
        use Value::{Collection, Int};
        let store = &mut self.store;
        let result = match (primitive, self.stack.operands(count)) {
            (Primitive::Write, values) => {
                let line = self.joined(values, " ") + "\n";
                line.bytes().for_each(|byte| self.output.bytes.push(byte));
                self.output.lines += line.matches('\n').count() as u64;
                Value::Unit
            }
            (Primitive::Join, values) => match self.joined(values, "") {
                text if text.len() > LONGEST_TEXT => return Err(Fault::TextTooLong),
                text => Value::Text(self.store.add_text(text.as_bytes(), None)),
            },
            (Primitive::Collection, items) => store.prepend(items, None)?,
            (Primitive::Array, &[Int(length), ref first @ .., others]) => {
                store.array(length, first, others)?
            }
            (Primitive::Size, &[Collection(items)]) => Int(store.length(items).into()),
            (Primitive::Size, &[Value::Array(array)]) => Int(store.cells(array).len() as i64),
            (Primitive::Select | Primitive::Rest, &[Collection(items)]) => {
                let [first, rest] = store.object(items.ok_or(Fault::EmptyCollection)?).contents();
                let part = if primitive == Primitive::Select { first } else { rest };
                store.hold(part);
                part
            }
            (Primitive::Add, &[first, Collection(rest)]) => store.prepend(&[first], rest)?,
            (Primitive::Append, &[Collection(first), Collection(rest)]) => {
                store.prepend(&store.items(first).collect::<Vec<_>>(), rest)?
            }
            _ => return Err(Fault::Mismatch),
        };
        self.replace_operands(count, result);
        Ok(())
    }
}
