//! Run-time values. They are plain words: whatever is larger lives in the store.

use super::RecordId;
use crate::frames::code::ShapeId;
use crate::frames::core::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ObjectId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Unit,
    /// It remembers the name, for the error that using it gives.
    Unbound(Name),
    Text(ObjectId),
    /// Under dynamic scope a function is its code alone.
    Closure {
        function: ShapeId,
        environment: Option<RecordId>,
    },
    /// A function that has some of its arguments and waits for the rest.
    Partial(ObjectId),
}

pub const TEXT_PIECE: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Object {
    /// The first `used` bytes of a string that is `length` bytes long from here on.
    Text {
        bytes: [u8; TEXT_PIECE],
        used: u8,
        length: u32,
        rest: Option<ObjectId>,
    },
    Partial {
        function: Value,
        argument: Value,
    },
    Free {
        next: Option<ObjectId>,
    },
}
