//! Declaring, reading and assigning cells.

use super::event::Stepped;
use super::{Assignment, Event, Fault, Found, Link, Location, Machine, Object, Slot, Tag, Value};
use crate::frames::code::{Code, ShapeId, Variable};
use crate::frames::term::{Name, Update};

impl Machine {
    #[inline(always)]
    pub(super) fn declare_last(&mut self, code: &Code) -> Event {
        let first = self.store[self.current()].declared;
        // An integer is read in the two parts in which it was written.
        match *self.store.stack.top(0) {
            Value::Int(number) => self.declare(code, Value::Int(number)),
            other => self.declare(code, other),
        }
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

    /// A variable's cell, unless a link on the way dangles or the name is unbound.
    #[inline(always)]
    fn reach_variable(&self, variable: &Variable) -> Option<(Slot, u64)> {
        let found = self.find(variable);
        Some((found.slot?, found.links))
    }

    /// The cell that a slot stands for, unless that is gone or has a delayed argument.
    #[inline(always)]
    fn plain_cell(&self, slot: Slot) -> Option<Location> {
        let mut location = Location::from(slot);
        loop {
            match *self.store.cell(location) {
                Value::Reference(further) if self.store.dangling(further).is_none() => {
                    location = further
                }
                Value::Reference(_) | Value::Thunk { .. } => return None,
                Value::Int(_)
                | Value::Bool(_)
                | Value::Unit
                | Value::Unbound(_)
                | Value::EmptyCollection
                | Value::Null
                | Value::Block(_)
                | Value::Closure { .. }
                | Value::Pointer(_) => return Some(location),
            }
        }
    }

    #[inline(always)]
    fn looked_up(&mut self, name: Name, slot: Option<Slot>, links: u64) -> Event {
        self.registers.statistics.links_followed += links;
        Event::LookedUp { name, found: Found { slot, links, dangling: None } }
    }

    /// Pushes the value of a name that has one.
    #[inline(always)]
    pub(super) fn load_plainly(&mut self, variable: &Variable) -> Option<Event> {
        match self.store.addressed(variable.on_stack) {
            Some(&Value::Int(number)) => self.store.stack.push_within_room(Value::Int(number))?,
            Some(&Value::Block(id)) => {
                self.store.stack.push_within_room(Value::Block(id))?;
                self.store.hold_on_to(id.into());
            }
            Some(&closure @ Value::Closure { environment: Some(link), .. }) => {
                self.store.stack.push_within_room(closure)?;
                self.store.hold_on_to(link.record.into());
            }
            _ => {
                let (slot, links) = self.load_by_links(variable)?;
                return Some(self.looked_up(variable.name, Some(slot), links));
            }
        }
        Some(self.looked_up(variable.name, self.store.slot_of(variable), variable.links.into()))
    }

    #[inline(never)]
    fn load_by_links(&mut self, variable: &Variable) -> Option<(Slot, u64)> {
        let (slot, links) = self.reach_variable(variable)?;
        match *self.store.cell(self.plain_cell(slot)?) {
            Value::Int(number) => self.store.stack.push(Value::Int(number)),
            other => self.push_held(other),
        }
        Some((slot, links))
    }

    /// Pushes a reference to the cell of a name that has one.
    #[inline(always)]
    pub(super) fn locate_plainly(&mut self, variable: &Variable) -> Option<Event> {
        let (slot, links) = match self.store.addressed(variable.on_stack) {
            Some(Value::Reference(_) | Value::Thunk { .. }) | None => {
                self.locate_by_links(variable)?
            }
            Some(_) => {
                let slot = self.store.slot_of(variable)?;
                self.store.stack.push_within_room(Value::Reference(slot.into()))?;
                self.store.hold_on_to(slot.record.into());
                (slot, variable.links.into())
            }
        };
        Some(self.looked_up(variable.name, Some(slot), links))
    }

    #[inline(never)]
    fn locate_by_links(&mut self, variable: &Variable) -> Option<(Slot, u64)> {
        let (slot, links) = self.reach_variable(variable)?;
        self.push_held(Value::Reference(self.plain_cell(slot)?));
        Some((slot, links))
    }

    /// Pushes a name's value or a reference to its cell, or starts on the thunk that will give it.
    pub(super) fn fetch(&mut self, code: &Code, variable: &Variable, as_place: bool) -> Stepped {
        self.store.stack.reserve();
        let plainly =
            if as_place { self.locate_plainly(variable) } else { self.load_plainly(variable) };
        if let Some(event) = plainly {
            return Ok(event);
        }
        let (name, found) = (variable.name, self.find(variable));
        let Some(slot) = found.slot else {
            return match found.dangling {
                Some(record) => Err(Fault::Dangling(record)),
                None if !code.features().unbound_is_a_value => Err(Fault::Unbound(name)),
                None => {
                    self.store.stack.push(Value::Unbound(name));
                    Ok(self.looked_up(name, None, found.links))
                }
            };
        };
        let Value::Thunk { is_kept, code: thunk, environment } =
            self.store.read(self.usable(slot.into())?)
        else {
            unreachable!("any other value is a plain one")
        };
        self.registers.statistics.links_followed += found.links;
        self.enter_thunk(code, thunk, environment);
        Ok(Event::Forced { name, found, is_kept })
    }

    /// The cell that this one stands for.
    pub(super) fn usable(&self, location: Location) -> Result<Location, Fault> {
        let location = self.store.aliased(location);
        self.store.dangling(location).map_or(Ok(location), |record| Err(Fault::Dangling(record)))
    }

    #[inline(always)]
    pub(super) fn element_in_bounds(&mut self, as_place: bool) -> Option<Event> {
        let &[Value::Block(array), Value::Int(index)] = self.stack().operands(2) else {
            return None;
        };
        let cell = self
            .store
            .cells(array)
            .get(index as usize)
            .filter(|_| matches!(self.store[array].tag, Tag::Array))?;
        let location = Location::in_block(array, index as u32);
        if as_place {
            // The reference takes over the hold on the array.
            *self.store.stack.top(1) = Value::Reference(location);
            self.store.stack.discard(1);
            return Some(Event::Selected(location));
        } else if let Value::Int(number) = *cell {
            *self.store.stack.top(1) = Value::Int(number);
        } else {
            let value = *cell;
            self.store.hold(value);
            *self.store.stack.top(1) = value;
        }
        self.store.stack.discard(1);
        self.store.let_go_of(array.into());
        Some(Event::Read(location))
    }

    pub(super) fn element(&mut self, as_place: bool) -> Stepped {
        self.element_in_bounds(as_place).ok_or_else(|| match *self.stack().operands(2) {
            [Value::Block(array), Value::Int(index)] if self.store[array].tag == Tag::Array => {
                Fault::OutOfBounds { index, length: self.store.cells(array).len() as u32 }
            }
            _ => Fault::Mismatch,
        })
    }

    /// The name of a cell that cannot be assigned.
    #[inline]
    pub(super) fn fixed_name(&self, location: Location) -> Option<Name> {
        let Object::Record(record) = location.object else { return None };
        let (shape, index) = (self.code.shape(self.store[record].shape), location.index as usize);
        (shape.fixed.get(index) == Some(&true)).then(|| shape.names[index])
    }

    fn assignable(&self, location: Location) -> Result<Location, Fault> {
        let location = self.usable(location)?;
        self.fixed_name(location).map_or(Ok(location), |name| Err(Fault::Fixed(name)))
    }

    /// Where an integer or a boolean takes the place of another, so that no holder is counted. The
    /// cell must not be fixed. One that dangles has neither.
    #[inline(always)]
    pub(super) fn assign_word(&mut self, update: Update) -> Option<Event> {
        let [Value::Reference(location), operand] = self.store.stack.operands(2) else {
            return None;
        };
        let (location, wraps_at) = (*location, self.rules.wraps_at);
        let (old, new) = if let Value::Int(operand) = *operand {
            let Value::Int(cell) = self.store.cell_mut(location) else { return None };
            let old = *cell;
            *cell = match update.operator() {
                None => operand,
                Some(operator) => operator.on_integers(old, operand, wraps_at)?.ok()?,
            };
            let new = *cell;
            *self.store.stack.top(1) = Value::Int(if update.gives_old_value() { old } else { new });
            (Value::Int(old), Value::Int(new))
        } else {
            let (&Value::Bool(new), Update::Replace) = (operand, update) else { return None };
            let Value::Bool(cell) = self.store.cell_mut(location) else { return None };
            let old = std::mem::replace(cell, new);
            *self.store.stack.top(1) = Value::Bool(new);
            (Value::Bool(old), Value::Bool(new))
        };
        self.store.stack.discard(1);
        self.store.let_go_of(location.object);
        Some(Event::Assigned(Assignment { location, old, new }))
    }

    pub(super) fn assign(&mut self, update: Update) -> Stepped {
        let &[Value::Reference(location), operand] = self.stack().operands(2) else {
            return Err(Fault::NoVariable);
        };
        let location = self.assignable(location)?;
        let old = self.store.read(location);
        let new = match update.operator() {
            None => operand,
            Some(operator) => operator.calculate(old, operand, self.rules.wraps_at)?,
        };
        let result = if update.gives_old_value() { old } else { new };
        self.store.hold(new);
        self.store.hold(result);
        self.store.write(location, new);
        self.replace_operands(2, result);
        Ok(Event::Assigned(Assignment { location, old, new }))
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
