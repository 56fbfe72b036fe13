//! Values that stand for others, as in C: an integer as a condition, a character as an integer, an
//! integer as a real.

use super::{Concern, Fault, Location, Machine, Object, Value};
use crate::frames::term::{Binary, Cast};

impl Value {
    pub fn real(number: f64) -> Self {
        Self::Float { identity: 0, bits: number.to_bits() }
    }

    pub(super) fn as_integer(self) -> Option<i64> {
        self.integer().or(self.truth().map(i64::from)).or(self.character().map(i64::from))
    }

    pub(super) fn as_real(self) -> Option<f64> {
        self.float().or(self.as_integer().map(|number| number as f64))
    }

    pub(super) fn as_condition(self) -> Option<bool> {
        let is_pointer = matches!(self, Self::Null | Self::Pointer(_));
        self.as_real().map(|number| number != 0.0).or(is_pointer.then_some(self != Self::Null))
    }
}

impl Machine {
    /// What it gives takes over the value's hold.
    pub(super) fn cast(&mut self, cast: Cast, value: Value) -> Option<Value> {
        let integer = |round: fn(f64) -> f64| {
            value.as_integer().or(value.float().map(|number| round(number) as i64))
        };
        if let Cast::Checked(own) = cast
            && !own.holds(integer(f64::trunc)?)
        {
            self.warn(self.registers.next - 1, Concern::Overflow(own));
        }
        Some(match cast {
            Cast::Integer | Cast::Checked(_) => Value::Int(integer(f64::trunc)?),
            Cast::Rounded => Value::Int(integer(|number| (number + 0.5).floor())?),
            Cast::Wrapped(own) => Value::Int(own.wrap(integer(f64::trunc)?)),
            Cast::SignedCharacter => {
                Value::Int(value.character().filter(|byte| !byte.is_ascii())?.cast_signed().into())
            }
            Cast::Character => Value::Character(integer(f64::trunc)? as u8),
            Cast::Truth => Value::Bool(value.as_real()? != 0.0),
            Cast::Real => Value::real(value.as_real()?),
            Cast::Single => Value::real((value.as_real()? as f32).into()),
            Cast::Pointer => Value::Pointer(self.address_in(value)?),
            // A reference is made only to what can be used.
            Cast::Alias => match self.address_in(value)? {
                Location { object: Object::Block(id), index }
                    if index as usize >= self.store.cells(id).len() =>
                {
                    (!self.store[id].tag.is_array()).then_some(Value::Block(id))?
                }
                cell => Value::Reference(cell),
            },
        })
    }

    /// Tells whether the cast applies to the last temporary.
    pub(super) fn convert(&mut self, cast: Cast) -> bool {
        self.cast(cast, self.stack().last()).map(|value| *self.store.stack.top(0) = value).is_some()
    }

    /// Makes a truth of the last temporary, in a language where other values can be conditions.
    pub(super) fn make_condition(&mut self) -> Result<(), Fault> {
        let truth =
            self.stack().last().as_condition().filter(|_| self.code.features().has_statements);
        let truth = truth.ok_or_else(|| self.misuse(1))?;
        self.replace_operands(1, Value::Bool(truth));
        Ok(())
    }

    /// For operands that are not two of one simple type. `None` if they are not numbers, pointers or strings.
    /// The caller holds the result.
    pub(super) fn combine_mixed(
        &mut self,
        operator: Binary,
        left: Value,
        right: Value,
    ) -> Option<Result<Value, Fault>> {
        if let Some(truth) = left
            .as_condition()
            .zip(right.as_condition())
            .filter(|_| matches!(operator, Binary::AndAlso | Binary::OrElse))
            .and_then(|(a, b)| operator.on_booleans(a, b))
        {
            return Some(Ok(Value::Bool(truth)));
        } else if let Some((a, b)) = left.as_integer().zip(right.as_integer()) {
            let result = operator.accepts(a.cmp(&b)).map(|truth| Ok(Value::Bool(truth)));
            return result.or_else(|| Some(operator.on_integers(a, b, None)?.map(Value::Int)));
        } else if let Some((a, b)) = left.as_real().zip(right.as_real()) {
            return on_reals(operator, a, b).map(Ok);
        }
        let texts = [left, right].map(|own| self.store.as_text(own).is_some());
        if operator == Binary::Add && texts.contains(&true) {
            return Some(self.join(&[left, right]));
        } else if texts.contains(&true) && [left, right].iter().any(|own| own.character().is_some())
        {
            let order = self.string_of(left).ok()?.cmp(&self.string_of(right).ok()?);
            return operator.accepts(order).map(|truth| Ok(Value::Bool(truth)));
        }
        self.combine_pointers(operator, left, right)
    }
}

fn on_reals(operator: Binary, a: f64, b: f64) -> Option<Value> {
    if operator.is_comparison() {
        return Some(Value::Bool(
            a.partial_cmp(&b).map_or(operator == Binary::NotEqual, |order| {
                operator.accepts(order) == Some(true)
            }),
        ));
    }
    let results = [
        (Binary::Add, a + b),
        (Binary::Subtract, a - b),
        (Binary::Multiply, a * b),
        (Binary::Divide, a / b),
        (Binary::Remainder, a % b),
    ];
    results.into_iter().find(|own| own.0 == operator).map(|own| Value::real(own.1))
}
