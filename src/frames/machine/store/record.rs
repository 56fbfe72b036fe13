//! One record, without its cells.

use super::RecordId;
use crate::frames::code::{Address, ShapeId};
use crate::frames::core::Name;
use crate::frames::machine::Link;

/// Two links, the return point and the place for the result.
pub const RECORD_OVERHEAD_WORDS: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeapItem {
    Array,
    /// The cell of this variable, moved out of its record.
    Cell(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// At this depth.
    Stack(u32),
    Retained {
        shelf: Option<u8>,
    },
    /// Popped from a plain stack while something pointed to it. Its contents are gone.
    Dangling {
        shelf: Option<u8>,
    },
    Heap(HeapItem),
    Free {
        next: Option<RecordId>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record {
    /// Counts the records of a run in the order they were made. Ids are reused, but this is not.
    pub number: u64,
    pub shape: ShapeId,
    /// The link that look-ups follow: the static link, or under dynamic scope the dynamic one.
    pub outer: Option<Link>,
    /// The dynamic link. It is dropped when the record is popped.
    pub caller: Option<RecordId>,
    /// The instruction that made this record. The caller goes on just after it.
    pub return_point: Address,
    pub first_temporary: u32,
    /// Arguments beyond the function's own, which wait in the caller's temporaries for its result.
    pub leftover_arguments: u32,
    pub place: Place,
    /// How many of its names have come into scope.
    pub declared: u32,
    pub(super) first_cell: u32,
    pub(super) cell_count: u32,
    pub(super) holders: u32,
    /// Whether a pointer was put in it after it was made, so that it may be part of a cycle.
    pub(super) is_rewired: bool,
    /// Whether it has the place of a record that was freed.
    pub(super) is_reused: bool,
}

impl Record {
    pub fn new(shape: ShapeId, outer: Option<Link>, place: Place) -> Self {
        Self {
            number: 0,
            shape,
            outer,
            caller: None,
            return_point: 0,
            first_temporary: 0,
            leftover_arguments: 0,
            place,
            first_cell: 0,
            cell_count: 0,
            holders: 0,
            declared: 0,
            is_rewired: false,
            is_reused: false,
        }
    }

    pub fn words(&self) -> u64 {
        RECORD_OVERHEAD_WORDS + u64::from(self.cell_count)
    }

    pub fn is_retained(&self) -> bool {
        matches!(self.place, Place::Retained { .. })
    }

    #[inline]
    pub fn is_dangling(&self) -> bool {
        matches!(self.place, Place::Dangling { .. })
    }

    #[inline]
    pub fn is_on_stack(&self) -> bool {
        matches!(self.place, Place::Stack(_))
    }

    pub fn is_heap(&self) -> bool {
        matches!(self.place, Place::Heap(_))
    }

    pub fn shelf(&self) -> Option<u8> {
        match self.place {
            Place::Retained { shelf } | Place::Dangling { shelf } => shelf,
            _ => None,
        }
    }

    pub fn outer_record(&self) -> Option<RecordId> {
        self.outer.map(|link| link.record)
    }

    pub(super) fn cells(&self) -> std::ops::Range<usize> {
        self.first_cell as usize..(self.first_cell + self.cell_count) as usize
    }
}
