//! Finding a name by following links.

use super::{Machine, Place, RecordId};
use crate::frames::code::Code;
use crate::frames::core::Name;
use crate::frames::settings::Scope;
use crate::timeline::{Paged, checkpointed};

/// A dynamic chain is as long as the stack, so walking it to the end at each look-up would make
/// deep recursion quadratic. After this many links the central table tells where the walk ends.
const LONGEST_DYNAMIC_WALK: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    pub record: RecordId,
    pub index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found {
    /// `None` where the name is unbound.
    pub slot: Option<Slot>,
    pub links: u64,
}

checkpointed! {
    /// Each name's newest binding on the stack, and those it hides. Kept under dynamic scope only.
    #[derive(Debug, PartialEq)]
    pub struct CentralTable saved as SavedTable {
        paged {
            newest: Option<Slot>,
            hidden: Option<Slot>,
        }
        plain {}
    }
}

impl CentralTable {
    pub(super) fn new(code: &Code) -> Self {
        let names = match code.settings.scope {
            Scope::Static => 0,
            Scope::Dynamic => code.terms().name_count(),
        };
        Self { newest: Paged::filled(None, names), hidden: Paged::default() }
    }

    pub(super) fn bind(&mut self, record: RecordId, names: &[Name]) {
        for (index, name) in (0..).zip(names) {
            self.hidden.push(self.newest[name.index()].replace(Slot { record, index }));
        }
    }

    pub(super) fn unbind(&mut self, names: &[Name]) {
        for name in names.iter().rev() {
            self.newest[name.index()] = self.hidden.pop().flatten();
        }
    }
}

impl Machine {
    #[inline]
    pub fn look_up(&self, name: Name) -> Found {
        let (mut id, mut links) = (self.current(), 0);
        loop {
            let record = &self.store[id];
            let names = &self.code.shape(record.shape).names;
            if let Some(index) = names.iter().rposition(|&bound| bound == name) {
                return Found { slot: Some(Slot { record: id, index: index as u32 }), links };
            }
            let Some(outer) = record.outer else { return Found { slot: None, links } };
            if links == LONGEST_DYNAMIC_WALK && self.code.settings.scope == Scope::Dynamic {
                return self.look_up_in_table(name);
            }
            (id, links) = (outer, links + 1);
        }
    }

    fn look_up_in_table(&self, name: Name) -> Found {
        let slot = self.table.newest[name.index()];
        let depth = match slot.map(|slot| self.store[slot.record].place) {
            Some(Place::Stack(depth)) => depth.into(),
            _ => 0,
        };
        Found { slot, links: self.stack.frames() - depth }
    }

    /// The records that a look-up would search, in order.
    pub fn environment(&self) -> impl Iterator<Item = RecordId> {
        std::iter::successors(Some(self.current()), |&id| self.store[id].outer)
    }
}
