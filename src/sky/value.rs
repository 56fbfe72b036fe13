//! Values: integers, and above them all symbols, in the order of their names.

use super::syntax::Constant;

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
