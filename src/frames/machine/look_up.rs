//! Finding a name's cell.

use std::ops::ControlFlow::{self, Break, Continue};

use super::shortcuts::Milestone;
use super::{Link, Machine, Place, RecordId, Slot};
use crate::frames::code::{Coordinates, ShapeKind};
use crate::frames::core::Name;
use crate::frames::settings::{Access, Lifetime};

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
    #[inline]
    pub(super) fn here(&self) -> Link {
        let record = &self.store[self.current()];
        match (&self.code.shape(record.shape).kind, record.outer) {
            (ShapeKind::Thunk { .. }, Some(outer)) => outer,
            _ => Link { record: self.current(), visible: record.declared },
        }
    }

    /// Finds the name that the instruction at `address` uses, by the chosen means of access.
    #[inline]
    pub fn access(&self, name: Name, address: u32) -> Found {
        match self.code.settings.access {
            Access::Chain => self.look_up(name),
            Access::Table => Found::at(self.table.newest(name), 0),
            Access::Indexed => self.code.coordinates[address as usize]
                .map_or(Found::at(None, 0), |pair| self.count_links(pair)),
        }
    }

    #[inline]
    pub fn look_up(&self, name: Name) -> Found {
        let mut link = Link { record: self.current(), visible: u32::MAX };
        for links in 0..=LONGEST_PLAIN_WALK {
            match self.search(link, name, links) {
                Continue(outer) => link = outer,
                Break(found) => return found,
            }
        }
        if self.code.follows_the_stack {
            self.end_of_dynamic_walk(name)
        } else {
            self.walk_on(link, name, LONGEST_PLAIN_WALK + 1)
        }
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

    fn count_links(&self, pair: Coordinates) -> Found {
        let links = u64::from(pair.links) + u64::from(self.here().record != self.current());
        let (followed, link) =
            (0..=links).zip(self.environment()).last().expect("a record is current");
        if self.store[link.record].is_dangling() {
            return Found::dangling(link.record, followed);
        }
        Found::at(Some(Slot { record: link.record, index: pair.slot }), links)
    }

    fn end_of_dynamic_walk(&self, name: Name) -> Found {
        let slot = self.table.newest(name);
        let depth = match slot.map(|slot| self.store[slot.record].place) {
            Some(Place::Stack(depth)) => depth.into(),
            _ => 0,
        };
        Found::at(slot, self.stack.frames() - depth)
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
