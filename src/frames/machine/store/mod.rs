//! Where records and objects live, and how each is released as soon as nothing can reach it.
//!
//! Each counts the links, cells and temporaries that point to it, apart from a record's own. That
//! is exact but for cycles, which only an assignment can close: `cycles` looks for those.

mod cycles;
mod reach;
mod record;

use std::num::NonZeroU32;
use std::ops::Index;

pub use reach::{Keeper, Reach};
pub use record::{HeapItem, Place, RECORD_OVERHEAD_WORDS, Record};

use super::value::{Link, Object, ObjectId, Slot, Value};
use crate::frames::code::ShapeId;
use crate::frames::settings::Lifetime;
use crate::timeline::checkpointed;

const OBJECT_WORDS: u64 = 3;
/// So many retained records have a place of their own, which they keep until released.
pub const SHELF_PLACES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RecordId(NonZeroU32);

impl RecordId {
    #[inline]
    pub(super) fn bits(self) -> u32 {
        self.0.get()
    }

    #[inline]
    pub(super) fn from_bits(bits: u32) -> Self {
        Self(NonZeroU32::new(bits).unwrap_or(NonZeroU32::MIN))
    }

    #[inline]
    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct HeldObject {
    object: Object,
    holders: u32,
}

/// Something that holders are counted for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Record(RecordId),
    Object(ObjectId),
}

#[inline]
fn target(value: Value) -> Option<Target> {
    match value {
        Value::Closure { environment, .. } => environment.map(|link| Target::Record(link.record)),
        Value::Array(record)
        | Value::Reference(Slot { record, .. })
        | Value::Thunk { environment: Link { record, .. }, .. } => Some(Target::Record(record)),
        Value::Collection(first) => first.map(Target::Object),
        Value::Text(object) | Value::Partial(object) => Some(Target::Object(object)),
        Value::Int(_) | Value::Bool(_) | Value::Unit | Value::Unbound(_) => None,
    }
}

checkpointed! {
    #[derive(Debug, Default, PartialEq)]
    pub struct Store saved as SavedStore {
        paged {
            records: Record,
            cells: Value,
            objects: HeldObject,
            /// A free record keeps its cells, so there is one list for each number of them.
            free_records: Option<RecordId>,
            /// The rewired records off the stack, with their numbers. Some may be gone since.
            suspects: (RecordId, u64),
        }
        plain {
            free_object: Option<ObjectId>,
            shelf: [Option<RecordId>; SHELF_PLACES],
            pub(super) records_made: u64,
            heap_made: u64,
            retained: u64,
            retained_words: u64,
            dangling: u64,
            object_words: u64,
            /// Whether something off the stack has lost a holder since the last search for cycles.
            may_have_lost_a_cycle: bool,
            /// The step before which there is no new search.
            rests_until: u64,
        }
    }
}

impl Index<RecordId> for Store {
    type Output = Record;

    #[inline]
    fn index(&self, id: RecordId) -> &Record {
        &self.records[id.index()]
    }
}

impl Store {
    #[inline]
    pub fn cells(&self, id: RecordId) -> &[Value] {
        self.cells.slice(self[id].cells())
    }

    /// Whether `id` still names the record that had this number.
    pub fn holds(&self, id: RecordId, number: u64) -> bool {
        self.is_live(id) && self[id].number == number
    }

    pub fn is_live(&self, id: RecordId) -> bool {
        self.records
            .get(id.index())
            .is_some_and(|record| !matches!(record.place, Place::Free { .. }))
    }

    pub fn retained(&self) -> u64 {
        self.retained
    }

    /// The popped records that something points to, retained or dangling.
    pub fn aside(&self) -> u64 {
        self.retained + self.dangling
    }

    /// What is on the heap among the first `most` places of the store.
    pub fn heap(&self, most: usize) -> impl Iterator<Item = RecordId> {
        let ids = (0..self.records.len().min(most) as u32)
            .map(|index| RecordId(NonZeroU32::MIN.saturating_add(index)));
        ids.filter(|&id| self[id].is_heap())
    }

    pub fn shelf(&self) -> impl Iterator<Item = RecordId> {
        self.shelf.into_iter().flatten()
    }

    pub(super) fn retained_words(&self) -> u64 {
        self.retained_words
    }

    pub(super) fn object_words(&self) -> u64 {
        self.object_words
    }

    /// The record takes over the holds that `values` had, and takes one on its outer record.
    #[inline]
    pub(super) fn allocate(&mut self, mut record: Record, values: &[Value]) -> RecordId {
        if record.is_heap() {
            // Counted from the far end, so that the records on show are numbered without gaps.
            self.heap_made += 1;
            record.number = u64::MAX - self.heap_made;
        } else {
            record.number = self.records_made;
            self.records_made += 1;
        }
        record.cell_count = values.len() as u32;
        if let Some(outer) = record.outer {
            self.records[outer.record.index()].holders += 1;
        }
        if let Some(&Some(id)) = self.free_records.get(values.len())
            && let Record { place: Place::Free { next }, first_cell, .. } = self[id]
        {
            self.free_records[values.len()] = next;
            (record.first_cell, record.is_reused) = (first_cell, true);
            record.cells().zip(values).for_each(|(cell, &value)| self.cells[cell] = value);
            self.records[id.index()] = record;
            return id;
        }
        record.first_cell = self.cells.len() as u32;
        values.iter().for_each(|&value| self.cells.push(value));
        let id = RecordId(NonZeroU32::MIN.saturating_add(self.records.len() as u32));
        self.records.push(record);
        id
    }

    /// A record on the heap, which the caller holds.
    pub(super) fn allocate_cells(&mut self, item: HeapItem, values: &[Value]) -> RecordId {
        let mut record = Record::new(ShapeId::TOP_LEVEL, None, Place::Heap(item));
        record.holders = 1;
        self.object_words += values.len() as u64 + 1;
        self.allocate(record, values)
    }

    #[inline]
    pub(super) fn record_mut(&mut self, id: RecordId) -> &mut Record {
        &mut self.records[id.index()]
    }

    #[inline]
    pub fn read(&self, slot: Slot) -> Value {
        *self.cell(self.position(slot))
    }

    /// Among all cells.
    #[inline]
    pub(super) fn position(&self, slot: Slot) -> usize {
        (self[slot.record].first_cell + slot.index) as usize
    }

    #[inline]
    pub(super) fn cell(&self, position: usize) -> &Value {
        &self.cells[position]
    }

    /// The cell takes over the value's hold, and lets go of what it had.
    #[inline]
    pub(super) fn write(&mut self, slot: Slot, value: Value) {
        let (id, own) = (slot.record, Some(Target::Record(slot.record)));
        let cell = (self[id].first_cell + slot.index) as usize;
        let old = std::mem::replace(&mut self.cells[cell], value);
        if target(value) == own {
            self.record_mut(id).holders -= 1;
        } else if target(value).is_some() && !self.is_inert(value) && !self[id].is_rewired {
            self.record_mut(id).is_rewired = true;
            self.suspect(id);
        }
        if target(old) != own {
            self.let_go(old);
        }
    }

    /// Whether nothing in a value can change, be called, or lead to a record.
    pub(super) fn is_inert(&self, value: Value) -> bool {
        match value {
            Value::Collection(Some(id)) => {
                matches!(self.object(id), Object::Item { content_hash: Some(_), .. })
            }
            Value::Int(_)
            | Value::Bool(_)
            | Value::Unit
            | Value::Text(_)
            | Value::Collection(None) => true,
            _ => false,
        }
    }

    /// Gives a record's next name its value.
    pub(super) fn declare(&mut self, record: RecordId, value: Value) {
        let index = self[record].declared;
        self.record_mut(record).declared += 1;
        self.write(Slot { record, index }, value);
    }

    /// Releases a record that is not, or no longer, on the stack, unless something points to it.
    #[inline]
    pub(super) fn retire(&mut self, id: RecordId, lifetime: Lifetime) {
        if self[id].holders == 0 {
            self.release(Target::Record(id));
        } else {
            self.set_aside(id, lifetime);
        }
    }

    fn set_aside(&mut self, id: RecordId, lifetime: Lifetime) {
        if lifetime == Lifetime::Pop {
            (0..self[id].cell_count)
                .for_each(|index| self.write(Slot { record: id, index }, Value::Unit));
            let outer = self.record_mut(id).outer.take();
            if let Some(link) = outer {
                self.let_go_of(Target::Record(link.record));
            }
            if self[id].holders == 0 {
                return self.release(Target::Record(id));
            }
        }
        let shelf = self.shelf.iter().position(Option::is_none);
        if let Some(place) = shelf {
            self.shelf[place] = Some(id);
        }
        let (record, shelf) = (&mut self.records[id.index()], shelf.map(|place| place as u8));
        record.caller = None;
        if lifetime == Lifetime::Pop {
            record.place = Place::Dangling { shelf };
            self.dangling += 1;
        } else {
            record.place = Place::Retained { shelf };
            self.retained += 1;
            self.retained_words += record.words();
            self.suspect(id);
        }
    }

    pub(super) fn object(&self, id: ObjectId) -> Object {
        self.objects[id.0 as usize].object
    }

    pub(super) fn is_shared(&self, id: ObjectId) -> bool {
        self.objects[id.0 as usize].holders > 1
    }

    /// The object takes over the holds on what it points to, and the caller holds the object.
    pub(super) fn add_object(&mut self, object: Object) -> ObjectId {
        let held = HeldObject { object, holders: 1 };
        self.object_words += OBJECT_WORDS;
        if let Some(id) = self.free_object
            && let Object::Free { next } = self.object(id)
        {
            self.free_object = next;
            self.objects[id.0 as usize] = held;
            return id;
        }
        self.objects.push(held);
        ObjectId(self.objects.len() as u32 - 1)
    }

    /// Takes a function value apart into its closure and the arguments it already has.
    pub fn unwrap_partial(&self, mut value: Value) -> (Value, Vec<Value>) {
        let mut arguments = Vec::new();
        while let Value::Partial(id) = value
            && let Object::Partial { function, argument } = self.object(id)
        {
            arguments.push(argument);
            value = function;
        }
        arguments.reverse();
        (value, arguments)
    }

    #[inline]
    pub(super) fn hold(&mut self, value: Value) {
        if let Some(target) = target(value) {
            *self.holders_mut(target) += 1;
        }
    }

    #[inline]
    fn holders_mut(&mut self, target: Target) -> &mut u32 {
        match target {
            Target::Record(id) => &mut self.records[id.index()].holders,
            Target::Object(id) => &mut self.objects[id.0 as usize].holders,
        }
    }

    #[inline]
    pub(super) fn let_go(&mut self, value: Value) {
        if let Some(target) = target(value) {
            self.let_go_of(target);
        }
    }

    #[inline]
    fn let_go_of(&mut self, target: Target) {
        if self.lose_holder(target) {
            self.release(target);
        }
    }

    #[inline]
    fn is_on_stack(&self, target: Target) -> bool {
        matches!(target, Target::Record(id) if self[id].is_on_stack())
    }

    /// Tells whether the target has become unreachable.
    #[inline]
    fn lose_holder(&mut self, target: Target) -> bool {
        let holders = self.holders_mut(target);
        *holders -= 1;
        let (is_unheld, is_aside) = (*holders == 0, !self.is_on_stack(target));
        self.may_have_lost_a_cycle |= is_aside && self.may_have_cycles();
        is_unheld && is_aside
    }

    /// Frees something unreachable, and in a loop whatever only it could reach.
    #[inline]
    fn release(&mut self, first: Target) {
        let mut unreachable = Vec::new();
        let mut next = Some(first);
        while let Some(dead) = next {
            let mut unlink = |store: &mut Self, pointer: Option<Target>| {
                if let Some(held) = pointer.filter(|&held| held != dead)
                    && store.lose_holder(held)
                {
                    unreachable.push(held);
                }
            };
            match dead {
                Target::Record(id) => {
                    for cell in self[id].cells() {
                        unlink(self, target(self.cells[cell]));
                    }
                    unlink(self, self[id].outer_record().map(Target::Record));
                    self.free_record(id);
                }
                Target::Object(id) => {
                    for value in self.object(id).contents() {
                        unlink(self, target(value));
                    }
                    let next = self.free_object.replace(id);
                    self.objects[id.0 as usize].object = Object::Free { next };
                    self.object_words -= OBJECT_WORDS;
                }
            }
            next = unreachable.pop();
        }
    }

    #[inline]
    fn free_record(&mut self, id: RecordId) {
        let record = self[id];
        match record.place {
            Place::Retained { .. } => {
                self.retained -= 1;
                self.retained_words -= record.words();
            }
            Place::Dangling { .. } => self.dangling -= 1,
            Place::Heap(_) => self.object_words -= u64::from(record.cell_count) + 1,
            Place::Stack(_) | Place::Free { .. } => {}
        }
        if let Some(place) = record.shelf() {
            self.shelf[usize::from(place)] = None;
        }
        // Shrinking writes no page, so checkpoints of an unwinding stack cost next to nothing.
        // A push and its pop leave the store exactly as it was, which lets a sprint skip both.
        if id.index() + 1 == self.records.len() && !record.is_reused {
            self.records.pop();
            self.cells.truncate(record.first_cell as usize);
            return;
        }
        let size = record.cell_count as usize;
        while self.free_records.len() <= size {
            self.free_records.push(None);
        }
        let next = self.free_records[size].replace(id);
        let blank = Record::new(ShapeId::TOP_LEVEL, None, Place::Free { next });
        self.records[id.index()] =
            Record { first_cell: record.first_cell, cell_count: record.cell_count, ..blank };
        record.cells().for_each(|cell| self.cells[cell] = Value::Unit);
    }
}
