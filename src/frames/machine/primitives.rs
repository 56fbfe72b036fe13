//! Output, arrays and collections.

use super::equality::hashed;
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

    pub(super) fn length(&self, collection: Option<ObjectId>) -> u32 {
        match collection.map(|id| self.object(id)) {
            Some(Object::Item { length, .. }) => length,
            _ => 0,
        }
    }

    /// It takes over the hold on `rest`, and the caller holds it.
    pub(super) fn add_item(&mut self, first: Value, rest: Option<ObjectId>) -> ObjectId {
        self.hold(first);
        let parts = self.content_hash(first).zip(self.content_hash(Value::Collection(rest)));
        let (length, content_hash) = (self.length(rest) + 1, parts.map(hashed));
        self.add_object(Object::Item { first, rest, length, content_hash })
    }

    /// A new collection, which the caller holds.
    fn prepend(&mut self, items: &[Value], mut rest: Option<ObjectId>) -> Result<Value, Fault> {
        if items.len() + self.length(rest) as usize > LONGEST_COLLECTION as usize {
            return Err(Fault::CollectionTooLong);
        }
        self.hold(Value::Collection(rest));
        for &first in items.iter().rev() {
            rest = Some(self.add_item(first, rest));
        }
        Ok(Value::Collection(rest))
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
    fn joined(&self, values: &[Value], separator: &[u8]) -> Vec<u8> {
        let written = |&value| match value {
            Value::Text(text) => self.store.text(text),
            other => self.in_full(other, LONGEST_WRITTEN_VALUE).into_bytes(),
        };
        values.iter().map(written).collect::<Vec<_>>().join(separator)
    }

    pub(super) fn primitive(&mut self, primitive: Primitive, count: usize) -> Result<(), Fault> {
        use Value::{Collection, Int};
        let store = &mut self.store;
        let result = match (primitive, self.stack.operands(count)) {
            (Primitive::Write, values) => {
                for byte in self.joined(values, b" ").into_iter().chain([b'\n']) {
                    self.output.bytes.push(byte);
                    self.output.lines += u64::from(byte == b'\n');
                }
                Value::Unit
            }
            (Primitive::Join, values) => match self.joined(values, b"") {
                text if text.len() > LONGEST_TEXT => return Err(Fault::TextTooLong),
                text => Value::Text(self.store.add_text(&text, None)),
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
