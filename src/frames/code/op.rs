//! The instructions that the machine runs.

use super::{LabelId, ShapeId, Variable};
use crate::frames::term::{
    Binary, Builtin, Cast, LayoutId, Name, Primitive, TermId, Unary, Update,
};

pub type Address = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constant {
    Bool(bool),
    Unit,
    Null,
    Unset,
    Unbound(Name),
    Character(u8),
    /// Its bits, and what tells it from other floats.
    Float(u64, u32),
    EmptyList,
    Constructor(LayoutId),
}

/// Which parameter an argument is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ArgumentPlace {
    pub index: u32,
    /// How many others are evaluated before it, and so lie between it and the callee.
    pub earlier: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Call {
    pub arguments: u32,
    pub is_tail: bool,
    /// Whether too few arguments are likely to be a mistake, if the result is then thrown away.
    pub expects_all_arguments: bool,
}

/// Each is one step, except those before `Load`, which run unseen at the end of the step before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Op {
    PushInt(i64),
    Push(Constant),
    /// Pushes the string that this literal holds.
    PushText(TermId),
    Jump(Address),
    /// Discards a statement's value.
    Drop,
    /// Puts so many temporaries, which were evaluated from right to left, in their written order.
    Reverse(u32),
    /// Where the callee delays this argument, pushes a thunk in its place and jumps to its end.
    Argument {
        place: ArgumentPlace,
        thunk: ShapeId,
    },
    /// Suits an argument to its parameter's mode. In the record of `thunk`, it is a return.
    Pass {
        place: ArgumentPlace,
        thunk: Option<ShapeId>,
    },
    /// Adds so much to the counter of a `for`, and goes back to its `Round`.
    Count {
        step: i32,
        round: Address,
    },
    /// Changes the last temporary as storing it does.
    Convert(Cast),
    /// Enters a memoised function's result in its table.
    Remember,
    Load(Variable),
    /// Pushes a reference to a name's cell.
    Locate(Variable),
    /// Pops an array and an index.
    Element {
        as_place: bool,
    },
    /// Turns a reference into a pointer.
    AddressOf,
    Dereference {
        as_place: bool,
    },
    /// Pops a structure, or a pointer to one.
    Member {
        field: Name,
        as_place: bool,
    },
    /// Pops a reference and a value.
    Assign {
        update: Update,
        may_be_fixed: bool,
    },
    /// Pops the value of the current record's next name.
    Declare,
    /// Gives the current record's next names the functions of this entry of `Code::groups`.
    DeclareFunctions(u32),
    Primitive(Primitive, u32),
    /// Assigns a parameter to the argument whose cell was noted at the call.
    CopyBack {
        parameter: u32,
        destination: u32,
    },
    Unary(Unary),
    Binary(Binary),
    /// Pops a condition.
    Branch {
        otherwise: Address,
    },
    /// Jumps to `end` when the left operand of `operator` decides it.
    Shortcut {
        operator: Binary,
        end: Address,
    },
    /// Makes a closure.
    Close(ShapeId),
    /// Makes a closure over a new record of this shape, in which it is bound to its own name.
    CloseOverItself(ShapeId),
    /// Pushes a block's record.
    Enter(ShapeId),
    Leave,
    Call(Call),
    Return,
    Builtin(Builtin, u32),
    /// Pops a value, and enters the first of these `Code::cases` that it fits.
    Match {
        first: u32,
        end: u32,
    },
    /// As `Match`, for the parts of a tuple that no case needs as a whole. As in OCaml, none is made.
    MatchParts {
        first: u32,
        end: u32,
        parts: u32,
    },
    /// Pops the value of a guard. If that is false, it pops the case's record too, and leaves the
    /// matched value for the `Match` at `otherwise`.
    Guard {
        otherwise: Address,
    },
    /// Pushes the record for a round of a `for`, or else pops its counter and its last value.
    Round {
        shape: ShapeId,
        end: Address,
        is_downwards: bool,
    },
    /// Starts to unwind to a handler, with the last temporary as the exception.
    Raise,
    /// Starts to unwind to the record that has this label.
    Goto(LabelId),
    /// Pops one record, or ends the unwinding. Only those two lead here.
    Unwind,
    Halt,
}

impl Op {
    /// The one that it looks up.
    pub fn variable(&self) -> Option<Variable> {
        if let Self::Load(variable) | Self::Locate(variable) = *self {
            Some(variable)
        } else {
            None
        }
    }
}
