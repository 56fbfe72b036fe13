//! The meaning of the primitive operators.

use std::cmp::Ordering;

use super::event::Stepped;
use super::store::{Comparison, Order};
use super::{Concern, Event, Fault, Machine, Value};
use crate::frames::term::{Binary, Unary};

/// The result of arithmetic on 64 bits, and whether it overflowed, as the language has it.
#[inline(always)]
pub(super) fn fitted(
    (number, has_overflowed): (i64, bool),
    wraps_at: Option<u32>,
) -> Result<i64, Fault> {
    match wraps_at {
        None if has_overflowed => Err(Fault::Overflow),
        None => Ok(number),
        Some(bits) => Ok(number.wrapping_shl(i64::BITS - bits).wrapping_shr(i64::BITS - bits)),
    }
}

/// A bit each for less, equal and greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Orders(u8);

impl Orders {
    pub(super) const NONE: Self = Self(0);

    #[inline(always)]
    pub(super) fn hold_of(self, a: i64, b: i64) -> bool {
        self.0 >> (u8::from(a >= b) + u8::from(a > b)) & 1 == 1
    }
}

impl Binary {
    /// `None` for an operator that is no arithmetic.
    #[inline(always)]
    pub(super) fn on_integers(
        self,
        a: i64,
        b: i64,
        wraps_at: Option<u32>,
    ) -> Option<Result<i64, Fault>> {
        let result = match self {
            Self::Add => a.overflowing_add(b),
            Self::Subtract => a.overflowing_sub(b),
            Self::Multiply => a.overflowing_mul(b),
            Self::Divide | Self::Remainder if b == 0 => return Some(Err(Fault::DivisionByZero)),
            Self::Divide => a.overflowing_div(b),
            // The least integer over -1 overflows, but its remainder is a plain 0.
            Self::Remainder => (a.wrapping_rem(b), false),
            Self::Equal
            | Self::NotEqual
            | Self::Less
            | Self::LessOrEqual
            | Self::Greater
            | Self::GreaterOrEqual
            | Self::Concatenate
            | Self::And
            | Self::Or
            | Self::AndAlso
            | Self::OrElse => return None,
        };
        Some(fitted(result, wraps_at))
    }

    /// None for an operator that is no comparison.
    #[inline(always)]
    pub(super) fn accepted(self) -> Orders {
        Orders(match self {
            Self::Less => 0b001,
            Self::Equal => 0b010,
            Self::LessOrEqual => 0b011,
            Self::Greater => 0b100,
            Self::NotEqual => 0b101,
            Self::GreaterOrEqual => 0b110,
            Self::Add
            | Self::Subtract
            | Self::Multiply
            | Self::Divide
            | Self::Remainder
            | Self::Concatenate
            | Self::And
            | Self::Or
            | Self::AndAlso
            | Self::OrElse => 0,
        })
    }

    pub fn is_comparison(self) -> bool {
        self.accepted() != Orders::NONE
    }

    /// For a comparison.
    #[inline(always)]
    pub(super) fn holds_of(self, a: i64, b: i64) -> bool {
        self.accepted().hold_of(a, b)
    }

    /// `None` for an operator that is no comparison.
    #[inline(always)]
    pub(super) fn accepts(self, order: Ordering) -> Option<bool> {
        self.is_comparison().then(|| self.holds_of(order as i64, 0))
    }

    #[inline(always)]
    fn tests_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    #[inline(always)]
    pub(super) fn on_booleans(self, a: bool, b: bool) -> Option<bool> {
        if matches!(self, Self::And | Self::AndAlso) {
            Some(a && b)
        } else if matches!(self, Self::Or | Self::OrElse) {
            Some(a || b)
        } else {
            self.accepts(a.cmp(&b)).filter(|_| self.tests_equality())
        }
    }

    /// Arithmetic. Any other operator or operand is a misuse.
    pub(super) fn calculate(
        self,
        left: Value,
        right: Value,
        wraps_at: Option<u32>,
    ) -> Result<Value, Fault> {
        let result = match (left, right) {
            (Value::Int(a), Value::Int(b)) => {
                self.on_integers(a, b, wraps_at).map(|number| number.map(Value::Int))
            }
            _ => None,
        };
        result.unwrap_or_else(|| Err(Fault::misuse(&[left, right])))
    }
}

impl Machine {
    #[inline(always)]
    pub(super) fn unary(&mut self, operator: Unary) -> Stepped {
        let operand = self.store.stack.top(0);
        *operand = match operator {
            Unary::Negate if let Value::Int(n) = *operand => {
                Value::Int(fitted(n.overflowing_neg(), self.rules.wraps_at)?)
            }
            Unary::IsZero if let Value::Int(n) = *operand => Value::Bool(n == 0),
            Unary::Not if let Value::Bool(truth) = *operand => Value::Bool(!truth),
            Unary::Negate | Unary::IsZero | Unary::Not => return self.unary_on_mixed(operator),
        };
        Ok(Event::Computed)
    }

    #[inline(never)]
    fn unary_on_mixed(&mut self, operator: Unary) -> Stepped {
        let operand = self.code.features().has_statements.then(|| self.stack().last());
        let result = operand.and_then(|own| match operator {
            Unary::Not => own.as_condition().map(|truth| Value::Bool(!truth)),
            Unary::Negate => own
                .float()
                .map(|real| Value::real(-real))
                .or(own.as_integer().map(|number| Value::Int(-number))),
            Unary::IsZero => None,
        });
        self.replace_operands(1, result.ok_or_else(|| self.misuse(1))?);
        Ok(Event::Computed)
    }

    /// For two integers or two booleans that the operator has a result for.
    #[inline(always)]
    pub(super) fn combine_words(&mut self, operator: Binary) -> Option<Event> {
        let [left, right] = self.store.stack.operands_mut(2) else { return None };
        match (&*left, &*right) {
            (&Value::Int(a), &Value::Int(b)) => match operator.accepts(a.cmp(&b)) {
                Some(truth) => *left = Value::Bool(truth),
                None => *left = Value::Int(operator.on_integers(a, b, self.rules.wraps_at)?.ok()?),
            },
            (&Value::Bool(a), &Value::Bool(b)) => *left = Value::Bool(operator.on_booleans(a, b)?),
            _ => return None,
        }
        self.store.stack.discard(1);
        Some(Event::Computed)
    }

    pub(super) fn binary(&mut self, operator: Binary) -> Stepped {
        if let Some(event) = self.combine_words(operator) {
            return Ok(event);
        }
        let (left, right) = (self.stack().operands(2)[0], self.stack().last());
        if self.code.features().has_data_types {
            return self.binary_on_data(operator, left, right);
        } else if self.code.features().has_statements
            && let Some(result) = self.combine_mixed(operator, left, right)
        {
            self.replace_operands(2, result?);
            return Ok(Event::Computed);
        }
        let is_structure = matches!(left, Value::EmptyCollection)
            || self.store.tag_of(left).is_some_and(|tag| tag.is_data());
        let result = match (self.store.as_text(left), self.store.as_text(right)) {
            (Some(a), Some(b)) if operator == Binary::Concatenate => {
                self.store.concatenate(a, b, self.registers.next - 1).ok_or(Fault::TextTooLong)?
            }
            (Some(_), Some(_)) => self.compare(operator, left, right)?,
            (None, _) if is_structure && operator.tests_equality() => {
                self.compare(operator, left, right)?
            }
            _ => operator.calculate(left, right, self.rules.wraps_at)?,
        };
        self.replace_operands(2, result);
        Ok(Event::Computed)
    }

    fn compare(&mut self, operator: Binary, left: Value, right: Value) -> Result<Value, Fault> {
        // Where there is no order, any but equality will do: only equality is asked for.
        let (order, concern) = match self.store.compare(left, right, Order::BySize) {
            Comparison::Ordered(order) => (order, None),
            Comparison::EqualForNow => (Ordering::Equal, Some(Concern::EqualArrays)),
            Comparison::Unequal => (Ordering::Less, None),
            Comparison::IntegerAndBoolean => (Ordering::Less, Some(Concern::IntegerAndBoolean)),
            Comparison::Incomparable => return Err(Fault::Mismatch),
        };
        let truth = operator.accepts(order).ok_or(Fault::Mismatch)?;
        if let Some(concern) = concern {
            self.warn(self.registers.next - 1, concern);
        }
        Ok(Value::Bool(truth))
    }
}
