//! Output, arrays and collections.

use super::event::Stepped;
use super::store::Store;
use super::{BlockId, Event, Fault, Machine, Tag, Value};
use crate::frames::term::{Primitive, Style};
use crate::timeline::checkpointed;

/// These bound the work of one step.
pub const LONGEST_COLLECTION: u32 = 100_000;
pub const LONGEST_ARRAY: usize = 1_000_000;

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
    /// That of the first element, or of the rest.
    #[inline(always)]
    pub(super) fn cell_of_item(&self, primitive: Primitive, collection: &Value) -> Option<&Value> {
        Some(&self.item(collection)?[usize::from(matches!(primitive, Primitive::Rest))])
    }
}

impl Machine {
    /// The size, the first element or the rest of a collection.
    #[inline(always)]
    pub(super) fn part_of(&self, primitive: Primitive, collection: &Value) -> Option<Value> {
        if matches!(primitive, Primitive::Size) {
            return Some(Value::Int(self.store.collection_length(*collection)?.into()));
        }
        self.store.cell_of_item(primitive, collection).copied()
    }

    /// Puts a part of a block in the place of the last `taken` temporaries, which hold no more than `held`.
    #[inline(always)]
    pub(super) fn give_part(
        &mut self,
        part: Value,
        held: Option<BlockId>,
        taken: usize,
    ) -> Option<()> {
        self.store.stack.replace_within_room(taken, part)?;
        self.store.hold(part);
        if let Some(whole) = held {
            self.store.let_go_of(whole.into());
        }
        Some(())
    }

    /// Makes a collection of the last `count` temporaries, or adds one to the front of another.
    #[inline(always)]
    pub(super) fn construct(&mut self, primitive: Primitive, count: usize) -> Option<()> {
        if matches!(primitive, Primitive::Add) {
            return self.add_element();
        }
        (matches!(primitive, Primitive::Collection) && count <= LONGEST_COLLECTION as usize)
            .then_some(())?;
        self.store.stack.push(Value::EmptyCollection);
        for length in 1..=count as u32 {
            self.store.allocate_from_stack(Tag::Item { length }, 2, self.registers.next - 1);
        }
        Some(())
    }

    /// The new item takes over the holds of both operands.
    #[inline(always)]
    fn add_element(&mut self) -> Option<()> {
        let shorter = self.store.collection_length(*self.stack().get_from_top(0)?)?;
        let length = (shorter < LONGEST_COLLECTION).then_some(shorter + 1)?;
        self.store.allocate_from_stack(Tag::Item { length }, 2, self.registers.next - 1);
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

    pub(super) fn print(&mut self, bytes: impl IntoIterator<Item = u8>) {
        for byte in bytes {
            self.output.bytes.push(byte);
            self.output.lines += u64::from(byte == b'\n');
        }
        self.store.ask_for_attention();
    }

    pub(super) fn primitive(&mut self, primitive: Primitive, count: usize) -> Stepped {
        let is_done =
            match matches!(primitive, Primitive::Size | Primitive::Select | Primitive::Rest) {
                true => {
                    let collection = self.stack().last();
                    self.part_of(primitive, &collection)
                        .and_then(|part| self.give_part(part, collection.block(), 1))
                }
                false => self.construct(primitive, count),
            };
        if is_done.is_some() {
            return Ok(Event::Computed);
        }
        let operands = self.stack().operands(count).to_vec();
        let result = match primitive {
            Primitive::Write => {
                let line = self.joined(&operands, Style::Plain, b" ")?;
                self.print(line.into_iter().chain(*b"\n"));
                self.replace_operands(count, Value::Unit);
                return Ok(Event::Wrote);
            }
            Primitive::Join => self.join(&operands)?,
            Primitive::Collection => return Err(Fault::CollectionTooLong),
            Primitive::Array if let Some(length) = operands[0].integer() => {
                Value::Block(self.array(Tag::ARRAY, length, &operands[1..])?)
            }
            Primitive::Memory(operation) => return self.memory(operation, count),
            Primitive::Transfer(operation) => return self.transfer(operation, count),
            Primitive::Standard(operation) => return self.standard(operation, count),
            Primitive::Size
                if let Value::Block(array) = operands[0]
                    && self.store[array].tag.is_array() =>
            {
                Value::Int(self.store.cells(array).len() as i64)
            }
            Primitive::Select | Primitive::Rest if operands[0] == Value::EmptyCollection => {
                return Err(Fault::EmptyCollection);
            }
            Primitive::Add if self.store.collection_length(operands[1]).is_some() => {
                return Err(Fault::CollectionTooLong);
            }
            Primitive::Append if self.store.collection_length(operands[0]).is_some() => {
                self.prepend(&self.store.items(operands[0]).collect::<Vec<_>>(), operands[1])?
            }
            Primitive::Add
            | Primitive::Array
            | Primitive::Size
            | Primitive::Select
            | Primitive::Rest
            | Primitive::Convert(_)
            | Primitive::Append => return Err(Fault::Mismatch),
        };
        self.replace_operands(count, result);
        Ok(Event::Computed)
    }
}
