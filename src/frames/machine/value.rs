//! Run-time values. They are plain words: whatever is larger lives in the store.

use std::num::NonZeroU32;

use super::RecordId;
use crate::frames::code::ShapeId;
use crate::frames::core::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjectId(pub(super) u32);

/// A record, seen only as far as its first `visible` names: later declarations are out of scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub record: RecordId,
    pub visible: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub record: RecordId,
    pub index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Unit,
    /// It remembers the name, for the error that using it gives.
    Unbound(Name),
    Text(ObjectId),
    /// Without an environment, a function runs where it is called.
    Closure {
        function: ShapeId,
        environment: Option<Link>,
        was_passed: bool,
    },
    /// A function that has some of its arguments and waits for the rest.
    Partial(ObjectId),
    Collection(Option<ObjectId>),
    /// The elements are the cells of a record on the heap.
    Array(RecordId),
    /// In a cell, it makes that cell another name for this one.
    Reference(Slot),
    /// An argument that was passed by name.
    Thunk {
        code: ShapeId,
        environment: Link,
    },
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
    /// The start of a collection. It has a hash if it is inert: if nothing in it can change or be called.
    Item {
        first: Value,
        rest: Option<ObjectId>,
        length: u32,
        content_hash: Option<NonZeroU32>,
    },
    Free {
        next: Option<ObjectId>,
    },
}

impl Object {
    pub(super) fn contents(self) -> [Value; 2] {
        match self {
            Self::Text { rest, .. } => [rest.map_or(Value::Unit, Value::Text), Value::Unit],
            Self::Partial { function, argument } => [function, argument],
            Self::Item { first, rest, .. } => [first, Value::Collection(rest)],
            Self::Free { .. } => [Value::Unit; 2],
        }
    }
}
