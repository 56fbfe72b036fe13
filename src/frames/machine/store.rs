//! Where records and objects live, and how each is released as soon as nothing can reach it.
//!
//! Each counts the links, cells and temporaries that point to it. A cell is filled when its record
//! is made, so it points to something older or to that record itself. Pointers of the second kind
//! are not counted; the rest form no cycle, which makes counting exact.

use std::num::NonZeroU32;
use std::ops::Index;

use super::value::{Object, ObjectId, Value};
use crate::frames::code::{Address, ShapeId};
use crate::timeline::checkpointed;

/// Two links, the return point and the place for the result.
const RECORD_OVERHEAD_WORDS: u64 = 4;
const OBJECT_WORDS: u64 = 3;
/// So many retained records have a place of their own, which they keep until released.
pub const SHELF_PLACES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RecordId(NonZeroU32);

impl RecordId {
    #[inline]
    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// At this depth.
    Stack(u32),
    Retained {
        shelf: Option<u8>,
    },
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
    pub outer: Option<RecordId>,
    /// The dynamic link. It is dropped when the record is popped.
    pub caller: Option<RecordId>,
    /// The instruction that made this record. The caller goes on just after it.
    pub return_point: Address,
    pub first_temporary: u32,
    /// Arguments beyond the function's own, which wait in the caller's temporaries for its result.
    pub leftover_arguments: u32,
    pub place: Place,
    first_cell: u32,
    cell_count: u32,
    holders: u32,
}

impl Record {
    pub(super) fn new(shape: ShapeId, outer: Option<RecordId>, place: Place) -> Self {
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
        }
    }

    pub fn words(&self) -> u64 {
        RECORD_OVERHEAD_WORDS + u64::from(self.cell_count)
    }

    pub fn is_retained(&self) -> bool {
        matches!(self.place, Place::Retained { .. })
    }

    fn cells(&self) -> std::ops::Range<usize> {
        self.first_cell as usize..(self.first_cell + self.cell_count) as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct HeldObject {
    object: Object,
    holders: u32,
}

/// Something that holders are counted for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Record(RecordId),
    Object(ObjectId),
}

#[inline]
fn target(value: Value) -> Option<Target> {
    match value {
        Value::Closure { environment, .. } => environment.map(Target::Record),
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
        }
        plain {
            free_object: Option<ObjectId>,
            shelf: [Option<RecordId>; SHELF_PLACES],
            records_made: u64,
            retained: u64,
            retained_words: u64,
            live_objects: u64,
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
        let alive = |record: &Record| !matches!(record.place, Place::Free { .. });
        self.records.get(id.index()).is_some_and(|record| alive(record) && record.number == number)
    }

    pub fn retained(&self) -> u64 {
        self.retained
    }

    pub fn shelf(&self) -> impl Iterator<Item = RecordId> {
        self.shelf.into_iter().flatten()
    }

    pub(super) fn retained_words(&self) -> u64 {
        self.retained_words
    }

    pub(super) fn object_words(&self) -> u64 {
        self.live_objects * OBJECT_WORDS
    }

    /// The record takes over the holds that `values` had, and takes one on its outer record.
    #[inline]
    pub(super) fn allocate(&mut self, mut record: Record, values: &[Value]) -> RecordId {
        record.number = self.records_made;
        self.records_made += 1;
        record.cell_count = values.len() as u32;
        if let Some(outer) = record.outer {
            self.records[outer.index()].holders += 1;
        }
        if let Some(&Some(id)) = self.free_records.get(values.len())
            && let Record { place: Place::Free { next }, first_cell, .. } = self[id]
        {
            self.free_records[values.len()] = next;
            record.first_cell = first_cell;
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

    /// Fills a cell with a closure over the cell's own record.
    pub(super) fn tie(&mut self, id: RecordId, slot: usize, function: ShapeId) -> Value {
        let closure = Value::Closure { function, environment: Some(id) };
        let cell = self[id].first_cell as usize + slot;
        self.cells[cell] = closure;
        closure
    }

    /// Retains or releases a record that is not, or no longer, on the stack.
    #[inline]
    pub(super) fn retire(&mut self, id: RecordId) {
        if self[id].holders == 0 {
            return self.release(Target::Record(id));
        }
        let shelf = self.shelf.iter().position(Option::is_none);
        if let Some(place) = shelf {
            self.shelf[place] = Some(id);
        }
        let record = &mut self.records[id.index()];
        record.place = Place::Retained { shelf: shelf.map(|place| place as u8) };
        record.caller = None;
        self.retained += 1;
        self.retained_words += record.words();
    }

    pub(super) fn object(&self, id: ObjectId) -> Object {
        self.objects[id.0 as usize].object
    }

    /// The object takes over the holds on what it points to, and the caller holds the object.
    pub(super) fn add_object(&mut self, object: Object) -> ObjectId {
        let held = HeldObject { object, holders: 1 };
        self.live_objects += 1;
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
        match target(value) {
            Some(Target::Record(id)) => self.records[id.index()].holders += 1,
            Some(Target::Object(id)) => self.objects[id.0 as usize].holders += 1,
            None => {}
        }
    }

    #[inline]
    pub(super) fn let_go(&mut self, value: Value) {
        if let Some(target) = target(value)
            && self.lose_holder(target)
        {
            self.release(target);
        }
    }

    /// Tells whether the target has become unreachable.
    #[inline]
    fn lose_holder(&mut self, target: Target) -> bool {
        match target {
            Target::Record(id) => {
                let record = &mut self.records[id.index()];
                record.holders -= 1;
                record.holders == 0 && record.is_retained()
            }
            Target::Object(id) => {
                let held = &mut self.objects[id.0 as usize];
                held.holders -= 1;
                held.holders == 0
            }
        }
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
                    unlink(self, self[id].outer.map(Target::Record));
                    self.free_record(id);
                }
                Target::Object(id) => {
                    match self.object(id) {
                        Object::Text { rest, .. } => unlink(self, rest.map(Target::Object)),
                        Object::Partial { function, argument } => {
                            unlink(self, target(function));
                            unlink(self, target(argument));
                        }
                        Object::Free { .. } => {}
                    }
                    let next = self.free_object.replace(id);
                    self.objects[id.0 as usize].object = Object::Free { next };
                    self.live_objects -= 1;
                }
            }
            next = unreachable.pop();
        }
    }

    #[inline]
    fn free_record(&mut self, id: RecordId) {
        let record = self[id];
        if let Place::Retained { shelf } = record.place {
            self.retained -= 1;
            self.retained_words -= record.words();
            if let Some(place) = shelf {
                self.shelf[usize::from(place)] = None;
            }
        }
        // Shrinking writes no page, so checkpoints of an unwinding stack cost next to nothing.
        if id.index() + 1 == self.records.len() {
            self.records.pop();
            self.cells.truncate(record.first_cell as usize);
            return;
        }
        let size = record.cell_count as usize;
        while self.free_records.len() <= size {
            self.free_records.push(None);
        }
        let next = self.free_records[size].replace(id);
        self.records[id.index()].place = Place::Free { next };
    }
}
