//! Output, arrays and collections.

use super::event::Stepped;
use super::{Event, Fault, LONGEST_TEXT, Machine, Tag, Value};
use crate::frames::term::Primitive;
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

impl Machine {
    /// The operations that take one element of a collection, or add one, where they can.
    #[inline(always)]
    pub(super) fn use_collection(&mut self, primitive: Primitive) -> Option<Event> {
        match primitive {
            Primitive::Size => {
                let collection = self.stack().last();
                let length = self.store.collection_length(collection)?;
                *self.store.stack.top(0) = Value::Int(length.into());
                self.store.let_go(collection);
            }
            Primitive::Select | Primitive::Rest => {
                let item = self.store.stack.top(0).block()?;
                let part =
                    *self.store.cells(item).get(usize::from(primitive == Primitive::Rest))?;
                matches!(self.store[item].tag, Tag::Item { .. }).then_some(())?;
                self.store.hold(part);
                *self.store.stack.top(0) = part;
                self.store.let_go_of(item.into());
            }
            Primitive::Add => self.add_element()?,
            Primitive::Write
            | Primitive::Join
            | Primitive::Collection
            | Primitive::Array
            | Primitive::Append => return None,
        }
        Some(Event::Computed)
    }

    /// The new item takes over the holds of both operands.
    #[inline(never)]
    fn add_element(&mut self) -> Option<()> {
        let parts: [Value; 2] = self.stack().operands(2).try_into().ok()?;
        let length =
            self.store.collection_length(parts[1]).filter(|&length| length < LONGEST_COLLECTION)?
                + 1;
        let item = self.store.allocate(Tag::Item { length }, &parts, self.registers.next - 1);
        self.store.stack.discard(1);
        *self.store.stack.top(0) = Value::Block(item);
        Some(())
    }

    /// A new collection, which the caller holds.
    fn prepend(&mut self, items: &[Value], mut rest: Value) -> Result<Value, Fault> {
        let shorter = self.store.collection_length(rest).ok_or(Fault::Mismatch)?;
        if items.len() + shorter as usize > LONGEST_COLLECTION as usize {
            return Err(Fault::CollectionTooLong);
        }
        self.store.hold(rest);
        for (&first, length) in items.iter().rev().zip(shorter + 1..) {
            self.store.hold(first);
            rest = Value::Block(self.store.allocate(
                Tag::Item { length },
                &[first, rest],
                self.registers.next - 1,
            ));
        }
        Ok(rest)
    }

    fn array(&mut self, length: i64, first: &[Value], others: Value) -> Result<Value, Fault> {
        let fitting = usize::try_from(length)
            .ok()
            .filter(|length| (first.len()..=LONGEST_ARRAY).contains(length));
        let mut elements = first.to_vec();
        elements.resize(fitting.ok_or(Fault::ArrayLength(length))?, others);
        elements.iter().for_each(|&element| self.store.hold(element));
        Ok(Value::Block(self.store.allocate(Tag::Array, &elements, self.registers.next - 1)))
    }

    fn joined(&self, values: &[Value], separator: &[u8]) -> Vec<u8> {
        let written = |&value| match self.store.as_text(value) {
            Some(text) => self.store.text(text),
            None => self.in_full(value, LONGEST_WRITTEN_VALUE).into_bytes(),
        };
        values.iter().map(written).collect::<Vec<_>>().join(separator)
    }

    fn write(&mut self, values: &[Value]) {
        for byte in self.joined(values, b" ").into_iter().chain([b'\n']) {
            self.output.bytes.push(byte);
            self.output.lines += u64::from(byte == b'\n');
        }
        self.store.ask_for_attention();
    }

    pub(super) fn primitive(&mut self, primitive: Primitive, count: usize) -> Stepped {
        if let Some(event) = self.use_collection(primitive) {
            return Ok(event);
        }
        let operands = self.stack().operands(count).to_vec();
        let result = match primitive {
            Primitive::Write => {
                self.write(&operands);
                self.replace_operands(count, Value::Unit);
                return Ok(Event::Wrote);
            }
            Primitive::Join => match self.joined(&operands, b"") {
                text if text.len() > LONGEST_TEXT => return Err(Fault::TextTooLong),
                text => self.store.add_text(&text, None, self.registers.next - 1),
            },
            Primitive::Collection => self.prepend(&operands, Value::EmptyCollection)?,
            Primitive::Array if let [Value::Int(length), ref first @ .., others] = operands[..] => {
                self.array(length, first, others)?
            }
            Primitive::Size
                if let Value::Block(array) = operands[0]
                    && self.store[array].tag == Tag::Array =>
            {
                Value::Int(self.store.cells(array).len() as i64)
            }
            Primitive::Select | Primitive::Rest if operands[0] == Value::EmptyCollection => {
                return Err(Fault::EmptyCollection);
            }
            Primitive::Add => self.prepend(&operands[..1], operands[1])?,
            Primitive::Append if self.store.collection_length(operands[0]).is_some() => {
                self.prepend(&self.store.items(operands[0]).collect::<Vec<_>>(), operands[1])?
            }
            Primitive::Array
            | Primitive::Size
            | Primitive::Select
            | Primitive::Rest
            | Primitive::Append => return Err(Fault::Mismatch),
        };
        self.replace_operands(count, result);
        Ok(Event::Computed)
    }
}
