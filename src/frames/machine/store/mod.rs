//! Where records and blocks live, and how each is released as soon as nothing can reach it.
//!
//! Each counts the links, cells and temporaries that point to it, apart from its own. That is exact
//! but for cycles, which only an assignment can close: `cycles` looks for those.

mod aside;
mod block_holders;
mod comparison;
mod copy;
mod cycles;
mod heap;
mod holds;
mod manual;
mod reach;
mod record;
mod stack;
mod text;

use std::ops::{Index, Range};

use aside::{AsideCells, SavedAsideCells};
pub(super) use comparison::{Comparison, Order, mixed};
use cycles::{Cycles, SavedCycles};
pub use heap::{Block, BlockId, Tag};
use heap::{Heap, SavedHeap};
pub use manual::Fate;
use manual::{Manual, SavedManual};
pub use reach::{Keeper, Reach};
pub(super) use record::NewRecord;
pub use record::{Place, RECORD_OVERHEAD_WORDS, Record, RecordId, RecordKind, SHELF_PLACES};
use stack::SavedStack;
pub use stack::Stack;
pub use text::LONGEST_TEXT;

use super::{Location, Object, Slot, Value};
use crate::frames::code::{StackAddress, Sum, Variable};
use crate::timeline::{Paged, Scratch, checkpointed};

/// Positions have 32 bits, of which an address on the stack needs one for itself.
const MOST_CELLS: usize = 1 << 30;

checkpointed! {
    #[derive(Debug)]
    pub struct Store saved as SavedStore {
        paged {
            records: Record,
        }
        plain {
            free_record: Option<RecordId>,
            shelf: [Option<RecordId>; SHELF_PLACES],
            records_made: u64,
            retained: u64,
            pub(super) most_retained: u64,
            retained_words: u64,
            dangling: u64,
        }
        nested {
            pub stack: Stack as SavedStack,
            aside: AsideCells as SavedAsideCells,
            heap: Heap as SavedHeap,
            cycles: Cycles as SavedCycles,
            pub manual: Manual as SavedManual,
        }
        scratch {
            /// The stack's height at which a run must stop to take note of the space in use. All
            /// else that takes words lowers it, so that one comparison for each step is enough.
            pub(super) room: i64,
            unreachable: Vec<Object>,
            /// The records with lower numbers were on the stack at the last snapshot or restoration.
            saved_records: u64,
        }
    }
}

/// What an idle record holds is litter.
impl PartialEq for Store {
    fn eq(&self, other: &Self) -> bool {
        let is_idle =
            |record: &Record| record.depth().is_some_and(|depth| depth > self.stack.depth as usize);
        let counts = |own: &Self| {
            (
                own.free_record,
                own.shelf,
                own.records.len(),
                own.records_made,
                own.retained,
                own.most_retained,
                own.retained_words,
                own.dangling,
            )
        };
        counts(self) == counts(other)
            && self
                .records
                .iter()
                .zip(other.records.iter())
                .all(|(a, b)| a == b || (is_idle(a) && is_idle(b)))
            && (&self.stack, &self.aside, &self.heap, &self.cycles, &self.manual)
                == (&other.stack, &other.aside, &other.heap, &other.cycles, &other.manual)
    }
}

impl Index<RecordId> for Store {
    type Output = Record;

    #[inline(always)]
    fn index(&self, id: RecordId) -> &Record {
        &self.records[id.index()]
    }
}

impl Index<BlockId> for Store {
    type Output = Block;

    #[inline(always)]
    fn index(&self, id: BlockId) -> &Block {
        &self.heap.blocks[id.index()]
    }
}

impl From<RecordId> for Object {
    fn from(id: RecordId) -> Self {
        Self::Record(id)
    }
}

impl From<BlockId> for Object {
    fn from(id: BlockId) -> Self {
        Self::Block(id)
    }
}

impl Store {
    pub(super) fn new(needs_hashes: bool) -> Self {
        let top_level = RecordId::TOP_LEVEL;
        let mut records = Paged::filled(Record::BLANK, top_level.index() + 1);
        records[top_level.index()].place = Place::Stack(0);
        Self {
            records,
            free_record: None,
            shelf: [None; SHELF_PLACES],
            records_made: 1,
            retained: 0,
            most_retained: 0,
            retained_words: 0,
            dangling: 0,
            stack: Stack::new(top_level),
            aside: AsideCells::default(),
            heap: Heap::new(needs_hashes),
            cycles: Cycles::default(),
            manual: Manual::default(),
            room: Scratch(0),
            unreachable: Scratch::default(),
            saved_records: Scratch(1),
        }
    }

    /// Gives the top level cells for the names of a whole file. Like the top level itself, they count in no figure.
    pub(super) fn furnish_top_level(&mut self, names: usize) {
        self.stack.push_units(names);
        self.stack.top_level_cells = names;
        self.record_mut(RecordId::TOP_LEVEL).cell_count = names as u32;
    }

    /// For a run that counts its steps from 0 again. If `renumbers`, it does the same with its records.
    pub(super) fn count_anew(&mut self, renumbers: bool) {
        self.end_rest();
        self.most_retained = self.retained;
        if renumbers && self.aside() == 0 {
            self.own_up_to_writes();
            self.records_made = 1;
            self.note_saved();
        }
    }

    #[inline(always)]
    pub fn current(&self) -> RecordId {
        self.stack.current
    }

    #[inline(always)]
    pub fn cells(&self, object: impl Into<Object>) -> &[Value] {
        match object.into() {
            Object::Record(id) if self[id].is_on_stack() => {
                self.stack.values.slice(self[id].cells())
            }
            Object::Record(id) => self.aside.cells.slice(self[id].cells()),
            Object::Block(id) => self.heap.cells.slice(self[id].cells()),
        }
    }

    /// Where the temporaries of the record at `depth` are, among the stack's values.
    pub fn temporaries_at(&self, depth: usize) -> Range<usize> {
        let record = |depth: usize| self.stack.records().get(depth).map(|&id| &self[id]);
        record(depth).map_or(0, |own| own.cells().end)
            ..record(depth + 1).map_or(self.stack.height, Record::floor)
    }

    /// Whether `id` still names the record that had this number.
    pub fn holds(&self, id: RecordId, number: u64) -> bool {
        self.is_live(id) && self[id].number == number
    }

    pub fn is_live(&self, object: impl Into<Object>) -> bool {
        match object.into() {
            Object::Record(id) => match self[id].place {
                Place::Stack(depth) => depth <= self.stack.depth,
                Place::Retained { .. } | Place::Dangling { .. } => true,
                Place::Free { .. } => false,
            },
            Object::Block(id) => self.heap.holders.of(id) > 0,
        }
    }

    /// The record of a cell, if a plain stack has popped it.
    #[inline(always)]
    pub fn dangling(&self, location: Location) -> Option<RecordId> {
        location.object.record().filter(|&id| self[id].is_dangling())
    }

    pub fn retained(&self) -> u64 {
        self.retained
    }

    /// The popped records that something points to, retained or dangling.
    pub fn aside(&self) -> u64 {
        self.retained + self.dangling
    }

    pub fn shelf(&self) -> impl Iterator<Item = RecordId> {
        self.shelf.into_iter().flatten()
    }

    /// Of the stack, the retained records and the heap.
    #[inline]
    pub(super) fn words(&self) -> [u64; 3] {
        [self.stack.words(), self.retained_words, self.heap.words]
    }

    /// Without the room that the stack has left behind. A store whose positions are about to run
    /// out is over any limit.
    pub(super) fn bytes(&self) -> u64 {
        if [self.stack.height, self.aside.cells.len(), self.heap.cells.len()]
            .iter()
            .any(|&cells| cells > MOST_CELLS)
        {
            return u64::MAX / 2;
        }
        let idle_values = self.stack.values.len() - self.stack.height;
        let idle_records = self.stack.records.len() - self.stack.records().len();
        self.paged_bytes()
            - (idle_values * size_of::<Value>()
                + idle_records * (size_of::<Record>() + size_of::<RecordId>())) as u64
    }

    /// Pushes, the names that a `match` adds, and writes to temporaries and to the cells of new records
    /// are not tracked one by one. This must come before each snapshot and each restoration, and
    /// [`Self::note_saved`] after.
    pub(super) fn own_up_to_writes(&mut self) {
        let records = self.stack.records();
        let older = records.partition_point(|&id| self[id].number < self.saved_records.0);
        // The newest of the older ones may have been current since.
        let lowest = older.max(1) - 1;
        let untouched = self[records[lowest]].cells().start;
        for depth in lowest..self.stack.records.len() {
            let id = self.stack.records[depth];
            if self[id].place == Record::CLEARED.place {
                break;
            }
            self.record_mut(id);
        }
        self.stack.values.truncate(self.stack.height);
        self.stack.values.tail_mut(untouched);
        self.heap.holders.own_up_to_writes();
    }

    /// Makes the records that a deeper stack has left behind all alike, so that a snapshot of them takes no room.
    pub(super) fn clear_idle_records(&mut self) {
        for depth in self.stack.depth as usize + 1..self.stack.records.len() {
            let id = self.stack.records[depth];
            // Those beyond have not been used since they were cleared.
            if self[id].place == Record::CLEARED.place {
                return;
            }
            *self.record_mut(id) = Record::CLEARED;
        }
    }

    pub(super) fn note_saved(&mut self) {
        // A record that a tail call has begun will yet move down.
        self.saved_records.0 = self[self.current()].number.max(1);
    }

    /// Makes the run stop after this step, to look at more than the height of the stack.
    #[inline(always)]
    pub(super) fn ask_for_attention(&mut self) {
        self.room.0 = i64::MIN / 2;
    }

    #[inline(always)]
    pub(super) fn record_mut(&mut self, id: RecordId) -> &mut Record {
        &mut self.records[id.index()]
    }

    /// A variable's cell, if the text gives its address.
    #[inline(always)]
    pub(super) fn addressed(&self, address: StackAddress) -> Option<&Value> {
        self.stack.values.get(address.cell(self.stack.start))
    }

    /// The value of a sum of integers.
    #[inline(always)]
    pub(super) fn sum(&self, sum: Sum) -> Option<i64> {
        match self.addressed(sum.variable) {
            Some(value) => value.integer()?.checked_add(sum.constant.into()),
            None => sum.is_constant().then_some(sum.constant.into()),
        }
    }

    /// The integer that a variable's cell holds, to be replaced by another.
    #[inline(always)]
    pub(super) fn addressed_integer_mut(&mut self, address: StackAddress) -> Option<&mut i64> {
        let position = address.cell(self.stack.start);
        self.stack.values.get(position)?;
        if let Value::Int(number) = &mut self.stack.values[position] { Some(number) } else { None }
    }

    /// As [`Self::addressed_integer_mut`]. A cell that dangles holds none.
    #[inline(always)]
    pub(super) fn integer_mut(&mut self, location: Location) -> Option<&mut i64> {
        if let Value::Int(number) = self.cell_mut(location) { Some(number) } else { None }
    }

    /// The slot of the record that so many links lead to from this one.
    #[inline(always)]
    pub(super) fn along_links(&self, mut record: RecordId, links: u32, index: u32) -> Option<Slot> {
        for _ in 0..links {
            record = self.records.get(record.index())?.outer?.record;
        }
        Some(Slot { record, index })
    }

    /// For a variable that has an address.
    #[inline(always)]
    pub(super) fn slot_of(&self, variable: &Variable) -> Option<Slot> {
        let record = *self.stack.records.get(variable.on_stack.depth(self.stack.depth))?;
        Some(Slot { record, index: variable.slot })
    }

    #[inline(always)]
    pub fn read(&self, location: impl Into<Location>) -> Value {
        *self.cell(location.into())
    }

    #[inline(always)]
    pub(super) fn cell(&self, Location { object, index }: Location) -> &Value {
        match object {
            Object::Record(id) => {
                let (record, position) = (&self[id], (self[id].first_cell + index) as usize);
                if record.is_on_stack() {
                    &self.stack.values[position]
                } else {
                    &self.aside.cells[position]
                }
            }
            Object::Block(id) => &self.heap.cells[(self[id].first_cell + index) as usize],
        }
    }

    /// Holds are the caller's business.
    #[inline(always)]
    pub(super) fn cell_mut(&mut self, Location { object, index }: Location) -> &mut Value {
        match object {
            Object::Record(id) => {
                let (is_on_stack, position) =
                    (self[id].is_on_stack(), (self[id].first_cell + index) as usize);
                if is_on_stack {
                    &mut self.stack.values[position]
                } else {
                    &mut self.aside.cells[position]
                }
            }
            Object::Block(id) => {
                let position = (self[id].first_cell + index) as usize;
                &mut self.heap.cells[position]
            }
        }
    }

    /// The cell that this one is another name for, or else itself.
    #[inline(always)]
    pub fn aliased(&self, location: impl Into<Location>) -> Location {
        let mut location = location.into();
        while let Value::Reference(further) = *self.cell(location) {
            location = further;
        }
        location
    }

    /// The cell takes over the value's hold, and lets go of what it had.
    pub(super) fn write(&mut self, location: Location, value: Value) {
        let (old, own) = (std::mem::replace(self.cell_mut(location), value), Some(location.object));
        if value.target() == own {
            self.counts().lose(location.object);
        } else if value.target().is_some() && !self.is_inert(value) {
            self.note_rewiring(location.object);
        }
        if old.target() != own {
            self.let_go(old);
        }
    }

    /// Gives the current record's next name its value.
    #[inline(always)]
    pub(super) fn declare(&mut self, value: Value) {
        let (id, record) = (self.stack.current, &mut self.records[self.stack.current.index()]);
        let (index, first_cell) = (record.declared, record.first_cell);
        record.declared += 1;
        if let Value::Int(number) = value {
            self.stack.values[(first_cell + index) as usize] = Value::Int(number);
        } else if value.block().is_some_and(|block| self.heap.holders.is_inert(block)) {
            // What is inert closes no cycle, and a cell is empty until it is declared.
            self.stack.values[(first_cell + index) as usize] = value;
        } else {
            self.write(Slot { record: id, index }.into(), value);
        }
    }
}
