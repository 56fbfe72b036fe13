//! Sentences on declaring and finding names.

use super::Teller;
use crate::frames::code::ShapeKind;
use crate::frames::machine::{Found, Link, RecordId, Slot};
use crate::frames::settings::{Access, Scope};
use crate::frames::term::Name;
use crate::scene::{PanelId, Prose, Reference, Tone, say};
use crate::source::{counted, grouped};
use crate::views::stack::display;

/// How far down the stack to look for a binding that a look-up passed by.
const NEARBY_RECORDS: usize = 32;

impl Teller<'_> {
    pub(super) fn look_up(&self, sought: Name, found: Found) -> Prose {
        let spelling = self.spelling(sought);
        match self.lifted_function().filter(|function| function.plain() != spelling) {
            Some(function) => say!(
                "{function} was lifted, so it needs `{spelling}` as an argument.",
                function,
                spelling
            )
            .then(self.search(Prose::code(spelling), sought, found)),
            None => self.search(self.in_source(&spelling), sought, found),
        }
    }

    fn search(&self, name: Prose, sought: Name, found: Found) -> Prose {
        let code = self.machine.code();
        let link = code.link_name();
        let here = self.place(self.machine.current());
        let followed = |words: Prose| words.about((found.links > 0).then_some(Reference::Links));
        let Some(slot) = found.slot else {
            let value = self.result();
            let miss = match code.settings.access {
                Access::Chain => say!(
                    "{name} is not in {here}, nor in any along {links}, so its value is {value}.",
                    name,
                    here,
                    value,
                    links = followed(say!("the {link} links", link))
                ),
                Access::Indexed | Access::Display => say!(
                    "{name} is declared nowhere around this place, so its value is {value}.",
                    name,
                    value
                ),
                Access::Table => say!(
                    "{name} is inactive in the central table, so its value is {value}.",
                    name,
                    value
                ),
            };
            return miss.then(self.passed_by(sought, None));
        };
        let (binding, place) = (self.binding(slot), self.place(slot.record));
        let links = match (code.settings.access, found.links) {
            (Access::Table, _) => {
                let table =
                    say!("The central table").about(Reference::Panel(PanelId::CentralTable));
                return say!("{table} gives {binding} at once, following no link.", table, binding);
            }
            (Access::Display, _) => {
                let level = display::level(self.machine, slot.record) as u64;
                let entry = say!("`d[{level}]` in the display", level)
                    .about(Reference::Panel(PanelId::Display));
                return say!(
                    "{name} is declared at level {level}: {entry} leads straight to {place}, which has {binding}.",
                    name,
                    level,
                    entry,
                    place,
                    binding
                );
            }
            (_, 0) if slot.record != self.machine.current() => {
                return say!(
                    "{name} is in a macro's argument, so the newest variable of that name captures it: {binding} in {place}.",
                    name,
                    binding,
                    place
                );
            }
            (Access::Indexed, links) => {
                return say!(
                    "{name} is `‹{links},{index}›`: follow {walk} to {place}, whose slot {index} has {binding}.",
                    name,
                    links,
                    place,
                    binding,
                    index = u64::from(slot.index),
                    walk = followed(counted(links, "static link").into())
                );
            }
            (_, 0) => {
                return say!("Look up {name} in {here} and find {binding}.", name, here, binding);
            }
            (_, 1) => say!("the {link} link once", link),
            (_, 2) => say!("the {link} link twice", link),
            (_, many) => say!("the {link} link {many} times", link, many = grouped(many)),
        };
        say!(
            "{name} is not in {here}: follow {links} and find {binding} in {place}.",
            name,
            here,
            binding,
            place,
            links = followed(links)
        )
        .then(self.passed_by(sought, Some(slot.record)))
    }

    fn declared_in(&self, record: RecordId, name: Name) -> Option<Slot> {
        let index = self.machine.declared_names(record).iter().rposition(|&bound| bound == name)?;
        Some(Slot { record, index: index as u32 })
    }

    /// Points out a newer binding on the stack that the links did not lead to.
    fn passed_by(&self, name: Name, found: Option<RecordId>) -> Prose {
        let machine = self.machine;
        let nearby = machine.stack().records().iter().rev().take(NEARBY_RECORDS).copied();
        let mut newer = nearby.take_while(|&id| {
            found.is_none_or(|f| machine.store[id].number > machine.store[f].number)
        });
        let Some(slot) = newer.find_map(|id| self.declared_in(id, name)) else {
            return Prose::default();
        };
        say!(
            "There is {binding} in {place}, but that is not on the path.",
            binding = self.binding(slot).in_tone(Tone::Contrast),
            place = self.place(slot.record).in_tone(Tone::Contrast)
        )
    }

    pub(super) fn forced(&self, name: Name, found: Found, is_kept: bool) -> Prose {
        let record = self.current();
        let name = Prose::code(self.spelling(name)).about(found.slot.map(|slot| self.cell(slot)));
        let (new, code) =
            (self.place(self.machine.current()), self.machine.code().thunk_text(record.shape, 40));
        let caller = record.outer_record().map(|outer| self.place(outer)).unwrap_or_default();
        match is_kept {
            _ if record.is_macro => {
                say!(
                    "{name} was passed as a macro: {new} evaluates the text `{code}` as if it stood here.",
                    name,
                    new,
                    code
                )
            }
            true => say!(
                "{name} was passed by need, and this is its first use: {new} evaluates `{code}`, with the names of {caller}, where the call was.",
                name,
                new,
                code,
                caller
            ),
            false => say!(
                "{name} was passed by name: {new} evaluates `{code}` afresh, with the names of {caller}, where the call was.",
                name,
                new,
                code,
                caller
            ),
        }
    }

    /// About the binding that the current record's name at `index` has put out of sight.
    fn hiding(&self, index: usize) -> Prose {
        let (before, names) = (
            Link { record: self.machine.current(), visible: index as u32 },
            &self.machine.code().shape(self.current().shape).names,
        );
        let hidden = names
            .get(index)
            .and_then(|&name| Some(self.machine.look_up_from(before, name).slot?.record));
        let Some(record) = hidden else { return Prose::default() };
        let own = self.machine.code().shape(self.current().shape).names[index];
        let name = Prose::code(self.spelling(own));
        match self.machine.code().settings.access {
            Access::Table => say!(
                "The old {name} is saved on {stack}.",
                name,
                stack = say!("the hidden stack").about(Reference::Panel(PanelId::HiddenStack))
            ),
            Access::Chain | Access::Indexed | Access::Display => say!(
                "That hides the {name} of {place}.",
                name = name
                    .about(
                        self.declared_in(record, own)
                            .filter(|_| record != self.machine.current())
                            .map(|slot| self.cell(slot))
                    )
                    .in_tone(Tone::Contrast),
                place = self.place(record).in_tone(if record == self.machine.current() {
                    Tone::Here
                } else {
                    Tone::Contrast
                })
            ),
        }
    }

    fn block_beginning(&self) -> Prose {
        let Some(first) = self.written() else { return say!("A block begins.") };
        let is_outermost = self.machine.code().is_outermost_block(self.current().shape);
        match is_outermost && !["{", "for"].contains(&first.as_str()) {
            true => say!(
                "The whole program is a block, which begins at {first}.",
                first = self.in_source(&first)
            ),
            false => say!("A block begins at {first}.", first = self.in_source(&first)),
        }
    }

    pub(super) fn block(&self) -> Prose {
        let (record, shape) =
            (self.place(self.machine.current()), self.machine.code().shape(self.current().shape));
        let bindings = || self.bindings(0..shape.names.len());
        match shape.kind {
            ShapeKind::Braces => self.block_beginning().then(say!(
                "For it, {record} is pushed, with room for {names}.",
                record,
                names = counted(shape.names.len() as u64, "name")
            )),
            ShapeKind::Recursive(_) if self.scope() == Scope::Static => say!(
                "`let rec` pushes {record} with {bindings}. Its closure points back at that record, so it can find its own name.",
                record,
                bindings = bindings()
            ),
            ShapeKind::Recursive(_) => {
                say!("`let rec` pushes {record} with {bindings}.", record, bindings = bindings())
                    .then(self.hiding(0))
            }
            ShapeKind::TopLevel
            | ShapeKind::Block
            | ShapeKind::RecFun(_)
            | ShapeKind::Handler
            | ShapeKind::Case
            | ShapeKind::Round
            | ShapeKind::Thunk(_)
            | ShapeKind::Function(_) => {
                say!("`let` pushes {record} with {bindings}.", record, bindings = bindings())
                    .then(if shape.names.is_empty() {
                        Prose::default()
                    } else {
                        self.sharing(Slot { record: self.machine.current(), index: 0 })
                    })
                    .then(self.hiding(0))
            }
        }
    }

    pub(super) fn declaration(&self, first: u32) -> Prose {
        let bindings = self.bindings(first as usize..self.current().declared as usize);
        say!(
            "{verb} {bindings} in {record}.",
            verb = if self.machine.phrase().is_some() { "Define" } else { "Declare" },
            bindings,
            record = self.place(self.machine.current())
        )
        .then(self.sharing(Slot { record: self.machine.current(), index: first }))
        .then(self.hiding(first as usize))
    }
}
