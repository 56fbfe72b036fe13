//! What keeps each thing off the stack alive, found by walking out from the stack.

use std::collections::VecDeque;

use super::{BlockId, RecordId, Store};
use crate::frames::code::ShapeId;
use crate::frames::machine::{Location, Machine, Object};

/// Where a pointer is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keeper {
    Cell(Location),
    Link(RecordId),
    Temporary(RecordId),
    /// The memo table of this function.
    Memo(ShapeId),
    /// It is the cell of a `static` variable.
    Static,
}

impl Keeper {
    pub fn object(self) -> Option<Object> {
        match self {
            Self::Cell(location) => Some(location.object),
            Self::Link(record) | Self::Temporary(record) => Some(record.into()),
            Self::Memo(_) | Self::Static => None,
        }
    }
}

pub struct Reach {
    /// For each record off the stack and each block, the last link of a shortest chain to it.
    record_keepers: Vec<Option<Keeper>>,
    block_keepers: Vec<Option<Keeper>>,
    /// The nearest first, as are the blocks.
    pub retained: Vec<RecordId>,
    /// Each with the nearest variable, temporary or table that leads to it.
    pub blocks: Vec<(BlockId, Keeper)>,
}

impl Reach {
    pub fn keeper(&self, object: Object) -> Option<Keeper> {
        match object {
            Object::Record(id) => self.record_keepers[id.index()],
            Object::Block(id) => self.block_keepers[id.index()],
        }
    }
}

struct Walk<'a> {
    store: &'a Store,
    reach: Reach,
    /// What is still to be read. A block comes with its owner.
    pending: VecDeque<(Object, Option<Keeper>)>,
}

impl Walk<'_> {
    fn follow(&mut self, pointer: Option<Object>, keeper: Keeper, owner: Option<Keeper>) {
        let is_new = |&to: &Object| !self.store.is_on_stack(to) && self.reach.keeper(to).is_none();
        match pointer.filter(is_new) {
            Some(reached @ Object::Record(id)) => {
                self.reach.record_keepers[id.index()] = Some(keeper);
                self.reach.retained.extend(self.store[id].is_retained().then_some(id));
                self.pending.push_back((reached, None));
            }
            Some(reached @ Object::Block(id)) => {
                self.reach.block_keepers[id.index()] = Some(keeper);
                self.reach.blocks.push((id, owner.unwrap_or(keeper)));
                self.pending.push_back((reached, owner.or(Some(keeper))));
            }
            None => {}
        }
    }

    fn read(&mut self, object: Object, owner: Option<Keeper>) {
        for (index, value) in (0..).zip(self.store.cells(object)) {
            self.follow(value.target(), Keeper::Cell(Location { object, index }), owner);
        }
        if let Object::Record(id) = object {
            self.follow(self.store[id].outer_record().map(Object::Record), Keeper::Link(id), None);
        }
    }
}

impl Machine {
    /// Reads the whole state, so it is for views and not for steps.
    pub fn reach(&self) -> Reach {
        let store = &self.store;
        let reach = Reach {
            record_keepers: vec![None; store.records.len()],
            block_keepers: vec![None; store.heap.blocks.len()],
            retained: Vec::new(),
            blocks: Vec::new(),
        };
        let mut walk = Walk { store, reach, pending: VecDeque::new() };
        for (depth, &record) in store.stack.records().iter().enumerate() {
            walk.read(record.into(), None);
            for value in &store.stack.values()[store.temporaries_at(depth)] {
                walk.follow(value.target(), Keeper::Temporary(record), None);
            }
        }
        for entry in self.memo.entries() {
            for value in self.memo.arguments(entry).iter().chain(&entry.result) {
                walk.follow(value.target(), Keeper::Memo(entry.function), None);
            }
        }
        store.statics().for_each(|id| walk.follow(Some(id.into()), Keeper::Static, None));
        while let Some((object, owner)) = walk.pending.pop_front() {
            walk.read(object, owner);
        }
        walk.reach
    }
}
