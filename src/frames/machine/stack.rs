//! The order of the live records, and their temporaries.

use super::{Record, RecordId, Value};
use crate::frames::code::ShapeId;
use crate::timeline::{Paged, checkpointed};

/// After this many live records of one shape, a further one is a mere repeat.
const NOVEL_PER_SHAPE: u32 = 2;

checkpointed! {
    #[derive(Debug, PartialEq)]
    pub struct Stack saved as SavedStack {
        paged {
            records: RecordId,
            pub(super) temporaries: Value,
            live_by_shape: u32,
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
            live_by_shape: Paged::filled(0, shapes),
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

    pub(super) fn live(&self, shape: ShapeId) -> u32 {
        self.live_by_shape[shape.0 as usize]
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
        let live = &mut self.live_by_shape[record.shape.0 as usize];
        *live += 1;
        if *live <= NOVEL_PER_SHAPE {
            self.novel_depths.push(self.records.len() as u32);
        }
        self.records.push(id);
        self.calls += u64::from(is_call);
        self.record_words += record.words();
    }

    #[inline]
    pub(super) fn pop(&mut self, record: &Record, is_call: bool) {
        let live = &mut self.live_by_shape[record.shape.0 as usize];
        if *live <= NOVEL_PER_SHAPE {
            self.novel_depths.pop();
        }
        *live -= 1;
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
