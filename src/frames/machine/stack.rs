//! The order of the live records, and their temporaries.

use super::{Record, RecordId, Value};
use crate::frames::code::ShapeId;
use crate::timeline::{Paged, checkpointed};

/// After this many live records of one shape, a further one is a mere repeat.
const NOVEL_PER_SHAPE: u32 = 2;

/// The records of one shape that are on the stack.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Live {
    count: u32,
    newest: Option<RecordId>,
}

checkpointed! {
    #[derive(Debug, PartialEq)]
    pub struct Stack saved as SavedStack {
        paged {
            records: RecordId,
            pub(super) temporaries: Value,
            by_shape: Live,
            /// For each record, the newest of its shape before it.
            earlier: Option<RecordId>,
            novel_depths: u32,
        }
        plain {
            calls: u64,
            record_words: u64,
        }
    }
}

impl Stack {
    /// The top level has no names and belongs to no block, so it is counted in no figure.
    pub(super) fn new(top_level: RecordId, shapes: usize) -> Self {
        Self {
            records: Paged::filled(top_level, 1),
            temporaries: Paged::default(),
            by_shape: Paged::filled(Live::default(), shapes),
            earlier: Paged::default(),
            novel_depths: Paged::filled(0, 1),
            calls: 0,
            record_words: 0,
        }
    }

    /// Oldest first, from the top level on.
    pub fn records(&self) -> &[RecordId] {
        &self.records
    }

    pub fn temporaries(&self) -> &[Value] {
        &self.temporaries
    }

    /// The depths of the records that are not repeats, so that a view can find the variety in a
    /// stack of millions without reading it all.
    pub fn novel_depths(&self) -> &[u32] {
        &self.novel_depths
    }

    /// Records of blocks and of calls.
    pub fn frames(&self) -> u64 {
        self.records.len() as u64 - 1
    }

    pub(super) fn newest(&self, shape: ShapeId) -> Option<RecordId> {
        self.by_shape[shape.0 as usize].newest
    }

    pub fn calls(&self) -> u64 {
        self.calls
    }

    #[inline]
    pub(super) fn words(&self) -> u64 {
        self.record_words + self.temporaries.len() as u64
    }

    #[inline]
    pub(super) fn push(&mut self, id: RecordId, record: &Record, is_call: bool) {
        let live = &mut self.by_shape[record.shape.0 as usize];
        live.count += 1;
        self.earlier.push(live.newest.replace(id));
        if live.count <= NOVEL_PER_SHAPE {
            self.novel_depths.push(self.records.len() as u32);
        }
        self.records.push(id);
        self.calls += u64::from(is_call);
        self.record_words += record.words();
    }

    #[inline]
    pub(super) fn pop(&mut self, record: &Record, is_call: bool) {
        let live = &mut self.by_shape[record.shape.0 as usize];
        if live.count <= NOVEL_PER_SHAPE {
            self.novel_depths.pop();
        }
        (live.count, live.newest) = (live.count - 1, self.earlier.pop().flatten());
        self.records.pop();
        self.calls -= u64::from(is_call);
        self.record_words -= record.words();
    }

    /// The last `count` temporaries.
    #[inline]
    pub fn operands(&self, count: usize) -> &[Value] {
        &self.temporaries()[self.temporaries.len() - count..]
    }

    /// Replaces the temporaries from `start` on. Holds are the caller's business.
    #[inline]
    pub(super) fn replace_from(&mut self, start: usize, values: &[Value]) {
        self.temporaries.truncate(start);
        values.iter().for_each(|&value| self.temporaries.push(value));
    }
}
