//! Sentences on declaring and finding names.

use super::Teller;
use crate::frames::code::{Op, ShapeKind};
use crate::frames::core::Name;
use crate::frames::machine::{Found, RecordId, Slot};
use crate::frames::settings::{Access, Scope};
use crate::source::{counted, grouped};

/// How far down the stack to look for a binding that a look-up passed by.
const NEARBY_RECORDS: usize = 32;

impl Teller<'_> {
    pub(super) fn look_up(&self, name: Name, found: Found) -> String {
        let (code, spelling) = (self.machine.code(), self.spelling(name));
        let (access, link) = (code.settings.access, code.link_name());
        let here = match &code.shape(self.current().shape).kind {
            ShapeKind::Function(_) => format!("`{}`'s record", self.callee(self.current())),
            _ => "the current record".to_owned(),
        };
        let Some(slot) = found.slot else {
            let search = match access {
                Access::Chain => format!("is not in {here}, nor in any along the {link} links"),
                Access::Indexed => "is declared nowhere around this place".to_owned(),
                Access::Table => "is inactive in the central table".to_owned(),
            };
            return format!(
                "`{spelling}` {search}, so its value is `Unbound`.{}",
                self.passed_by(name, None)
            );
        };
        let (binding, place) =
            (self.binding(slot.record, slot.index as usize), self.place(slot.record));
        let times = match (access, found.links) {
            (Access::Table, _) => {
                return format!("The central table gives {binding} at once, following no link.");
            }
            (Access::Indexed, links) => {
                let (index, walk) = (slot.index, counted(links, "static link"));
                return format!(
                    "`{spelling}` is `‹{links},{index}›`: follow {walk} to {place}, whose slot {index} has {binding}."
                );
            }
            (_, 0) => return format!("Look up `{spelling}` in {here} and find {binding}."),
            (_, 1) => "once".to_owned(),
            (_, 2) => "twice".to_owned(),
            (_, many) => format!("{} times", grouped(many)),
        };
        format!(
            "`{spelling}` is not in {here}: follow the {link} link {times} and find {binding} in {place}.{}",
            self.passed_by(name, Some(slot.record)),
        )
    }

    /// Points out a newer binding on the stack that the links did not lead to.
    fn passed_by(&self, name: Name, found: Option<RecordId>) -> String {
        let machine = self.machine;
        let nearby = machine.stack.records().iter().rev().take(NEARBY_RECORDS).copied();
        let mut newer = nearby.take_while(|&id| {
            found.is_none_or(|f| machine.store[id].number > machine.store[f].number)
        });
        let other = newer.find_map(|id| {
            Some((id, machine.declared_names(id).iter().rposition(|&bound| bound == name)?))
        });
        other.map_or_else(String::new, |(id, index)| {
            format!(
                " Record #{} has {}, but is not on that path.",
                machine.store[id].number,
                self.binding(id, index)
            )
        })
    }

    pub(super) fn forced(&self, name: Name) -> String {
        let record = self.current();
        format!(
            "`{}` was passed by name: record #{} evaluates `{}` afresh, with the names of {}, where the call was.",
            self.spelling(name),
            record.number,
            self.machine.code().thunk_text(record.shape, 40),
            record.outer_record().map(|outer| self.place(outer)).unwrap_or_default(),
        )
    }

    pub(super) fn copied_parameter(&self) -> String {
        match self.machine.last_address().map(|address| self.machine.code().ops[address as usize]) {
            Some(Op::CopyBack { parameter, .. }) => {
                self.machine.cell_name(Slot { record: self.machine.current(), index: parameter })
            }
            _ => String::new(),
        }
    }

    fn hiding(&self, slot: usize, hidden: Option<RecordId>) -> String {
        let Some(hidden) = hidden else { return String::new() };
        let name = self.spelling(self.machine.code().shape(self.current().shape).names[slot]);
        match self.machine.code().settings.access {
            Access::Table => format!(", and the old `{name}` is saved on the hidden stack"),
            _ => format!(", which hides the `{name}` of {}", self.place(hidden)),
        }
    }

    pub(super) fn block(&self, hidden: Option<RecordId>) -> String {
        let (number, shape) =
            (self.current().number, self.machine.code().shape(self.current().shape));
        let (keyword, remark) = match shape.kind {
            ShapeKind::Braces => {
                return format!(
                    "A block begins: record #{number} is pushed, with room for {}.",
                    counted(shape.names.len() as u64, "name")
                );
            }
            ShapeKind::Recursive(_) if self.scope == Scope::Static => (
                "let rec",
                format!(": the closure points back at #{number}, so it can find its own name"),
            ),
            ShapeKind::Recursive(_) => ("let rec", self.hiding(0, hidden)),
            _ => ("let", self.hiding(0, hidden)),
        };
        format!(
            "`{keyword}` pushes record #{number} with {}{remark}.",
            self.bindings(0..shape.names.len())
        )
    }

    pub(super) fn declaration(&self, first: u32, hidden: Option<RecordId>) -> String {
        let (first, record) = (first as usize, self.current());
        format!(
            "Declare {} in record #{}{}.",
            self.bindings(first..record.declared as usize),
            record.number,
            self.hiding(first, hidden)
        )
    }
}
