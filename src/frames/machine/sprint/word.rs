//! Values as a sprint holds them: a kind and one machine word.

use crate::frames::machine::store::Store;
use crate::frames::machine::{RecordId, Slot, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Int,
    Bool,
    Unit,
    /// Whatever the stored cell at this position has. A sprint changes no cell that has a pointer.
    Stored,
    /// References: to the light value at this position, and to this slot.
    LightPlace,
    StoredPlace,
}

#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub(super) kind: Kind,
    pub(super) bits: i64,
}

impl Word {
    pub(super) const UNIT: Self = Self { kind: Kind::Unit, bits: 0 };

    #[inline(always)]
    pub(super) fn int(bits: i64) -> Self {
        Self { kind: Kind::Int, bits }
    }

    /// `None` for a value that points to something, or is unbound.
    #[inline(always)]
    pub fn plain(value: Value) -> Option<Self> {
        match value {
            Value::Int(number) => Some(Self::int(number)),
            Value::Bool(truth) => Some(Self { kind: Kind::Bool, bits: truth.into() }),
            Value::Unit => Some(Self::UNIT),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn as_plain(self) -> Option<Value> {
        match self.kind {
            Kind::Int => Some(Value::Int(self.bits)),
            Kind::Bool => Some(Value::Bool(self.bits != 0)),
            Kind::Unit => Some(Value::Unit),
            _ => None,
        }
    }

    /// `None` where the cell stands for something else, which a look-up would go on to.
    #[inline(always)]
    pub(super) fn read(store: &Store, slot: Slot) -> Option<Self> {
        Self::read_at(store, store.position(slot))
    }

    #[inline(always)]
    pub(super) fn read_at(store: &Store, position: usize) -> Option<Self> {
        let stored = Self { kind: Kind::Stored, bits: position as i64 };
        match *store.cell(position) {
            Value::Closure { .. } => Some(stored),
            Value::Int(number) => Some(Self::int(number)),
            _ => Self::read_rarer(store, stored),
        }
    }

    #[inline(never)]
    fn read_rarer(store: &Store, stored: Self) -> Option<Self> {
        match *store.cell(stored.bits as usize) {
            Value::Reference(_) | Value::Thunk { .. } => None,
            other => Some(Self::plain(other).unwrap_or(stored)),
        }
    }

    #[inline(always)]
    pub(super) fn place(slot: Slot) -> Self {
        Self {
            kind: Kind::StoredPlace,
            bits: i64::from(slot.record.bits()) << 32 | i64::from(slot.index),
        }
    }

    /// Of a [`Kind::StoredPlace`].
    #[inline(always)]
    pub(super) fn slot(self) -> Slot {
        Slot { record: RecordId::from_bits((self.bits >> 32) as u32), index: self.bits as u32 }
    }
}
