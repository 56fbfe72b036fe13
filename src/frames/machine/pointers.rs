//! Pointers: values that lead to a cell or to a whole structure, and keep it alive.

use super::event::Stepped;
use super::{Concern, Event, Fate, Fault, Location, Machine, Object, Tag, Value};
use crate::frames::term::{Binary, LayoutKind, Name};

impl Machine {
    pub(super) fn address_of(&mut self) -> Stepped {
        let last = self.stack().last();
        let whole = last
            .block()
            .filter(|&id| self.store.serial(id).is_some())
            .map(|id| Location::in_block(id, Location::WHOLE));
        *self.store.stack.top(0) =
            Value::Pointer(last.reference().or(whole).ok_or(Fault::NoVariable)?);
        Ok(Event::Computed)
    }

    /// Where a pointer leads. An array stands for its first element.
    pub(super) fn address_in(&self, value: Value) -> Option<Location> {
        let array = || value.block().filter(|&id| self.store[id].tag.is_array());
        if let Value::Pointer(location) = value {
            Some(location)
        } else {
            array().map(|id| Location::in_block(id, 0))
        }
    }

    /// What lies so many elements after the place that a pointer leads to, if that can be used.
    pub(super) fn pointee(&mut self, pointer: Value, offset: i64) -> Result<Location, Fault> {
        let Some(start) = self.address_in(pointer) else {
            return Err(if pointer == Value::Null {
                Fault::NullPointer
            } else {
                Fault::misuse(&[pointer])
            });
        };
        let location = match start.object {
            Object::Block(id) if self.store[id].fate == Fate::Freed => {
                return Err(Fault::Freed(id));
            }
            Object::Block(id) if self.store[id].tag.is_array() => {
                let (index, length) =
                    (offset.saturating_add(start.position()), self.store.cells(id).len() as u32);
                let fitting = u32::try_from(index).ok().filter(|&index| index < length);
                Location::in_block(
                    id,
                    fitting.ok_or(Fault::OutOfBounds { index, first: 0, length })?,
                )
            }
            Object::Block(_) | Object::Record(_) if offset != 0 => return Err(Fault::OutsideArray),
            Object::Block(_) if start.index == Location::WHOLE => return Ok(start),
            Object::Block(_) | Object::Record(_) => start,
        };
        if location.object.record().is_some_and(|id| self.store[id].is_retained()) {
            self.warn(self.registers.next - 1, Concern::WouldDangle);
        }
        self.usable(location)
    }

    /// Puts a cell's value, or a reference to it, in the place of so many operands.
    pub(super) fn give_cell(
        &mut self,
        location: Location,
        operands: usize,
        as_place: bool,
    ) -> Event {
        let (value, event) = match location.object.block() {
            Some(whole) if location.index == Location::WHOLE => {
                (Value::Block(whole), Event::Computed)
            }
            _ if as_place => (Value::Reference(location), Event::Selected(location)),
            _ => (self.store.read(location), Event::Read(location)),
        };
        self.store.hold(value);
        self.replace_operands(operands, value);
        event
    }

    pub(super) fn dereference(&mut self, as_place: bool) -> Stepped {
        let location = self.pointee(self.stack().last(), 0)?;
        Ok(self.give_cell(location, 1, as_place))
    }

    /// Of a structure, or of the one that a pointer leads to.
    pub(super) fn member(&mut self, field: Name, as_place: bool) -> Stepped {
        let mut whole = self.stack().last();
        if self.store.tag_of(whole).is_none_or(Tag::is_array) {
            let location = self.pointee(whole, 0)?;
            whole = location
                .object
                .block()
                .filter(|_| location.index == Location::WHOLE)
                .map_or_else(|| self.store.read(location), Value::Block);
        }
        let (Some(id), Some(Tag::Data { layout, .. })) = (whole.block(), self.store.tag_of(whole))
        else {
            return Err(Fault::misuse(&[whole]));
        };
        let (terms, cells) = (self.code.terms(), self.store.cells(id).len());
        // Whatever it is called, an exception's field is its argument.
        let is_argument =
            matches!(terms.layout(layout).kind, LayoutKind::Exception { .. }) && cells == 1;
        let index = terms
            .layout(layout)
            .labels()
            .iter()
            .position(|label| label == terms.spelling(field))
            .or(is_argument.then_some(0));
        let location =
            self.usable(Location::in_block(id, index.ok_or(Fault::NoField(field))? as u32))?;
        Ok(self.give_cell(location, 1, as_place))
    }

    /// For anything but an array and an integer that it has an element for.
    pub(super) fn other_element(&mut self, as_place: bool) -> Stepped {
        let (whole, index) = (self.stack().operands(2)[0], self.stack().last());
        let index = index.as_integer().ok_or_else(|| self.misuse(2))?;
        let location = match whole.block().map(|id| (id, self.store[id].tag)) {
            Some((id, Tag::Text { length })) if !as_place => {
                let byte = usize::try_from(index)
                    .ok()
                    .and_then(|index| self.store.text(id).into_iter().chain([0]).nth(index));
                self.replace_operands(
                    2,
                    Value::Character(byte.ok_or(Fault::OutOfBounds { index, first: 0, length })?),
                );
                return Ok(Event::Computed);
            }
            Some((id, Tag::Array { first })) => {
                let length = self.store.cells(id).len() as u32;
                self.store.element(id, index).ok_or(Fault::OutOfBounds { index, first, length })?;
                Location::in_block(id, (index - i64::from(first)) as u32)
            }
            Some(_) => return Err(Fault::Mismatch),
            None => self.pointee(whole, index)?,
        };
        Ok(self.give_cell(location, 2, as_place))
    }

    /// Programs often step past either end of an array and back, so only using such a pointer is a fault.
    fn moved(&mut self, start: Location, offset: i64) -> Result<Value, Fault> {
        let is_in_array = start.object.block().is_some_and(|id| self.store[id].tag.is_array());
        let index = i32::try_from(offset.saturating_add(start.position()))
            .ok()
            .filter(|_| is_in_array || offset == 0);
        let moved = Value::Pointer(Location {
            index: index.ok_or(Fault::OutsideArray)?.cast_unsigned(),
            ..start
        });
        self.store.hold(moved);
        Ok(moved)
    }

    /// As [`Self::combine_mixed`]. Two arrays are compared by what they hold, so they are no pointers here.
    pub(super) fn combine_pointers(
        &mut self,
        operator: Binary,
        left: Value,
        right: Value,
    ) -> Option<Result<Value, Fault>> {
        let (is_nothing, is_equality) = (
            |own| matches!(own, Value::Null | Value::Int(0)),
            matches!(operator, Binary::Equal | Binary::NotEqual),
        );
        let are_arrays = left.block().is_some() && right.block().is_some();
        Some(match (self.address_in(left), self.address_in(right), operator) {
            (Some(start), None, Binary::Add) => self.moved(start, right.as_integer()?),
            (None, Some(start), Binary::Add) => self.moved(start, left.as_integer()?),
            (Some(start), None, Binary::Subtract) => {
                self.moved(start, right.as_integer()?.saturating_neg())
            }
            (Some(a), Some(b), _) if is_equality && !are_arrays => {
                Ok(Value::Bool((a == b) == (operator == Binary::Equal)))
            }
            (Some(a), Some(b), _) if is_equality || (are_arrays && a != b) => return None,
            (Some(a), Some(b), _) if a.object != b.object => Err(Fault::OutsideArray),
            (Some(a), Some(b), Binary::Subtract) => Ok(Value::Int(a.position() - b.position())),
            (Some(a), Some(b), _) => {
                Ok(Value::Bool(operator.accepts(a.position().cmp(&b.position()))?))
            }
            _ if is_equality
                && [left, right].iter().all(|&own| {
                    is_nothing(own) || matches!(own, Value::Pointer(_) | Value::Constructor(_))
                }) =>
            {
                Ok(Value::Bool(
                    (left == right || (is_nothing(left) && is_nothing(right)))
                        == (operator == Binary::Equal),
                ))
            }
            _ if is_equality
                && [left, right].contains(&Value::Null)
                && ![left, right].contains(&Value::Unset) =>
            {
                Ok(Value::Bool(operator == Binary::NotEqual))
            }
            _ => return None,
        })
    }
}
