//! The operations of OCaml. Its types have been checked, so a [`Fault::Mismatch`] never happens.

mod arithmetic;
mod formatting;
mod hash;
mod texts;

use std::cmp::Ordering;

use super::event::Stepped;
use super::store::{Comparison, Order};
use super::{Assignment, Event, Fault, Location, Machine, Tag, Value};
use crate::frames::code::Op;
use crate::frames::term::builtin::Operation;
use crate::frames::term::{Binary, Builtin, Exception};

/// The most elements of an array, and bytes of a string. It bounds the work of one step.
pub const LARGEST_BLOCK: usize = 1 << 24;

const OUT_OF_BOUNDS: Fault = invalid("index out of bounds");

const fn invalid(message: &'static str) -> Fault {
    Fault::Raises(Exception::InvalidArgument(message))
}

fn typed<T>(operand: Option<T>) -> Result<T, Fault> {
    operand.ok_or(Fault::Mismatch)
}

impl Machine {
    /// The list takes over the holds of the last two temporaries.
    #[inline(always)]
    pub(super) fn cons(&mut self, origin: u32) {
        let length =
            self.store.collection_length(self.stack().last()).unwrap_or(0).saturating_add(1);
        self.store.allocate_from_stack(Tag::Item { length }, 2, origin);
    }

    #[inline(always)]
    pub(super) fn builtin(&mut self, builtin: Builtin, count: usize) -> Stepped {
        let origin = self.registers.next - 1;
        match builtin {
            Builtin::Construct { layout, is_mutable, .. } => {
                self.store.allocate_from_stack(Tag::Data { layout, is_mutable }, count, origin)
            }
            Builtin::Cons { .. } => self.cons(origin),
            Builtin::Field { index, .. } => {
                return self.read_cell(self.cell_of_operand(1, index)?, 1);
            }
            Builtin::SetField { index, .. } => {
                return Ok(self.write_cell(
                    self.cell_of_operand(2, index)?,
                    self.stack().last(),
                    2,
                ));
            }
            Builtin::Other(Operation::Get) => {
                return self.read_cell(self.element_of_operands(2)?, 2);
            }
            Builtin::Other(Operation::Set) => {
                return Ok(self.write_cell(self.element_of_operands(3)?, self.stack().last(), 3));
            }
            Builtin::Arithmetic(operation) => self.arithmetic(operation, count)?,
            Builtin::List { .. } => self.list(count, origin),
            Builtin::Array => self.store.allocate_from_stack(Tag::ARRAY, count, origin),
            Builtin::Placeholder { layout, cells, is_mutable } => {
                let tag = layout.map_or(Tag::Item { length: Tag::ENDLESS }, |layout| Tag::Data {
                    layout,
                    is_mutable,
                });
                let block = self.store.placeholder(tag, cells as usize, origin);
                self.store.stack.push(Value::Block(block));
            }
            Builtin::Fill => self.fill()?,
            Builtin::Format => self.format(count)?,
            Builtin::Text(operation) => self.on_text(operation, count)?,
            Builtin::Other(operation) => return self.operation(operation, count),
        }
        Ok(Event::Computed)
    }

    #[inline(never)]
    fn list(&mut self, count: usize, origin: u32) {
        self.store.stack.push(Value::EmptyCollection);
        (0..count).for_each(|_| self.cons(origin));
    }

    /// Of the first of so many operands.
    #[inline(always)]
    fn cell_of_operand(&self, count: usize, index: u32) -> Result<Location, Fault> {
        Ok(Location::in_block(typed(self.stack().operands(count)[0].block())?, index))
    }

    #[inline(always)]
    fn element_of_operands(&self, count: usize) -> Result<Location, Fault> {
        let &[Value::Block(array), Value::Int(index), ..] = self.stack().operands(count) else {
            return Err(Fault::Mismatch);
        };
        self.store
            .element(array, index)
            .map(|_| Location::in_block(array, index as u32))
            .ok_or(OUT_OF_BOUNDS)
    }

    #[inline(always)]
    fn read_cell(&mut self, cell: Location, operands: usize) -> Stepped {
        let value = self.store.read(cell);
        self.store.hold(value);
        self.replace_operands(operands, value);
        Ok(Event::Read(cell))
    }

    #[inline(always)]
    fn write_cell(&mut self, location: Location, new: Value, operands: usize) -> Event {
        let old = self.store.read(location);
        if old.is_word() && new.is_word() {
            *self.store.cell_mut(location) = new;
        } else {
            self.store.hold(new);
            self.store.write(location, new);
        }
        self.replace_operands(operands, Value::Unit);
        Event::Assigned(Assignment { location, old, new })
    }

    #[inline(never)]
    fn fill(&mut self) -> Result<(), Fault> {
        let &[Value::Block(placeholder), Value::Block(model)] = self.stack().operands(2) else {
            return Err(Fault::Mismatch);
        };
        for index in 0..self.store.cells(model).len() as u32 {
            let value = self.store.read(Location::in_block(model, index));
            self.store.hold(value);
            self.store.write(Location::in_block(placeholder, index), value);
        }
        self.replace_operands(2, Value::Unit);
        Ok(())
    }

    #[inline(never)]
    fn operation(&mut self, operation: Operation, count: usize) -> Stepped {
        let (first, last) = (self.stack().operands(count)[0], self.stack().last());
        let result = match operation {
            Operation::Same | Operation::NotSame => {
                Value::Bool(self.is_same(first, last) == (operation == Operation::Same))
            }
            Operation::Compare => Value::Int(typed(self.order(first, last, Order::Total)?)? as i64),
            Operation::Hash => Value::Int(self.hash_as_ocaml_does(first)),
            Operation::Ignore => Value::Unit,
            Operation::Increment | Operation::Decrement => {
                let (cell, operator) = (
                    self.cell_of_operand(1, 0)?,
                    if operation == Operation::Increment { Binary::Add } else { Binary::Subtract },
                );
                let new = operator.calculate(
                    self.store.read(cell),
                    Value::Int(1),
                    self.rules.wraps_at,
                )?;
                return Ok(self.write_cell(cell, new, 1));
            }
            Operation::MakeArray => {
                let length =
                    usize::try_from(typed(first.integer())?).map_err(|_| invalid("Array.make"))?;
                let elements =
                    vec![
                        last;
                        Some(length).filter(|&own| own <= LARGEST_BLOCK).ok_or(Fault::TooLarge)?
                    ];
                elements
                    .iter()
                    .filter(|own| !own.is_word())
                    .for_each(|&element| self.store.hold(element));
                Value::Block(self.store.allocate(Tag::ARRAY, &elements, self.registers.next - 1))
            }
            Operation::Length => Value::Int(self.store.cells(typed(first.block())?).len() as i64),
            Operation::Get | Operation::Set => unreachable!("`builtin` sees to these"),
            Operation::PrintString
            | Operation::PrintInteger
            | Operation::PrintFloat
            | Operation::PrintCharacter
            | Operation::PrintLine
            | Operation::PrintNewline => {
                let ending = matches!(operation, Operation::PrintLine | Operation::PrintNewline)
                    .then_some(b'\n');
                self.print(self.plain_text(first).into_iter().chain(ending));
                self.replace_operands(count, Value::Unit);
                return Ok(Event::Wrote);
            }
        };
        self.replace_operands(count, result);
        Ok(Event::Computed)
    }

    /// OCaml makes each constant of the text once, and has one empty array.
    fn is_same(&self, left: Value, right: Value) -> bool {
        let Some((a, b)) = left.block().zip(right.block()) else { return left == right };
        let maker = self.code.ops[self.store[a].origin as usize];
        let is_constant = matches!(maker, Op::PushText(_))
            || matches!(maker, Op::Builtin(builtin, _) if builtin.is_literal());
        let is_empty = |id| self.store.cells(id).is_empty();
        a == b
            || (is_empty(a) && is_empty(b))
            || (is_constant
                && (self.store[a].origin, self.store[a].tag)
                    == (self.store[b].origin, self.store[b].tag))
    }

    /// `None` where a NaN leaves them without one.
    fn order(&self, left: Value, right: Value, order: Order) -> Result<Option<Ordering>, Fault> {
        match self.store.compare(left, right, order) {
            Comparison::Ordered(found) => Ok(Some(found)),
            Comparison::EqualForNow => Ok(Some(Ordering::Equal)),
            Comparison::Unequal => Ok(None),
            Comparison::IntegerAndBoolean | Comparison::Incomparable => {
                Err(invalid("compare: functional value"))
            }
        }
    }

    /// For operands that are not two integers with a result.
    pub(super) fn binary_on_data(
        &mut self,
        operator: Binary,
        left: Value,
        right: Value,
    ) -> Stepped {
        let result = if operator == Binary::Concatenate {
            self.new_text(&[self.plain_text(left), self.plain_text(right)].concat())?
        } else if operator.is_comparison() {
            let order = self.order(left, right, Order::Partial)?;
            Value::Bool(
                order
                    .and_then(|order| operator.accepts(order))
                    .unwrap_or(operator == Binary::NotEqual),
            )
        } else {
            operator.calculate(left, right, self.rules.wraps_at)?
        };
        self.replace_operands(2, result);
        Ok(Event::Computed)
    }
}
