//! The live records in their order, and one array with all their cells and temporaries.

use super::{RECORD_OVERHEAD_WORDS, RecordId};
use crate::frames::machine::Value;
use crate::timeline::{Paged, checkpointed};

/// Room is added for so many values at a time.
const SPARE_VALUES: usize = 32;

checkpointed! {
    #[derive(Debug)]
    pub struct Stack saved as SavedStack {
        paged {
            /// Beyond the depth, those that the next pushes will use.
            pub(super) records: RecordId,
            /// Beyond the height they are litter.
            pub(super) values: Value,
        }
        plain {
            pub(super) height: usize,
            pub(super) depth: u32,
            pub(super) current: RecordId,
            /// That of the current record.
            pub(super) start: u32,
            pub(super) calls: u32,
            pub(super) top_level_cells: usize,
        }
    }
}

impl PartialEq for Stack {
    fn eq(&self, other: &Self) -> bool {
        (self.values(), &self.records, self.depth, self.calls)
            == (other.values(), &other.records, other.depth, other.calls)
    }
}

impl Stack {
    /// The top level belongs to no block, so it is counted in no figure.
    pub(super) fn new(top_level: RecordId) -> Self {
        let (records, values) = (Paged::filled(top_level, 1), Paged::default());
        Self {
            records,
            values,
            height: 0,
            depth: 0,
            current: top_level,
            start: 0,
            calls: 0,
            top_level_cells: 0,
        }
    }

    /// Oldest first, from the top level on.
    pub fn records(&self) -> &[RecordId] {
        self.records.slice(0..self.depth as usize + 1)
    }

    /// The cells and then the temporaries of each record.
    pub fn values(&self) -> &[Value] {
        self.values.slice(0..self.height)
    }

    #[inline(always)]
    pub fn height(&self) -> usize {
        self.height
    }

    /// Records of blocks and of calls.
    #[inline(always)]
    pub fn frames(&self) -> u64 {
        self.depth.into()
    }

    #[inline(always)]
    pub fn calls(&self) -> u64 {
        self.calls.into()
    }

    pub(super) fn words(&self) -> u64 {
        (self.height - self.top_level_cells) as u64 + RECORD_OVERHEAD_WORDS * self.frames()
            - self.calls()
    }

    /// The last `count` temporaries.
    #[inline(always)]
    pub fn operands(&self, count: usize) -> &[Value] {
        self.values.slice(self.height - count..self.height)
    }

    #[inline(always)]
    pub fn last(&self) -> Value {
        self.values[self.height - 1]
    }
}

/// Holds are the caller's business.
impl Stack {
    #[inline(always)]
    pub(in crate::frames::machine) fn operands_mut(&mut self, count: usize) -> &mut [Value] {
        &mut self.values.untracked()[self.height - count..self.height]
    }

    /// The temporary that has so many after it.
    #[inline(always)]
    pub(in crate::frames::machine) fn top(&mut self, after: usize) -> &mut Value {
        &mut self.values.untracked()[self.height - 1 - after]
    }

    #[inline(always)]
    pub(in crate::frames::machine) fn push(&mut self, value: Value) {
        self.reserve();
        self.values.untracked()[self.height] = value;
        self.height += 1;
    }

    #[inline(always)]
    pub(super) fn push_units(&mut self, count: usize) {
        for _ in 0..count {
            self.push(Value::Unit);
        }
    }

    /// Makes room for one more.
    #[inline(always)]
    pub(in crate::frames::machine) fn reserve(&mut self) {
        if self.height >= self.values.len() {
            self.grow();
        }
    }

    /// Puts a value in the place of the last `count` temporaries, unless the stack would have to grow.
    #[inline(always)]
    pub(in crate::frames::machine) fn replace_within_room(
        &mut self,
        count: usize,
        value: Value,
    ) -> Option<()> {
        let position = self.height.wrapping_sub(count);
        *self.values.untracked().get_mut(position)? = value;
        self.height = position + 1;
        Some(())
    }

    /// As [`Self::top`].
    #[inline(always)]
    pub(in crate::frames::machine) fn get_from_top(&self, after: usize) -> Option<&Value> {
        self.values.get(self.height.wrapping_sub(after + 1))
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        self.values.grow(self.height + SPARE_VALUES, Value::Unit);
    }

    #[inline(always)]
    pub(in crate::frames::machine) fn discard(&mut self, count: usize) {
        self.height -= count;
    }

    /// Makes the last temporary the one at this position, and the last.
    #[inline(always)]
    pub(super) fn lower_last_to(&mut self, position: usize) {
        if let [lowest, .., last] = &mut self.values.untracked()[position..self.height] {
            last.copy_to(lowest);
        }
        self.height = position + 1;
    }
}
