//! Run-time values. They are plain words: whatever is larger is a block on the heap.

use super::{BlockId, RecordId};
use crate::frames::code::{Constant, ShapeId};
use crate::frames::term::{LayoutId, Name};

/// A record, seen only as far as its first `visible` names: later declarations are out of scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub record: RecordId,
    pub visible: u32,
}

/// A cell of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub record: RecordId,
    pub index: u32,
}

/// What has cells, and counts those that hold it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Object {
    Record(RecordId),
    Block(BlockId),
}

/// Any cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub object: Object,
    pub index: u32,
}

impl From<Slot> for Location {
    #[inline(always)]
    fn from(slot: Slot) -> Self {
        Self { object: Object::Record(slot.record), index: slot.index }
    }
}

impl Location {
    /// In a pointer, the index that stands for the structure itself.
    pub const WHOLE: u32 = u32::MAX;

    #[inline(always)]
    pub fn in_block(block: BlockId, index: u32) -> Self {
        Self { object: Object::Block(block), index }
    }

    /// In an array, where a pointer may lie before the first cell.
    pub fn position(self) -> i64 {
        self.index.cast_signed().into()
    }

    pub fn slot(self) -> Option<Slot> {
        Some(Slot { record: self.object.record()?, index: self.index })
    }
}

impl Object {
    pub fn record(self) -> Option<RecordId> {
        if let Self::Record(id) = self { Some(id) } else { None }
    }

    pub fn block(self) -> Option<BlockId> {
        if let Self::Block(id) = self { Some(id) } else { None }
    }
}

/// The commonest that point to nothing come first, so that one comparison tells them from the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Unit,
    /// It remembers the name, for the error that using it gives.
    Unbound(Name),
    EmptyCollection,
    Null,
    /// What C leaves undefined. It can be copied, but not used.
    Unset,
    Character(u8),
    /// OCaml boxes a float, so `==` can tell two equal ones apart. That is what `identity` is for.
    Float {
        identity: u32,
        bits: u64,
    },
    /// One without arguments.
    Constructor(LayoutId),
    Block(BlockId),
    /// Without an environment, a function runs where it is called.
    Closure {
        was_passed: bool,
        function: ShapeId,
        environment: Option<Link>,
    },
    /// An argument that was passed by name, or by need if its value `is_kept`.
    Thunk {
        is_kept: bool,
        code: ShapeId,
        environment: Link,
    },
    /// In a cell, it makes that cell another name for this one.
    Reference(Location),
    /// Unlike a reference, it is followed only where the program says so.
    Pointer(Location),
}

/// Evaluates an expression with a copy of a value. A processor is slow to read as one what it has
/// just written in two parts, so the commonest values are copied in the parts in which they are made.
macro_rules! in_parts {
    ($source:expr, |$copy:ident| $use:expr) => {
        if let Value::Int(number) = $source {
            let $copy = Value::Int(number);
            $use
        } else if let Value::Block(id) = $source {
            let $copy = Value::Block(id);
            $use
        } else {
            let $copy = $source;
            $use
        }
    };
}
pub(super) use in_parts;

impl Value {
    #[inline(always)]
    pub fn is_word(&self) -> bool {
        matches!(
            self,
            Self::Int(_)
                | Self::Bool(_)
                | Self::Unit
                | Self::Unbound(_)
                | Self::EmptyCollection
                | Self::Null
                | Self::Unset
                | Self::Character(_)
                | Self::Float { .. }
                | Self::Constructor(_)
        )
    }

    /// What it keeps alive.
    #[inline(always)]
    pub fn target(&self) -> Option<Object> {
        if self.is_word() {
            return None;
        }
        // These tests are quicker than the one jump that the compiler would make of them all.
        std::hint::black_box(());
        if let Self::Block(id) = *self {
            return Some(Object::Block(id));
        }
        std::hint::black_box(());
        if let Self::Closure { environment, .. } = *self {
            return Some(Object::Record(environment?.record));
        }
        std::hint::black_box(());
        match *self {
            Self::Int(_)
            | Self::Bool(_)
            | Self::Unit
            | Self::Unbound(_)
            | Self::EmptyCollection
            | Self::Null
            | Self::Unset
            | Self::Character(_)
            | Self::Float { .. }
            | Self::Constructor(_) => None,
            Self::Block(id) => Some(Object::Block(id)),
            Self::Closure { environment, .. } => Some(Object::Record(environment?.record)),
            Self::Thunk { environment, .. } => Some(Object::Record(environment.record)),
            Self::Reference(location) | Self::Pointer(location) => Some(location.object),
        }
    }

    #[inline(always)]
    pub fn copy_to(&self, place: &mut Self) {
        in_parts!(*self, |value| *place = value);
    }

    #[inline(always)]
    pub fn block(self) -> Option<BlockId> {
        if let Self::Block(id) = self { Some(id) } else { None }
    }

    #[inline(always)]
    pub fn integer(&self) -> Option<i64> {
        if let Self::Int(number) = *self { Some(number) } else { None }
    }

    #[inline(always)]
    pub fn truth(&self) -> Option<bool> {
        if let Self::Bool(truth) = *self { Some(truth) } else { None }
    }

    #[inline(always)]
    pub fn float(&self) -> Option<f64> {
        if let Self::Float { bits, .. } = *self { Some(f64::from_bits(bits)) } else { None }
    }

    pub fn character(&self) -> Option<u8> {
        if let Self::Character(byte) = *self { Some(byte) } else { None }
    }

    /// That of a closure.
    #[inline(always)]
    pub fn function(self) -> Option<ShapeId> {
        if let Self::Closure { function, .. } = self { Some(function) } else { None }
    }

    #[inline(always)]
    pub fn reference(self) -> Option<Location> {
        if let Self::Reference(location) = self { Some(location) } else { None }
    }
}

impl From<Constant> for Value {
    #[inline(always)]
    fn from(constant: Constant) -> Self {
        match constant {
            Constant::Bool(truth) => Self::Bool(truth),
            Constant::Unit => Self::Unit,
            Constant::Unset => Self::Unset,
            Constant::Null => Self::Null,
            Constant::Character(byte) => Self::Character(byte),
            Constant::Float(bits, identity) => Self::Float { identity, bits },
            Constant::EmptyList => Self::EmptyCollection,
            Constant::Constructor(layout) => Self::Constructor(layout),
            Constant::Unbound(name) => Self::Unbound(name),
        }
    }
}
