//! Values: integers, and above them all symbols, in the order of their names.

use super::syntax::{Constant, Operator};

/// The top of the 64-bit range is given to symbols, so that comparing any values is one operation.
pub const LARGEST_INTEGER: i64 = i64::MAX - (1 << 32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(pub i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overflow;

impl Value {
    #[inline]
    pub fn integer(self) -> Option<i64> {
        (self.0 <= LARGEST_INTEGER).then_some(self.0)
    }
}

impl Operator {
    /// `None` where the result is undefined: division is exact, or not at all. A remainder is never
    /// negative.
    #[inline]
    pub fn apply(self, left: i64, right: i64) -> Result<Option<i64>, Overflow> {
        let result = match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide if right == 0 || left.wrapping_rem(right) != 0 => return Ok(None),
            Self::Divide => left.checked_div(right),
            Self::Remainder if right == 0 => return Ok(None),
            Self::Remainder => Some(left.wrapping_rem_euclid(right)),
        };
        result.filter(|&result| result <= LARGEST_INTEGER).map(Some).ok_or(Overflow)
    }
}

/// Every symbol of a program, sorted.
#[derive(Debug, Default)]
pub struct Symbols(Vec<String>);

impl Symbols {
    pub fn new<'a>(constants: impl Iterator<Item = &'a Constant>) -> Self {
        let names = constants.filter_map(|constant| match constant {
            Constant::Symbol(name) => Some(name),
            Constant::Integer(_) => None,
        });
        Self(names.collect::<std::collections::BTreeSet<_>>().into_iter().cloned().collect())
    }

    pub fn value(&self, constant: &Constant) -> Value {
        match constant {
            Constant::Integer(number) => Value(*number),
            Constant::Symbol(name) => {
                Value(LARGEST_INTEGER + 1 + self.0.partition_point(|other| other < name) as i64)
            }
        }
    }

    /// `None` if the program has no such symbol.
    pub fn find(&self, name: &str) -> Option<Value> {
        let position = self.0.binary_search_by(|other| other.as_str().cmp(name)).ok()?;
        Some(Value(LARGEST_INTEGER + 1 + position as i64))
    }

    pub fn constant(&self, value: Value) -> Constant {
        match value.integer() {
            Some(number) => Constant::Integer(number),
            None => Constant::Symbol(self.0[(value.0 - LARGEST_INTEGER - 1) as usize].clone()),
        }
    }
}
