//! The newest binding of each name, and the newest activation of each block. Each is kept only
//! under the settings that ask for it.

use super::{Machine, Record, RecordId, RecordKind, Slot};
use crate::frames::code::{Code, ShapeId};
use crate::frames::settings::{RunsAt, Scope};
use crate::frames::term::Name;
use crate::timeline::{Paged, checkpointed};

checkpointed! {
    #[derive(Debug, PartialEq)]
    pub struct CentralTable saved as SavedTable {
        paged {
            newest: Option<Slot>,
            /// What each binding on the stack replaced in the table.
            hidden: Option<Slot>,
            /// By shape.
            activations: Option<RecordId>,
            /// What each record on the stack replaced there.
            earlier: Option<RecordId>,
        }
        plain {}
    }
}

impl CentralTable {
    pub(super) fn new(code: &Code) -> Self {
        let names =
            if code.settings.scope == Scope::Dynamic { code.terms().name_count() } else { 0 };
        let shapes =
            if code.settings.runs_at() == RunsAt::LatestActivation { code.shapes.len() } else { 0 };
        let (hidden, earlier) = Default::default();
        Self {
            newest: Paged::filled(None, names),
            hidden,
            activations: Paged::filled(None, shapes),
            earlier,
        }
    }

    /// `None` while the name is inactive.
    #[inline]
    pub fn newest(&self, name: Name) -> Option<Slot> {
        self.newest[name.index()]
    }

    /// Oldest first.
    pub fn hidden(&self) -> &[Option<Slot>] {
        &self.hidden
    }

    pub(super) fn newest_activation(&self, shape: ShapeId) -> Option<RecordId> {
        self.activations[shape.0 as usize]
    }

    /// Binds `names` to the slots of a record from `first` on.
    #[inline(always)]
    fn bind(&mut self, record: RecordId, first: u32, names: &[Name]) {
        for (index, name) in (first..).zip(names).filter(|_| self.activations.is_empty()) {
            self.hidden.push(self.newest[name.index()].replace(Slot { record, index }));
        }
    }

    #[inline(always)]
    fn unbind(&mut self, names: &[Name]) {
        for name in names.iter().rev().filter(|_| self.activations.is_empty()) {
            self.newest[name.index()] = self.hidden.pop().flatten();
        }
    }

    /// For the record's next name.
    #[inline(never)]
    pub(super) fn declare(&mut self, code: &Code, id: RecordId, record: &Record) {
        self.bind(
            id,
            record.declared,
            &code.shape(record.shape).names[record.declared as usize..][..1],
        );
    }

    /// For the last name that the record has declared.
    pub(super) fn undeclare(&mut self, code: &Code, record: &Record) {
        self.unbind(&code.shape(record.shape).names[record.declared as usize - 1..][..1]);
    }

    #[inline(never)]
    pub(super) fn pop(&mut self, code: &Code, record: &Record) {
        self.unbind(&code.shape(record.shape).names[..record.declared as usize]);
        if !self.activations.is_empty() {
            self.activations[record.shape.0 as usize] = self.earlier.pop().flatten();
        }
    }
}

impl Machine {
    /// For the record that was just pushed.
    #[inline(never)]
    pub(super) fn enter_in_table(&mut self, code: &Code) {
        let (id, record) = (self.current(), &self.store[self.current()]);
        self.table.bind(id, 0, &code.shape(record.shape).names[..record.declared as usize]);
        if !self.table.activations.is_empty() {
            return self
                .table
                .earlier
                .push(self.table.activations[record.shape.0 as usize].replace(id));
        }
        let sees_all_of_caller = |outer: super::Link| {
            let caller = &self.store[outer.record];
            record.caller == Some(outer.record)
                && outer.visible == caller.declared
                && caller.sees_the_stack
        };
        self.store.record_mut(id).sees_the_stack =
            record.kind != RecordKind::Thunk && record.outer.is_some_and(sees_all_of_caller);
    }
}
