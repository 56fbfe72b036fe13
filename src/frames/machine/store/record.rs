//! Records: pushing one, popping it, and setting it aside if something still points to it.

use std::num::NonZeroU32;
use std::ops::Range;

use super::Store;
use super::holds::Counts;
use crate::frames::code::{Address, FlatPattern, ShapeId, StackAddress};
use crate::frames::machine::{Link, Location, Object, Value};
use crate::frames::settings::Lifetime;

/// Two links, the return point and the place for the result.
pub const RECORD_OVERHEAD_WORDS: u64 = 4;
/// So many retained records have a place of their own, which they keep until released.
pub const SHELF_PLACES: usize = 6;

/// Its place among the store's records, of which the first is not used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RecordId(NonZeroU32);

impl RecordId {
    pub(super) const TOP_LEVEL: Self = Self(NonZeroU32::MIN);

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0.get() as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// At this depth, unless the stack is lower than that: a pop leaves the record for the next push.
    Stack(u32),
    Retained {
        shelf: Option<u8>,
    },
    /// Popped from a plain stack while something pointed to it. Its contents are gone.
    Dangling {
        shelf: Option<u8>,
    },
    Free {
        next: Option<RecordId>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordKind {
    Block,
    /// Under its cells lies the place for its result, where its callee was.
    Call,
    Thunk,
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
    /// Arguments beyond the function's own, which wait in the caller's temporaries for its result.
    pub leftover_arguments: u32,
    pub place: Place,
    /// How many of its names have come into scope.
    pub declared: u32,
    pub kind: RecordKind,
    /// Whether its links for look-ups pass every record of the stack, as the central table does.
    pub(in crate::frames::machine) sees_the_stack: bool,
    /// Whether it evaluates a macro's argument, whose names the records under it can capture.
    pub is_macro: bool,
    /// What addresses start from while it is current. In a thunk, the text's addresses do not hold.
    pub(super) start: u32,
    /// Whether it is among the holders of its outer record. It need not be while that is under it.
    pub(super) holds_outer: bool,
    /// On the stack, or else among the cells that are set aside.
    pub(super) first_cell: u32,
    pub(super) cell_count: u32,
    pub(super) holders: u32,
    /// Whether a pointer was put in it after it was made, so that it may be part of a cycle.
    pub(super) is_rewired: bool,
}

/// What a push is told.
#[derive(Clone, Copy)]
pub struct NewRecord {
    pub shape: ShapeId,
    pub kind: RecordKind,
    pub outer: Link,
    /// Whether a hold on that is handed over. It must be, unless that is on the stack.
    pub holds_outer: bool,
    pub return_point: Address,
    pub leftover_arguments: u32,
    /// So many of its cells are the last temporaries.
    pub declared: u32,
    pub cell_count: u32,
}

impl Record {
    pub(super) const BLANK: Self = Self {
        number: 0,
        shape: ShapeId::TOP_LEVEL,
        outer: None,
        caller: None,
        return_point: 0,
        leftover_arguments: 0,
        place: Place::Free { next: None },
        declared: 0,
        kind: RecordKind::Block,
        sees_the_stack: true,
        is_macro: false,
        start: 0,
        holds_outer: false,
        first_cell: 0,
        cell_count: 0,
        holders: 0,
        is_rewired: false,
    };

    /// One that is idle, and has not been used since the last snapshot.
    pub(super) const CLEARED: Self = Self { place: Place::Stack(u32::MAX), ..Self::BLANK };

    pub fn words(&self) -> u64 {
        RECORD_OVERHEAD_WORDS + u64::from(self.cell_count)
    }

    pub fn is_retained(&self) -> bool {
        matches!(self.place, Place::Retained { .. })
    }

    #[inline(always)]
    pub fn is_dangling(&self) -> bool {
        matches!(self.place, Place::Dangling { .. })
    }

    #[inline(always)]
    pub fn is_on_stack(&self) -> bool {
        matches!(self.place, Place::Stack(_))
    }

    #[inline(always)]
    pub fn depth(&self) -> Option<usize> {
        if let Place::Stack(depth) = self.place { Some(depth as usize) } else { None }
    }

    pub fn shelf(&self) -> Option<u8> {
        match self.place {
            Place::Retained { shelf } | Place::Dangling { shelf } => shelf,
            Place::Stack(_) | Place::Free { .. } => None,
        }
    }

    pub fn outer_record(&self) -> Option<RecordId> {
        self.outer.map(|link| link.record)
    }

    #[inline(always)]
    pub(super) fn cells(&self) -> Range<usize> {
        self.first_cell as usize..self.first_cell as usize + self.cell_count as usize
    }

    /// Where its share of the stack starts.
    #[inline(always)]
    pub(super) fn floor(&self) -> usize {
        self.first_cell as usize - usize::from(self.kind == RecordKind::Call)
    }
}

/// The words of a record that are not among the stack's values.
#[inline(always)]
fn overhead(kind: RecordKind) -> i64 {
    RECORD_OVERHEAD_WORDS as i64 - i64::from(kind == RecordKind::Call)
}

impl Store {
    pub(super) fn unused_record(&mut self) -> RecordId {
        if let Some(id) = self.free_record
            && let Place::Free { next } = self[id].place
        {
            self.free_record = next;
            return id;
        }
        self.records.push(Record::BLANK);
        RecordId(NonZeroU32::new(self.records.len() as u32 - 1).unwrap_or(NonZeroU32::MIN))
    }

    #[inline(never)]
    fn deepen(&mut self) -> RecordId {
        let id = self.unused_record();
        self.stack.records.push(id);
        id
    }

    /// Makes a record current. Its arguments become its cells where they lie.
    #[inline(always)]
    pub fn push_record(&mut self, new: NewRecord) {
        let first_cell = (self.stack.height - new.declared as usize) as u32;
        if new.declared < new.cell_count {
            self.stack.push_units((new.cell_count - new.declared) as usize);
        }
        let depth = self.stack.depth + 1;
        let id = match self.stack.records.get(depth as usize) {
            Some(&id) => id,
            None => self.deepen(),
        };
        let start = match new.kind {
            RecordKind::Call => first_cell,
            RecordKind::Block if self.stack.start != StackAddress::NO_START => first_cell,
            RecordKind::Block | RecordKind::Thunk => StackAddress::NO_START,
        };
        self.records.untracked()[id.index()] = Record {
            number: self.records_made,
            shape: new.shape,
            outer: Some(new.outer),
            caller: Some(self.stack.current),
            return_point: new.return_point,
            leftover_arguments: new.leftover_arguments,
            place: Place::Stack(depth),
            declared: new.declared,
            kind: new.kind,
            sees_the_stack: false,
            is_macro: false,
            start,
            holds_outer: new.holds_outer,
            first_cell,
            cell_count: new.cell_count,
            holders: 0,
            is_rewired: false,
        };
        self.records_made += 1;
        (self.stack.depth, self.stack.current, self.stack.start) = (depth, id, start);
        self.stack.calls += u32::from(new.kind == RecordKind::Call);
        self.room.0 -= overhead(new.kind);
    }

    /// For one that would be popped as soon as it was pushed, at a depth that has been reached before.
    #[inline(always)]
    pub fn count_unmade_record(&mut self) {
        self.records_made += 1;
    }

    /// Pops the current record, which is of this kind. Its one temporary thereby becomes its caller's last.
    #[inline(always)]
    pub fn pop_record(&mut self, kind: RecordKind, lifetime: Lifetime) {
        let floor =
            self[self.stack.current].first_cell as usize - usize::from(kind == RecordKind::Call);
        self.vacate(kind, lifetime);
        self.stack.lower_last_to(floor);
    }

    /// Takes the current record off the stack, and leaves its values there as litter.
    #[inline(always)]
    fn vacate(&mut self, kind: RecordKind, lifetime: Lifetime) {
        let (id, record) = (self.stack.current, &self[self.stack.current]);
        let outer = record.outer.filter(|_| record.holds_outer);
        if record.holders > 0 {
            self.set_aside(id, lifetime);
        } else {
            self.let_go_of_cells(id, record.cells());
            if let Some(outer) = outer {
                self.let_go_of(Object::Record(outer.record));
            }
        }
        let depth = self.stack.depth - 1;
        let below = self.stack.records[depth as usize];
        (self.stack.depth, self.stack.current, self.stack.start) =
            (depth, below, self[below].start);
        self.stack.calls -= u32::from(kind == RecordKind::Call);
        self.room.0 += overhead(kind);
    }

    /// Takes the temporaries of the record under the current one, with their holds, and closes the gap.
    pub fn take_callers_temporaries(&mut self) -> Vec<Value> {
        let (below, id) = (self.stack.depth - 1, self.stack.current);
        let range = self.temporaries_at(below as usize);
        let taken = self.stack.values.slice(range.clone()).to_vec();
        self.stack.values.untracked().copy_within(range.end..self.stack.height, range.start);
        self.stack.height -= taken.len();
        self.stack.start -= taken.len() as u32;
        let record = self.record_mut(id);
        record.first_cell -= taken.len() as u32;
        record.start = record.first_cell;
        taken
    }

    /// Removes the records under the current one, down to `last`, and moves it into that one's place.
    pub fn replace_with_current(&mut self, last: RecordId) {
        let (id, record, floor) =
            (self.stack.current, self[self.stack.current], self[last].floor());
        let (top, depth) = (self.stack.depth, self[last].depth().unwrap_or(1) as u32);
        self.stack.depth -= 1;
        self.stack.current = self.stack.records[top as usize - 1];
        // An argument or the static link may point to them, even on a plain stack.
        (depth..top).for_each(|_| self.vacate(self[self.stack.current].kind, Lifetime::Retain));
        self.stack.values.untracked().copy_within(record.cells(), floor + 1);
        let (unused, first_cell) =
            (std::mem::replace(&mut self.stack.records[depth as usize], id), floor as u32 + 1);
        self.stack.records[top as usize] = unused;
        self.record_mut(unused).place = Place::Stack(top);
        let moved = self.record_mut(id);
        (moved.place, moved.first_cell, moved.start) =
            (Place::Stack(depth), first_cell, first_cell);
        (self.stack.depth, self.stack.current, self.stack.start) = (depth, id, first_cell);
        self.stack.height = (first_cell + record.cell_count) as usize;
    }

    /// The newest record of a call.
    #[inline(always)]
    pub fn innermost_call(&self) -> Option<RecordId> {
        self.stack.records().iter().rfind(|&&id| self[id].kind == RecordKind::Call).copied()
    }

    /// For a record at this depth. It may say no where the call has a block open.
    #[inline(always)]
    pub fn is_under_innermost_call(&self, depth: usize) -> bool {
        depth == 0
            || (self[self.stack.current].kind == RecordKind::Call
                && depth < self.stack.depth as usize)
    }

    /// Pops that call and all above it, for a call that takes its place. Their only temporaries are that
    /// call's callee and arguments, which move down.
    #[inline(always)]
    pub fn pop_call_under(&mut self, kept: usize) -> Record {
        while self[self.stack.current].kind != RecordKind::Call {
            self.vacate(RecordKind::Block, Lifetime::Retain);
        }
        let (old, first) = (self[self.stack.current], self.stack.height - kept);
        self.vacate(RecordKind::Call, Lifetime::Retain);
        let values = &mut self.stack.values.untracked()[old.floor()..first + kept];
        for (to, from) in (values.len() - kept..values.len()).enumerate() {
            let (lower, upper) = values.split_at_mut(from);
            upper[0].copy_to(&mut lower[to]);
        }
        self.stack.height = old.floor() + kept;
        old
    }

    /// Gives the current record, which has no temporaries, a longer shape and its further cells.
    #[inline(always)]
    pub fn extend_record(&mut self, shape: ShapeId, values: &[Value]) {
        let (id, record) = (self.stack.current, &mut self.records[self.stack.current.index()]);
        let (first, is_held) = (record.cell_count, record.holders > 0);
        (record.shape, record.cell_count) = (shape, first + values.len() as u32);
        record.declared = record.cell_count;
        let end = self.stack.height + values.len();
        // What nothing points to is in no cycle.
        if !is_held && end <= self.stack.values.len() {
            let places = self.stack.values.slice_mut(self.stack.height..end);
            places.iter_mut().zip(values).for_each(|(place, value)| value.copy_to(place));
            self.stack.height = end;
            return;
        }
        for (index, &value) in (first..).zip(values) {
            self.stack.reserve();
            self.stack.values[self.stack.height] = if is_held { Value::Unit } else { value };
            self.stack.height += 1;
            if is_held {
                self.write(Location { object: Object::Record(id), index }, value);
            }
        }
    }

    /// Pushes those of the heap's cells from `first` on that a pattern names. It does nothing where
    /// the stack would have to grow.
    #[inline(always)]
    pub fn push_cells(&mut self, first: usize, pattern: FlatPattern) -> Option<()> {
        let mut cells = pattern.named_cells;
        let (height, names) = (self.stack.height, pattern.names as usize);
        let places = self.stack.values.untracked().get_mut(height..height + names)?;
        self.stack.height += names;
        let mut counts = Counts { records: &mut self.records, blocks: &mut self.heap.holders };
        let sources = &self.heap.cells;
        if let ([head, rest], 0b11) = (&mut *places, cells) {
            counts.copy(&sources[first], head);
            counts.copy(&sources[first + 1], rest);
        } else if let ([left, middle, right], 0b111) = (&mut *places, cells) {
            counts.copy(&sources[first], left);
            counts.copy(&sources[first + 1], middle);
            counts.copy(&sources[first + 2], right);
        } else {
            for place in places {
                counts.copy(&sources[first + cells.trailing_zeros() as usize], place);
                cells &= cells - 1;
            }
        }
        Some(())
    }

    /// As [`Self::extend_record`], with cells as for [`Self::push_cells`]. It does nothing where the
    /// record is held.
    #[inline(always)]
    pub fn extend_record_from<const N: usize>(
        &mut self,
        shape: ShapeId,
        blocks: [(usize, FlatPattern); N],
    ) -> Option<()> {
        let count: u32 = blocks.iter().map(|(_, pattern)| pattern.names).sum();
        let record = &mut self.records.untracked()[self.stack.current.index()];
        (record.holders == 0 && self.stack.height + count as usize <= self.stack.values.len())
            .then_some(())?;
        (record.shape, record.cell_count) = (shape, record.cell_count + count);
        record.declared = record.cell_count;
        // The compiler would not unroll a loop with so long a body.
        const { assert!(N <= 3) };
        self.push_cells(blocks[0].0, blocks[0].1)?;
        if let Some(&(first, pattern)) = blocks.get(1) {
            self.push_cells(first, pattern)?;
        }
        if let Some(&(first, pattern)) = blocks.get(2) {
            self.push_cells(first, pattern)?;
        }
        Some(())
    }

    /// Moves the cells of the current record off the stack. It keeps its id, so no link changes.
    #[inline(never)]
    fn set_aside(&mut self, id: RecordId, lifetime: Lifetime) {
        if let Some(outer) = self[id].outer.filter(|_| !self[id].holds_outer) {
            self.hold_on_to(outer.record.into());
        }
        if lifetime == Lifetime::Pop {
            let object = Object::Record(id);
            (0..self[id].cell_count)
                .for_each(|index| self.write(Location { object, index }, Value::Unit));
            if let Some(link) = self.record_mut(id).outer.take() {
                self.let_go_of(Object::Record(link.record));
            }
            if self[id].holders == 0 {
                return;
            }
        }
        let (unused, depth) = (self.unused_record(), self.stack.depth);
        (self.stack.records[depth as usize], self.record_mut(unused).place) =
            (unused, Place::Stack(depth));
        let first_cell = self.aside.add(self.stack.values.slice(self[id].cells()));
        let shelf = self.shelf.iter().position(Option::is_none);
        if let Some(place) = shelf {
            self.shelf[place] = Some(id);
        }
        let (record, shelf) = (&mut self.records[id.index()], shelf.map(|place| place as u8));
        (record.caller, record.first_cell, record.sees_the_stack, record.holds_outer) =
            (None, first_cell, false, true);
        if lifetime == Lifetime::Pop {
            record.place = Place::Dangling { shelf };
            self.dangling += 1;
        } else {
            record.place = Place::Retained { shelf };
            self.retained += 1;
            self.retained_words += record.words();
            self.room.0 -= record.words() as i64;
            if self.retained > self.most_retained {
                self.ask_for_attention();
            }
            self.note_retention(id);
        }
    }

    /// For a record that was set aside, and whose contents have been let go.
    pub(super) fn free_record(&mut self, id: RecordId) {
        let record = self[id];
        if record.is_retained() {
            self.retained -= 1;
            self.retained_words -= record.words();
            self.room.0 += record.words() as i64;
        } else {
            self.dangling -= 1;
        }
        if let Some(place) = record.shelf() {
            self.shelf[usize::from(place)] = None;
        }
        self.aside.remove(record.cells());
        self.record_mut(id).place = Place::Free { next: self.free_record.replace(id) };
    }
}
