//! Declaring, reading and assigning cells.

use super::{Fault, Link, Machine, Slot, Value};
use crate::frames::code::ShapeId;
use crate::frames::core::{Name, Update};

impl Machine {
    pub(super) fn declare_last(&mut self) {
        if let Some(value) = self.stack.temporaries.pop() {
            self.declare(value);
        }
    }

    pub(super) fn declare_functions(&mut self, functions: &[ShapeId]) {
        let visible = self.store[self.current()].declared + functions.len() as u32;
        for &function in functions {
            let closure = self.closure(function, Link { record: self.current(), visible });
            self.store.hold(closure);
            self.declare(closure);
        }
    }

    fn declare(&mut self, value: Value) {
        let (id, record) = (self.current(), self.store[self.current()]);
        if self.code.follows_the_stack {
            let name = self.code.shape(record.shape).names[record.declared as usize];
            self.table.bind(id, record.declared, &[name]);
        }
        self.store.declare(id, value);
    }

    /// The cell that this one is another name for, or else itself.
    #[inline]
    pub fn aliased(&self, mut slot: Slot) -> Slot {
        while let Value::Reference(further) = self.store.read(slot) {
            slot = further;
        }
        slot
    }

    #[inline]
    fn usable(&self, slot: Slot) -> Result<Slot, Fault> {
        let slot = self.aliased(slot);
        if self.store[slot.record].is_dangling() {
            Err(Fault::Dangling(slot.record))
        } else {
            Ok(slot)
        }
    }

    /// Pushes a name's value or a reference to its cell, or starts on the thunk that will give it.
    #[inline]
    pub(super) fn fetch(&mut self, name: Name, as_place: bool) -> Result<(), Fault> {
        let found = self.access(name, self.registers.next - 1);
        let value = match (found.slot, found.dangling) {
            (Some(slot), _) => {
                let slot = self.usable(slot)?;
                match self.store.read(slot) {
                    value if !as_place || matches!(value, Value::Thunk { .. }) => value,
                    _ => Value::Reference(slot),
                }
            }
            (None, Some(record)) => return Err(Fault::Dangling(record)),
            (None, None) if self.code.is_block() => return Err(Fault::Unbound(name)),
            (None, None) => Value::Unbound(name),
        };
        self.registers.statistics.links_followed += found.links;
        match value {
            Value::Thunk { code, environment } => self.enter_thunk(code, environment),
            _ => self.push_held(value),
        }
        Ok(())
    }

    pub(super) fn element(&mut self, as_place: bool) -> Result<(), Fault> {
        let &[Value::Array(record), Value::Int(index)] = self.stack.operands(2) else {
            return Err(Fault::Mismatch);
        };
        let length = self.store.cells(record).len() as u32;
        let within = u32::try_from(index).ok().filter(|&index| index < length);
        let slot = Slot { record, index: within.ok_or(Fault::OutOfBounds { index, length })? };
        let value = if as_place { Value::Reference(slot) } else { self.store.read(slot) };
        self.store.hold(value);
        self.replace_operands(2, value);
        Ok(())
    }

    /// The name of a cell that cannot be assigned.
    pub(super) fn fixed_name(&self, slot: Slot) -> Option<Name> {
        let (shape, index) = (self.code.shape(self.store[slot.record].shape), slot.index as usize);
        (shape.fixed.get(index) == Some(&true)).then(|| shape.names[index])
    }

    fn assignable(&self, slot: Slot) -> Result<Slot, Fault> {
        let slot = self.usable(slot)?;
        self.fixed_name(slot).map_or(Ok(slot), |name| Err(Fault::Fixed(name)))
    }

    pub(super) fn assign(&mut self, update: Update) -> Result<(), Fault> {
        let &[Value::Reference(slot), operand] = self.stack.operands(2) else {
            return Err(Fault::NoVariable);
        };
        let slot = self.assignable(slot)?;
        let old = self.store.read(slot);
        let new = match update {
            Update::Replace => operand,
            Update::Combine(operator) | Update::CombineAfter(operator) => {
                operator.apply(old, operand, &mut self.store)?
            }
        };
        let result = if matches!(update, Update::CombineAfter(_)) { old } else { new };
        self.store.hold(new);
        self.store.hold(result);
        self.store.write(slot, new);
        self.replace_operands(2, result);
        Ok(())
    }

    pub(super) fn copy_back(&mut self, parameter: u32, destination: u32) -> Result<(), Fault> {
        self.hand_result_on();
        let record = self.current();
        if let Value::Reference(slot) = self.store.read(Slot { record, index: destination }) {
            let slot = self.assignable(slot)?;
            let value = self.store.read(self.aliased(Slot { record, index: parameter }));
            self.store.hold(value);
            self.store.write(slot, value);
        }
        Ok(())
    }
}
