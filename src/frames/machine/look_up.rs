//! Finding a name's cell.

use std::ops::ControlFlow::{self, Break, Continue};

use super::shortcuts::Milestone;
use super::{Link, Machine, RecordId, RecordKind, Slot, Value};
use crate::frames::code::Variable;
use crate::frames::settings::{Access, Lifetime, Scope};
use crate::frames::term::Name;

/// A dynamic chain is as long as the stack, so walking it to the end at each look-up would make
/// deep recursion quadratic. After this many links a look-up asks where its walk would end.
const LONGEST_PLAIN_WALK: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found {
    /// `None` where the name is unbound, or the walk came to a dangling link.
    pub slot: Option<Slot>,
    pub links: u64,
    pub dangling: Option<RecordId>,
}

impl Found {
    fn at(slot: Option<Slot>, links: u64) -> Self {
        Self { slot, links, dangling: None }
    }

    fn dangling(record: RecordId, links: u64) -> Self {
        Self { slot: None, links, dangling: Some(record) }
    }
}

impl Machine {
    /// The environment of the code that is running. A thunk's is that of the call it came from.
    #[inline(always)]
    pub(super) fn here(&self) -> Link {
        let record = &self.store[self.current()];
        match (record.kind, record.outer) {
            (RecordKind::Thunk, Some(outer)) => outer,
            _ => Link { record: self.current(), visible: record.declared },
        }
    }

    /// Finds the cell of a name in the running code, by the chosen means of access.
    #[inline(always)]
    pub fn find(&self, variable: &Variable) -> Found {
        let links = u64::from(variable.links);
        if self.store.addressed(variable.on_stack).is_some() {
            Found::at(self.store.slot_of(variable), links)
        } else if !variable.is_resolved {
            self.find_unresolved(variable.name)
        } else {
            // A thunk's record is one more link away from the code that it runs.
            let links = links + u64::from(self.store[self.current()].kind == RecordKind::Thunk);
            match links {
                _ if variable.on_stack.is_from_bottom() => {
                    Found::at(self.store.slot_of(variable), links)
                }
                0..=LONGEST_PLAIN_WALK => self.count_links(links, variable.slot),
                _ => self.look_up(variable.name),
            }
        }
    }

    #[inline(always)]
    fn find_unresolved(&self, name: Name) -> Found {
        match self.code.settings.access {
            _ if self.code.local_names.get(name.index()) == Some(&true) => {
                self.look_up_in_macro(name)
            }
            Access::Chain if self.sees_the_stack(self.current()) => self.end_of_dynamic_walk(name),
            Access::Chain => self.look_up(name),
            Access::Table => Found::at(self.table.newest(name), 0),
            Access::Indexed | Access::Display => Found::at(None, 0),
        }
    }

    /// In a macro's argument, a variable that was declared since the call captures the name. No link leads there.
    #[inline(never)]
    fn look_up_in_macro(&self, name: Name) -> Found {
        let (found, own) = (self.look_up(name), &self.store[self.current()]);
        let is_replaced = |slot: Slot| matches!(self.store.read(slot), Value::Thunk { .. });

        let caller = own.outer_record().and_then(|id| self.store[id].depth());
        let Some(depth) = caller.filter(|_| own.is_macro && !found.slot.is_some_and(is_replaced))
        else {
            return found;
        };
        let local = |&record: &RecordId| {
            let slot = Slot {
                record,
                index: self
                    .code
                    .shape(self.store[record].shape)
                    .slot_of(name, self.store[record].declared)?,
            };
            (!is_replaced(slot)).then_some(slot)
        };
        self.stack().records()[depth + 1..]
            .iter()
            .rev()
            .find_map(local)
            .map_or(found, |slot| Found::at(Some(slot), 0))
    }

    #[inline(always)]
    fn sees_the_stack(&self, record: RecordId) -> bool {
        self.store[record].sees_the_stack && self.code.settings.scope == Scope::Dynamic
    }

    /// Searches by name, from the current record on.
    pub fn look_up(&self, name: Name) -> Found {
        if self.sees_the_stack(self.current()) {
            return self.end_of_dynamic_walk(name);
        }
        self.look_up_from(Link { record: self.current(), visible: u32::MAX }, name)
    }

    #[inline(never)]
    pub fn look_up_from(&self, mut link: Link, name: Name) -> Found {
        for links in 0..=LONGEST_PLAIN_WALK {
            match self.search(link, name, links) {
                Continue(outer) => link = outer,
                Break(found) => return found,
            }
        }
        self.walk_on(link, name, LONGEST_PLAIN_WALK + 1)
    }

    /// Looks in one record, to which so many links have led.
    #[inline(always)]
    fn search(&self, link: Link, name: Name, links: u64) -> ControlFlow<Found, Link> {
        let record = &self.store[link.record];
        if record.is_dangling() {
            return Break(Found::dangling(link.record, links));
        }
        match self.code.shape(record.shape).slot_of(name, link.visible.min(record.declared)) {
            Some(index) => Break(Found::at(Some(Slot { record: link.record, index }), links)),
            None => record.outer.map_or(Break(Found::at(None, links)), Continue),
        }
    }

    #[inline(never)]
    fn walk_on(&self, mut link: Link, name: Name, mut links: u64) -> Found {
        let (mut shortcuts, mut passed) = (self.shortcuts.borrow_mut(), Vec::new());
        let found = loop {
            let outer = match self.search(link, name, links) {
                Continue(outer) => outer,
                Break(found) => break found,
            };
            // On a plain stack, what lies beyond a record that has left it may yet come to dangle.
            let record = &self.store[link.record];
            if (record.is_on_stack() || self.code.settings.lifetime == Lifetime::Retain)
                && let Some(milestone) = Milestone::at(record, name)
            {
                if let Some(rest) = shortcuts.beyond(milestone) {
                    break Found { links: links + rest.links, ..rest };
                }
                passed.push((milestone, links));
            }
            (link, links) = (outer, links + 1);
        };
        if found.dangling.is_none() {
            shortcuts.remember(&passed, found);
        }
        found
    }

    #[inline(always)]
    fn count_links(&self, links: u64, index: u32) -> Found {
        let mut record = self.current();
        for followed in 0..links {
            match self.store[record].outer {
                Some(outer) => record = outer.record,
                None => return Found::dangling(record, followed),
            }
        }
        if self.store[record].is_dangling() {
            return Found::dangling(record, links);
        }
        Found::at(Some(Slot { record, index }), links)
    }

    #[inline(always)]
    fn end_of_dynamic_walk(&self, name: Name) -> Found {
        let slot = self.table.newest(name);
        let depth = slot.and_then(|slot| self.store[slot.record].depth()).unwrap_or(0);
        Found::at(slot, self.stack().frames() - depth as u64)
    }

    pub fn declared_names(&self, id: RecordId) -> &[Name] {
        &self.code.shape(self.store[id].shape).names[..self.store[id].declared as usize]
    }

    /// The records that a look-up would search, in order.
    pub fn environment(&self) -> impl Iterator<Item = Link> {
        let first = Link { record: self.current(), visible: self.store[self.current()].declared };
        std::iter::successors(Some(first), |link| self.store[link.record].outer)
    }
}
