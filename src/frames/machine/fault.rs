//! Run-time errors, and their explanations.

use super::primitives::{LONGEST_ARRAY, LONGEST_COLLECTION};
use super::text::LONGEST_TEXT;
use super::{Machine, RecordId, Value};
use crate::frames::code::Op;
use crate::frames::core::{Binary, Name, Primitive, Unary};
use crate::frames::library::FILTER;
use crate::frames::settings::Settings;
use crate::source::{Diagnostic, counted, grouped};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Unbound(Name),
    /// An operand of the wrong type.
    Mismatch,
    Overflow,
    DivisionByZero,
    TextTooLong,
    /// A link or a reference led to a record that a plain stack has popped.
    Dangling(RecordId),
    OutOfBounds {
        index: i64,
        length: u32,
    },
    /// An assignment to a constant or a function.
    Fixed(Name),
    /// An assignment to an argument that was passed by name and stands for no cell.
    NoVariable,
    EmptyCollection,
    CollectionTooLong,
    ArrayLength(i64),
}

impl Fault {
    /// The fault of an instruction that cannot use these operands.
    #[cold]
    pub(super) fn misuse(operands: &[Value]) -> Self {
        let unbound = operands.iter().find_map(|operand| match operand {
            Value::Unbound(name) => Some(Self::Unbound(*name)),
            _ => None,
        });
        unbound.unwrap_or(Self::Mismatch)
    }
}

impl Machine {
    /// Explains the fault on which this machine has halted.
    pub fn explain(&self, fault: Fault) -> Diagnostic {
        let operation = self.next_operation();
        let message = match fault {
            Fault::Unbound(name) => {
                let verb =
                    if matches!(self.next_op(), Op::Call { .. }) { "called" } else { "used" };
                format!("`{}` is unbound, so it cannot be {verb}", self.code.terms().spelling(name))
            }
            Fault::Overflow => format!("integer overflow: `{operation}` does not fit in 64 bits"),
            Fault::DivisionByZero => format!("division by zero in `{operation}`"),
            Fault::TextTooLong => {
                format!(
                    "this string is longer than the limit of {} bytes",
                    grouped(LONGEST_TEXT as u64)
                )
            }
            Fault::Dangling(record) => format!(
                "dangling link: `{operation}` needs record #{}, which has been popped. {}",
                self.store[record].number,
                self.cures_for_dangling()
            ),
            Fault::OutOfBounds { index, length } => format!(
                "the index {index} is out of bounds: this array has {}, counted from 0",
                counted(length.into(), "element")
            ),
            Fault::Fixed(name) => format!(
                "`{}` is a constant, so it cannot be assigned",
                self.code.terms().spelling(name)
            ),
            Fault::NoVariable => {
                "the argument for this name parameter is no variable, so it cannot be assigned"
                    .to_owned()
            }
            Fault::EmptyCollection => format!("`{operation}` needs a collection that is not empty"),
            Fault::CollectionTooLong => format!(
                "this collection is longer than the limit of {} elements",
                grouped(LONGEST_COLLECTION.into())
            ),
            Fault::ArrayLength(length) => format!(
                "an array cannot have the length {length}: it must hold its first values, and at most {} elements",
                grouped(LONGEST_ARRAY as u64)
            ),
            Fault::Mismatch => {
                format!("{} (a type error){}", self.mismatch(&operation), self.likely_cause())
            }
        };
        let message = match self.code.span_of_instruction(self.next_address()) {
            Some(_) => message,
            None => format!("in the library's `{FILTER}`: {message}"),
        };
        Diagnostic::error(self.span_in_program(self.next_address()), message)
    }

    fn cures_for_dangling(&self) -> &'static str {
        let settings = &self.code.settings;
        if settings.lift || (Settings { lift: true, ..settings.clone() }).conflict().is_some() {
            "Retain records (--frames retain)"
        } else {
            "Retain records (--frames retain), or lambda-lift the program (--lift)"
        }
    }

    fn likely_cause(&self) -> &'static str {
        let operands = match self.next_op() {
            _ if !self.code.is_block() => return "",
            _ if self.registers.leftover_arguments.is_some() => {
                return "; the call has more arguments than its function takes";
            }
            Op::Binary(_) => 2,
            _ => 1,
        };
        let lacks_a_value = self.stack.operands(operands).contains(&Value::Unit);
        if lacks_a_value {
            "; `()` comes from a function that ends without returning a value"
        } else {
            ""
        }
    }

    fn mismatch(&self, operation: &str) -> String {
        let first_of = |count: u32| self.brief(self.stack.operands(count as usize)[0]);
        let needs = match self.next_op() {
            Op::Call { arguments, .. } => {
                return format!(
                    "`{}` is not a function, so it cannot be called",
                    first_of(arguments + 1)
                );
            }
            Op::Element { .. } => "an array and an integer",
            Op::Assign(_) => "two integers",
            Op::Primitive(Primitive::Array, _) => "an integer for its length",
            Op::Primitive(Primitive::Add, _) => "an element and a collection",
            Op::Primitive(Primitive::Append, _) => "two collections",
            Op::Primitive(..) => "a collection",
            Op::Unary(Unary::Not) => "a boolean",
            Op::Unary(_) => "an integer",
            Op::Binary(operator) => match operator {
                Binary::And | Binary::Or | Binary::AndAlso | Binary::OrElse => "two booleans",
                Binary::Equal | Binary::NotEqual if self.code.is_block() => {
                    "two integers, two booleans or two strings, or two collections or arrays of those"
                }
                Binary::Equal | Binary::NotEqual => "two integers, two booleans or two strings",
                Binary::Less | Binary::LessOrEqual | Binary::Greater | Binary::GreaterOrEqual => {
                    "two integers or two strings"
                }
                Binary::Concatenate => "two strings",
                _ => "two integers",
            },
            _ => {
                return format!("a condition must be a boolean, but this one is `{}`", first_of(1));
            }
        };
        format!("`{operation}` needs {needs}")
    }
}
