//! What a step did, in its instruction's own account. A fast run never looks, so it costs nothing.

use super::{BlockId, Fault, Found, Location, Phase, Record, RecordId, Subject, Value};
use crate::frames::code::LabelId;
use crate::frames::term::{Binary, Name};

/// The cell and both values may have been released since. They can be read until the next step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assignment {
    pub location: Location,
    pub old: Value,
    pub new: Value,
}

/// Why a record was popped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// With its result.
    Finished,
    /// With the value of an argument that was passed by need, which now stands in this cell.
    Updated(Location),
    Exception,
    /// `is_there` if it was the last record in the way.
    Jump {
        label: LabelId,
        is_there: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    LookedUp {
        name: Name,
        found: Found,
    },
    /// A look-up found a delayed argument, and pushed a record to evaluate it.
    Forced {
        name: Name,
        found: Found,
        is_kept: bool,
    },
    /// An operation has left its value.
    Computed,
    /// The value of a cell that no name stands for was read.
    Read(Location),
    /// Such a cell was found, to be assigned or passed.
    Selected(Location),
    Branched {
        condition: bool,
    },
    Shortcut {
        operator: Binary,
        decided: bool,
    },
    Closed,
    Entered,
    /// The current record's names from `first` on came into scope.
    Declared {
        first: u32,
    },
    Assigned(Assignment),
    /// `None` where the argument was no variable.
    CopiedBack {
        parameter: u32,
        assignment: Option<Assignment>,
    },
    Wrote,
    /// It can be read as an [`Assignment`]'s cell can.
    Freed(BlockId),
    Called {
        was_passed: bool,
    },
    /// A phase of a tail call that replaces the record with this number; `None` is the last.
    Replacing {
        old: u64,
        phase: Option<Phase>,
    },
    /// A function was given too few arguments.
    Waits,
    /// The memo table had the result.
    Recalled,
    /// With the record as it was on the stack.
    Popped {
        id: RecordId,
        record: Record,
        exit: Exit,
    },
    /// The value fits this one of `Code::cases`, and none from `first` up to it. It can be read as an [`Assignment`]'s can.
    Matched {
        subject: Subject,
        first: u32,
        case: u32,
    },
    /// With the record of its case, if that was popped since the guard was false.
    Guarded {
        popped: Option<Record>,
    },
    /// A `for` has pushed the record of a round, or else it has ended.
    Round {
        has_begun: bool,
    },
    Raised,
    /// A handler has pushed its record.
    Caught,
    /// `is_there` if no record was in the way.
    Jumped {
        label: LabelId,
        is_there: bool,
    },
    Halted(Value),
    Failed(Fault),
}

pub(super) type Stepped = Result<Event, Fault>;
