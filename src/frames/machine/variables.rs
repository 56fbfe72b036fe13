//! Declaring, reading and assigning cells.

use super::event::Stepped;
use super::value::in_parts;
use super::{
    Assignment, BlockId, Event, Fate, Fault, Link, Location, Machine, Object, Slot, Value,
};
use crate::frames::code::{Code, ShapeId, Variable};
use crate::frames::settings::Mode;
use crate::frames::term::{Binary, Name, Update};

impl Machine {
    #[inline(always)]
    pub(super) fn declare_last(&mut self, code: &Code) -> Event {
        let first = self.store[self.current()].declared;
        in_parts!(self.stack().operands(1)[0], |value| self.declare(code, value));
        self.store.stack.discard(1);
        Event::Declared { first }
    }

    pub(super) fn declare_functions(&mut self, code: &Code, functions: &[ShapeId]) -> Event {
        let first = self.store[self.current()].declared;
        let link = Link { record: self.current(), visible: first + functions.len() as u32 };
        for &function in functions {
            let closure = self.closure(code, function, link);
            self.store.hold(closure);
            self.declare(code, closure);
        }
        Event::Declared { first }
    }

    #[inline(always)]
    pub(super) fn declare(&mut self, code: &Code, value: Value) {
        if self.rules.keeps_table {
            self.table.declare(code, self.current(), &self.store[self.current()]);
        }
        self.store.declare(value);
    }

    /// The cell that a slot stands for and its value, unless that is gone or a delayed argument.
    #[inline(always)]
    pub(super) fn plain_cell(&self, slot: Slot) -> Option<(Location, &Value)> {
        let (mut location, mut value) = (Location::from(slot), self.store.cell(slot.into()));
        while let Value::Reference(further) = *value {
            (location, value) = (further, self.store.cell(further));
            if self.store.dangling(further).is_some() {
                return None;
            }
        }
        (!matches!(value, Value::Thunk { .. })).then_some((location, value))
    }

    /// Pushes what a cell holds, unless that stands for something else.
    #[inline(always)]
    pub(super) fn push_plain(&mut self, value: Value) -> Option<()> {
        (!matches!(value, Value::Reference(_) | Value::Thunk { .. })).then_some(())?;
        self.store.stack.replace_within_room(0, value)?;
        self.store.hold(value);
        Some(())
    }

    /// Pushes a name's value or a reference to its cell, or starts on the thunk that will give it.
    #[inline(always)]
    pub(super) fn fetch(&mut self, code: &Code, variable: &Variable, as_place: bool) -> Stepped {
        let (name, found) = (variable.name, self.find(variable));
        let value = match (found.slot, found.dangling) {
            (Some(slot), _) => match self.plain_cell(slot) {
                Some((location, _)) if as_place => Value::Reference(location),
                Some((_, &value)) => value,
                None => self.store.read(self.usable(slot.into())?),
            },
            (None, Some(record)) => return Err(Fault::Dangling(record)),
            (None, None) if code.features().unbound_is_a_value => Value::Unbound(name),
            (None, None) => return Err(Fault::Unbound(name)),
        };
        self.registers.statistics.links_followed += found.links;
        if let Value::Thunk { is_kept, code: thunk, environment } = value {
            self.registers.next =
                self.enter_thunk(code, self.rules, (thunk, environment), self.registers.next - 1);
            if code.settings.pass == Mode::Macro {
                self.store.record_mut(self.current()).is_macro =
                    found.slot.is_some_and(|slot| self.is_macro(slot));
            }
            return Ok(Event::Forced { name, found, is_kept });
        }
        self.push_held(value);
        Ok(Event::LookedUp { name, found })
    }

    /// For the cell of a parameter.
    fn is_macro(&self, slot: Slot) -> bool {
        let function = self.store[slot.record].shape;
        let position = self
            .code
            .is_function(function)
            .then(|| slot.index as usize - self.code.parameters(function).start);
        position.and_then(|position| self.code.shape(function).modes.get(position))
            == Some(&Mode::Macro)
    }

    /// The cell that this one stands for.
    #[inline(always)]
    pub(super) fn usable(&self, location: Location) -> Result<Location, Fault> {
        let location = self.store.aliased(location);
        if let Some(id) = location.object.block().filter(|&id| self.store[id].fate == Fate::Freed) {
            return Err(Fault::Freed(id));
        }
        self.store.dangling(location).map_or(Ok(location), |record| Err(Fault::Dangling(record)))
    }

    /// Puts an element, or a reference to it, in the place of the last `taken` temporaries. The
    /// array comes with whether it is one of those.
    #[inline(always)]
    pub(super) fn give_element(
        &mut self,
        (array, is_held): (BlockId, bool),
        index: i64,
        taken: usize,
        as_place: bool,
    ) -> Option<Location> {
        let (cell, position) = self.store.element_at(array, index)?;
        let location = Location::in_block(array, position);
        if as_place {
            self.store.stack.replace_within_room(taken, Value::Reference(location))?;
            // The reference takes over the temporary's hold.
            if !is_held {
                self.store.hold_on_to(array.into());
            }
            return Some(location);
        }
        in_parts!(*cell, |value| self.give_part(value, is_held.then_some(array), taken)?);
        Some(location)
    }

    pub(super) fn element(&mut self, as_place: bool) -> Stepped {
        if let &[Value::Block(array), Value::Int(index)] = self.stack().operands(2)
            && let Some(location) = self.give_element((array, true), index, 2, as_place)
        {
            return Ok(if as_place { Event::Selected(location) } else { Event::Read(location) });
        }
        self.other_element(as_place)
    }

    /// The name of a cell that cannot be assigned.
    #[inline]
    pub(super) fn fixed_name(&self, location: Location) -> Option<Name> {
        let Object::Record(record) = location.object else { return None };
        let (shape, index) = (self.code.shape(self.store[record].shape), location.index as usize);
        (shape.fixed.get(index) == Some(&true)).then(|| shape.names[index])
    }

    #[inline(always)]
    fn assignable(&self, location: Location) -> Result<Location, Fault> {
        let location = self.usable(location)?;
        self.fixed_name(location).map_or(Ok(location), |name| Err(Fault::Fixed(name)))
    }

    #[inline(always)]
    pub(super) fn assign(&mut self, update: Update) -> Stepped {
        let &[Value::Reference(location), operand] = self.stack().operands(2) else {
            return Err(Fault::NoVariable);
        };
        let location = self.assignable(location)?;
        let old = self.store.read(location);
        let new = match update.operator() {
            None => operand,
            Some(operator) => {
                let new = self.updated(operator, old, operand)?;
                update.cast().and_then(|cast| self.cast(cast, new)).unwrap_or(new)
            }
        };
        let result = if update.gives_old_value() { old } else { new };
        if update == Update::Replace {
            self.store.hold(new);
        }
        self.store.hold(result);
        self.store.write(location, new);
        self.replace_operands(2, result);
        Ok(Event::Assigned(Assignment { location, old, new }))
    }

    /// The caller holds it. A character stays one.
    #[inline(always)]
    fn updated(&mut self, operator: Binary, old: Value, operand: Value) -> Result<Value, Fault> {
        let new = operator
            .calculate(old, operand, self.rules.wraps_at)
            .or_else(|fault| self.combine_mixed(operator, old, operand).unwrap_or(Err(fault)))?;
        Ok(if let (Value::Character(_), Value::Int(code)) = (old, new) {
            Value::Character(code as u8)
        } else {
            new
        })
    }

    pub(super) fn copy_back(&mut self, parameter: u32, destination: u32) -> Stepped {
        self.hand_result_on();
        let record = self.current();
        let Value::Reference(location) = self.store.read(Slot { record, index: destination })
        else {
            return Ok(Event::CopiedBack { parameter, assignment: None });
        };
        let location = self.assignable(location)?;
        let (old, new) = (
            self.store.read(location),
            self.store.read(self.store.aliased(Slot { record, index: parameter })),
        );
        self.store.hold(new);
        self.store.write(location, new);
        Ok(Event::CopiedBack { parameter, assignment: Some(Assignment { location, old, new }) })
    }
}
