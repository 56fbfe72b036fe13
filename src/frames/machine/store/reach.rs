//! What keeps each thing off the stack alive, found by walking out from the stack.

use std::collections::VecDeque;

use super::{OBJECT_WORDS, RecordId, Store, Target, target};
use crate::frames::code::ShapeId;
use crate::frames::machine::{Machine, Slot};

/// Where a pointer is. Collections and partial applications in between are passed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keeper {
    Cell(Slot),
    Link(RecordId),
    Temporary(RecordId),
    /// The memo table of this function.
    Memo(ShapeId),
}

impl Keeper {
    pub fn record(self) -> Option<RecordId> {
        match self {
            Self::Cell(Slot { record, .. }) | Self::Link(record) | Self::Temporary(record) => {
                Some(record)
            }
            Self::Memo(_) => None,
        }
    }
}

pub struct Reach {
    /// For each record off the stack, the last link of a shortest chain to it.
    keepers: Vec<Option<Keeper>>,
    pub retained: Vec<RecordId>,
    /// Words of data, each counted once, for the nearest variable or temporary that leads to it.
    pub data: Vec<(Keeper, u64)>,
}

impl Reach {
    pub fn keeper(&self, id: RecordId) -> Option<Keeper> {
        self.keepers[id.index()]
    }
}

struct Walk<'a> {
    store: &'a Store,
    reach: Reach,
    seen_objects: Vec<bool>,
    /// Records still to be read. One on the heap comes with the owner of its data.
    pending: VecDeque<(RecordId, Option<Keeper>)>,
}

impl Walk<'_> {
    fn follow(&mut self, pointer: Option<Target>, keeper: Keeper, owner: Keeper) {
        let (mut next, mut others, mut words) = (pointer, Vec::new(), 0);
        while let Some(reached) = next {
            match reached {
                Target::Object(id)
                    if !std::mem::replace(&mut self.seen_objects[id.0 as usize], true) =>
                {
                    words += OBJECT_WORDS;
                    others.extend(self.store.object(id).contents().into_iter().filter_map(target));
                }
                Target::Record(id)
                    if !self.store[id].is_on_stack() && self.reach.keeper(id).is_none() =>
                {
                    let record = &self.store[id];
                    self.reach.keepers[id.index()] = Some(keeper);
                    self.reach.retained.extend(record.is_retained().then_some(id));
                    self.pending.push_back((id, record.is_heap().then_some(owner)));
                    words += if record.is_heap() { u64::from(record.cell_count) + 1 } else { 0 };
                }
                _ => {}
            }
            next = others.pop();
        }
        self.reach.data.extend((words > 0).then_some((owner, words)));
    }

    fn read(&mut self, record: RecordId, owner: Option<Keeper>) {
        for (index, &value) in (0..).zip(self.store.cells(record)) {
            let keeper = Keeper::Cell(Slot { record, index });
            self.follow(target(value), keeper, owner.unwrap_or(keeper));
        }
        let link = Keeper::Link(record);
        self.follow(self.store[record].outer_record().map(Target::Record), link, link);
    }
}

impl Machine {
    /// Reads the whole state, so it is for views and not for steps.
    pub fn reach(&self) -> Reach {
        let store = &self.store;
        let reach = Reach {
            keepers: vec![None; store.records.len()],
            retained: Vec::new(),
            data: Vec::new(),
        };
        let seen_objects = vec![false; store.objects.len()];
        let mut walk = Walk { store, reach, seen_objects, pending: VecDeque::new() };
        for (depth, &record) in self.stack.records().iter().enumerate() {
            walk.read(record, None);
            for &value in &self.stack.temporaries()[self.temporaries_at(depth)] {
                walk.follow(target(value), Keeper::Temporary(record), Keeper::Temporary(record));
            }
        }
        for entry in self.memo.entries() {
            for &value in self.memo.arguments(entry).iter().chain(&entry.result) {
                walk.follow(
                    target(value),
                    Keeper::Memo(entry.function),
                    Keeper::Memo(entry.function),
                );
            }
        }
        while let Some((record, owner)) = walk.pending.pop_front() {
            walk.read(record, owner);
        }
        walk.reach
    }
}
