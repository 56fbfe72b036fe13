//! The meaning of the primitive operators.

use std::cmp::Ordering;

use super::store::Store;
use super::{Fault, Value};
use crate::frames::core::{Binary, Unary};

impl Unary {
    #[inline]
    pub(super) fn apply(self, operand: Value) -> Result<Value, Fault> {
        match (self, operand) {
            (Self::Negate, Value::Int(n)) => n.checked_neg().map(Value::Int).ok_or(Fault::Overflow),
            (Self::IsZero, Value::Int(n)) => Ok(Value::Bool(n == 0)),
            (Self::Not, Value::Bool(truth)) => Ok(Value::Bool(!truth)),
            _ => Err(Fault::misuse(&[operand])),
        }
    }
}

impl Binary {
    #[inline]
    pub(super) fn apply(
        self,
        left: Value,
        right: Value,
        store: &mut Store,
    ) -> Result<Value, Fault> {
        let compared = match (left, right) {
            (Value::Int(_), Value::Int(_)) | (Value::Bool(_), Value::Bool(_)) => {
                return self.on_words(left, right);
            }
            (Value::Text(a), Value::Text(b)) if self == Self::Concatenate => {
                return store.concatenate(a, b).ok_or(Fault::TextTooLong);
            }
            (Value::Text(a), Value::Text(b)) => self.accepts(store.text(a).cmp(&store.text(b))),
            _ => None,
        };
        compared.map(Value::Bool).ok_or_else(|| Fault::misuse(&[left, right]))
    }

    /// For operands that need no store. Any others are a misuse.
    #[inline(always)]
    pub(super) fn on_words(self, left: Value, right: Value) -> Result<Value, Fault> {
        let exact = |result: Option<i64>| result.map(Value::Int).ok_or(Fault::Overflow);
        let truth = match (left, right) {
            (Value::Int(a), Value::Int(b)) => match self {
                Self::Add => return exact(a.checked_add(b)),
                Self::Subtract => return exact(a.checked_sub(b)),
                Self::Multiply => return exact(a.checked_mul(b)),
                Self::Divide | Self::Remainder if b == 0 => return Err(Fault::DivisionByZero),
                Self::Divide => return exact(a.checked_div(b)),
                // The least integer over -1 overflows, but its remainder is a plain 0.
                Self::Remainder => return Ok(Value::Int(a.wrapping_rem(b))),
                _ => self.accepts(a.cmp(&b)),
            },
            (Value::Bool(a), Value::Bool(b)) => match self {
                Self::And | Self::AndAlso => Some(a && b),
                Self::Or | Self::OrElse => Some(a || b),
                Self::Equal | Self::NotEqual => self.accepts(a.cmp(&b)),
                _ => None,
            },
            _ => None,
        };
        truth.map(Value::Bool).ok_or_else(|| Fault::misuse(&[left, right]))
    }

    /// `None` for an operator that is no comparison.
    #[inline]
    fn accepts(self, order: Ordering) -> Option<bool> {
        match self {
            Self::Equal => Some(order.is_eq()),
            Self::NotEqual => Some(order.is_ne()),
            Self::Less => Some(order.is_lt()),
            Self::LessOrEqual => Some(order.is_le()),
            Self::Greater => Some(order.is_gt()),
            Self::GreaterOrEqual => Some(order.is_ge()),
            _ => None,
        }
    }
}
