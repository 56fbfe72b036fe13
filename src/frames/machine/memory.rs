//! Structures, arrays with bounds, `static` cells, and the blocks that a program allocates and frees.

use std::collections::HashSet;

use super::event::Stepped;
use super::{BlockId, Event, Fate, Fault, LONGEST_ARRAY, Location, Machine, Tag, Value};
use crate::frames::term::{Memory, Owner};

/// Of an array with all the arrays and structures in it. It bounds the work of one step.
pub const MOST_NESTED_CELLS: usize = 4 * LONGEST_ARRAY;

impl Machine {
    pub(super) fn memory(&mut self, operation: Memory, count: usize) -> Stepped {
        let (operands, origin) = (self.stack().operands(count).to_vec(), self.registers.next - 1);
        let integer = |position: usize| {
            operands[position]
                .as_integer()
                .ok_or_else(|| Fault::misuse(&operands[position..=position]))
        };
        let result = match operation {
            Memory::Bounded => {
                let (first, length) =
                    (integer(0)?, integer(1)?.saturating_sub(integer(0)?).saturating_add(1).max(0));
                let first = i32::try_from(first).map_err(|_| Fault::Overflow)?;
                Value::Block(self.array(Tag::Array { first }, length, &operands[2..])?)
            }
            Memory::Structure(layout, owner) => {
                operands.iter().for_each(|&field| self.store.hold(field));
                let id =
                    self.store.allocate(Tag::Data { layout, is_mutable: true }, &operands, origin);
                if owner != Owner::Variable {
                    self.store.enlist(
                        id,
                        if owner == Owner::Program { Fate::Allocated } else { Fate::Collected },
                    );
                }
                if owner == Owner::Variable {
                    Value::Block(id)
                } else {
                    Value::Pointer(Location::in_block(id, Location::WHOLE))
                }
            }
            Memory::Allocate { unit } => {
                let id =
                    self.array(Tag::ARRAY, integer(0)?.div_euclid(unit.into()), &operands[1..])?;
                self.store.enlist(id, Fate::Allocated);
                Value::Pointer(Location::in_block(id, 0))
            }
            Memory::Reallocate { unit } => {
                let (old, length) =
                    (self.allocated(operands[0])?, integer(1)?.div_euclid(unit.into()));
                let kept =
                    old.iter().flat_map(|&id| self.store.cells(id)).take(length.max(0) as usize);
                if old.is_some_and(|id| !self.store[id].tag.is_array()) {
                    return Err(Fault::Mismatch);
                }
                let id = self.array(
                    Tag::ARRAY,
                    length,
                    &kept.chain(&operands[2..]).copied().collect::<Vec<_>>(),
                )?;
                self.store.enlist(id, Fate::Allocated);
                old.into_iter().for_each(|old| self.store.free_allocated(old, origin));
                Value::Pointer(Location::in_block(id, 0))
            }
            Memory::Free => return self.free(operands[0]),
            Memory::Copy => self.store.copy(operands[0], false, origin),
            Memory::Overwrite => self.overwrite(operands[0], operands[1])?,
            Memory::Static(index, name) => Value::Reference(self.store.static_cell(
                index,
                name,
                operands.first().copied(),
                origin,
            )),
            Memory::HasStatic(index, _) => Value::Bool(self.store.has_static(index)),
        };
        self.replace_operands(count, result);
        Ok(Event::Computed)
    }

    /// A block that is part of the value which holds it, and is copied with that.
    fn part(&self, value: Value) -> Option<BlockId> {
        value.block().filter(|&id| self.store[id].tag.is_mutable() && self.store[id].tag.is_data())
    }

    /// The last of `values` is that of all the further elements, each of which gets its own copy.
    pub(super) fn array(
        &mut self,
        tag: Tag,
        length: i64,
        values: &[Value],
    ) -> Result<BlockId, Fault> {
        let (origin, (&others, first)) =
            (self.registers.next - 1, values.split_last().ok_or(Fault::Mismatch)?);
        let (mut cells, mut parts) = (1, Vec::from_iter(self.part(others)));
        while let Some(part) = parts.pop().filter(|_| cells <= MOST_NESTED_CELLS) {
            cells += self.store.cells(part).len();
            parts.extend(self.store.cells(part).iter().filter_map(|&cell| self.part(cell)));
        }
        let fitting =
            usize::try_from(length).ok().filter(|own| (first.len()..=LONGEST_ARRAY).contains(own));
        let length = fitting.ok_or(Fault::ArrayLength(length))?;
        if length * cells > MOST_NESTED_CELLS {
            return Err(Fault::ArrayTooLarge((length * cells) as u64));
        }
        let mut elements = vec![others; length];
        elements[..first.len()].copy_from_slice(first);
        first.iter().for_each(|&element| self.store.hold(element));
        if !others.is_word() {
            elements[first.len()..].fill_with(|| self.store.copy(others, false, origin));
        }
        Ok(self.store.allocate(tag, &elements, origin))
    }

    /// The block that freeing a pointer ends. `None` for `NULL`.
    fn allocated(&self, pointer: Value) -> Result<Option<BlockId>, Fault> {
        if pointer == Value::Null {
            return Ok(None);
        }
        let location = self.address_in(pointer).ok_or(Fault::misuse(&[pointer]))?;
        let id = location.object.block().ok_or(Fault::NotAllocated)?;
        let is_start =
            location.index == if self.store[id].tag.is_array() { 0 } else { Location::WHOLE };
        match self.store[id].fate {
            Fate::Freed => Err(Fault::Freed(id)),
            Fate::Allocated if is_start => Ok(Some(id)),
            Fate::Allocated | Fate::Leaked | Fate::Collected | Fate::Held => {
                Err(Fault::NotAllocated)
            }
        }
    }

    fn free(&mut self, pointer: Value) -> Stepped {
        let block = self.allocated(pointer)?;
        block.into_iter().for_each(|id| self.store.free_allocated(id, self.registers.next - 1));
        self.replace_operands(1, Value::Unit);
        Ok(block.map_or(Event::Computed, Event::Freed))
    }

    /// The cells stay where they are, since pointers may lead to them. Gives the target.
    fn overwrite(&mut self, target: Value, source: Value) -> Result<Value, Fault> {
        let pair = |machine: &Self, a, b| {
            machine
                .part(a)
                .zip(machine.part(b))
                .filter(|&(a, b)| machine.store.cells(a).len() == machine.store.cells(b).len())
        };
        let first = pair(self, target, source).ok_or_else(|| self.misuse(2))?;
        let (mut pending, mut seen, origin) =
            (vec![first], HashSet::new(), self.registers.next - 1);
        // Held throughout, since writing a cell may let go of any of them.
        let mut held = Vec::new();
        while let Some((to, from)) = pending.pop() {
            for index in (0..self.store.cells(to).len() as u32).filter(|_| to != from) {
                let [old, new] =
                    [to, from].map(|id| self.store.read(Location::in_block(id, index)));
                if let Some(inner) = pair(self, old, new) {
                    pending.extend(seen.insert(inner.0).then_some(inner));
                    [old, new].into_iter().for_each(|own| self.store.hold(own));
                    held.extend([old, new]);
                } else {
                    let copy = self.store.copy(new, false, origin);
                    self.store.write(Location::in_block(to, index), copy);
                }
            }
        }
        held.into_iter().for_each(|own| self.store.let_go(own));
        self.store.hold(target);
        Ok(target)
    }
}
