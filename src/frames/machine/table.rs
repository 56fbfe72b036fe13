//! The central table of shallow binding, and its hidden stack.

use super::{RecordId, Slot};
use crate::frames::code::Code;
use crate::frames::core::Name;
use crate::timeline::{Paged, checkpointed};

checkpointed! {
    /// Kept only where look-ups follow the stack.
    #[derive(Debug, PartialEq)]
    pub struct CentralTable saved as SavedTable {
        paged {
            newest: Option<Slot>,
            /// What each binding on the stack replaced in the table.
            hidden: Option<Slot>,
        }
        plain {}
    }
}

impl CentralTable {
    pub(super) fn new(code: &Code) -> Self {
        let names = if code.follows_the_stack { code.terms().name_count() } else { 0 };
        Self { newest: Paged::filled(None, names), hidden: Paged::default() }
    }

    /// `None` while the name is inactive.
    pub fn newest(&self, name: Name) -> Option<Slot> {
        self.newest[name.index()]
    }

    /// Oldest first.
    pub fn hidden(&self) -> &[Option<Slot>] {
        &self.hidden
    }

    /// Binds `names` to the slots of a record from `first` on.
    pub(super) fn bind(&mut self, record: RecordId, first: u32, names: &[Name]) {
        for (index, name) in (first..).zip(names) {
            self.hidden.push(self.newest[name.index()].replace(Slot { record, index }));
        }
    }

    pub(super) fn unbind(&mut self, names: &[Name]) {
        for name in names.iter().rev() {
            self.newest[name.index()] = self.hidden.pop().flatten();
        }
    }
}
