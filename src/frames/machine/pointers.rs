//! Pointers: values that lead to a cell, and keep it alive.

use super::event::Stepped;
use super::{Event, Fault, Machine, Value};

impl Machine {
    pub(super) fn address_of(&mut self) -> Stepped {
        let location = self.stack().last().reference().ok_or(Fault::NoVariable)?;
        *self.store.stack.top(0) = Value::Pointer(location);
        Ok(Event::Computed)
    }

    pub(super) fn dereference(&mut self, as_place: bool) -> Stepped {
        let pointer = self.stack().last();
        let Value::Pointer(location) = pointer else {
            return Err(if pointer == Value::Null { Fault::NullPointer } else { self.misuse(1) });
        };
        let location = self.usable(location)?;
        let value = if as_place { Value::Reference(location) } else { self.store.read(location) };
        self.store.hold(value);
        self.replace_operands(1, value);
        Ok(if as_place { Event::Selected(location) } else { Event::Read(location) })
    }
}
