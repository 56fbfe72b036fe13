//! Run-time errors.

use super::{BlockId, RecordId, Value};
use crate::frames::code::{Address, LabelId};
use crate::frames::term::{Exception, Item, Name};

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
        first: i32,
        length: u32,
    },
    /// An assignment to a constant or a function.
    Fixed(Name),
    /// An assignment to an argument that was passed by name and stands for no cell.
    NoVariable,
    EmptyCollection,
    CollectionTooLong,
    ArrayLength(i64),
    /// With the number of its cells and of those inside it.
    ArrayTooLarge(u64),
    NullPointer,
    /// A value was used that nothing has given.
    Unset,
    /// A pointer was moved out of its array, or measured against one into another.
    OutsideArray,
    Freed(BlockId),
    /// What is to be freed is no block that was allocated.
    NotAllocated,
    NoField(Name),
    NoInput(Item),
    /// No handler took the exception that this instruction raised.
    Uncaught(Address),
    /// The record that has this label is not on the stack.
    LabelGone(LabelId),
    Raises(Exception),
    /// A string or an array of OCaml would be too large.
    TooLarge,
    /// The phrase uses this name, which is undefined since the phrase with this index has failed.
    Spoiled(Name, usize),
}

impl Fault {
    /// What it is in a language that can catch faults.
    pub(super) fn exception(self) -> Option<Exception> {
        if let Self::Raises(exception) = self {
            Some(exception)
        } else {
            (self == Self::DivisionByZero).then_some(Exception::DivisionByZero)
        }
    }

    /// The fault of an instruction that cannot use these operands.
    #[cold]
    pub(super) fn misuse(operands: &[Value]) -> Self {
        let unbound =
            |operand: &Value| if let Value::Unbound(name) = *operand { Some(name) } else { None };
        operands.iter().find_map(unbound).map_or(
            if operands.contains(&Value::Unset) { Self::Unset } else { Self::Mismatch },
            Self::Unbound,
        )
    }
}
