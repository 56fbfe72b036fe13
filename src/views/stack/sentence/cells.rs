//! Sentences on what cells hold, and on making, reading and assigning those of the heap.

use super::Teller;
use crate::frames::code::Op;
use crate::frames::machine::{Assignment, BlockId, Fate, Location, Object, Slot, Tag, Value};
use crate::frames::term::builtin::Operation;
use crate::frames::term::{Builtin, Primitive};
use crate::scene::{Prose, Reference, Tone, say};
use crate::views::stack::heap::{boxed_target, is_static, noun};

impl Teller<'_> {
    pub(super) fn box_of(&self, words: Prose, id: BlockId) -> Prose {
        words.about(Reference::Node(self.key(id))).in_tone(Tone::There)
    }

    /// A variable near by, other than this one, that holds the very same block.
    fn sharer(&self, id: BlockId, own: &str) -> Option<Slot> {
        let machine = self.machine;
        let cells = machine.environment().take(8).flat_map(|link| {
            (0..link.visible.min(24)).map(move |index| Slot { record: link.record, index })
        });
        let mut cells = cells.filter(|slot| slot.index < machine.store[slot.record].declared);
        let is_other = |slot: Slot| {
            machine.store.read(slot) == Value::Block(id) && machine.cell_name(slot) != own
        };
        cells.find(|&slot| is_other(slot)).or_else(|| {
            machine.nearby_holder(|value| value == Value::Block(id)).filter(|&slot| is_other(slot))
        })
    }

    pub(super) fn binding(&self, slot: Slot) -> Prose {
        let (machine, value) = (self.machine, self.machine.store.read(slot));
        let own = machine.code().shape(machine.store[slot.record].shape).names[slot.index as usize];
        let (name, brief) = (self.spelling(own), machine.brief(value));
        let words = match value {
            Value::Closure { function, .. } => match machine.code().routine(function).name {
                Some(declared) if declared == own => say!("the function `{name}`", name),
                Some(declared) => {
                    say!("`{name} = {function}`", name, function = self.spelling(declared))
                }
                None => say!("`{name} = {function}`", name, function = machine.in_full(value, 30)),
            },
            Value::Reference(cell @ Location { object: Object::Block(id), .. })
                if matches!(machine.store[id].tag, Tag::Cell(_)) =>
            {
                let binding = say!(
                    "`{name} = {value}`",
                    name,
                    value = machine.brief(machine.store.read(cell))
                );
                let (kind, place) = if is_static(machine, id) {
                    ("static", say!("outside the stack"))
                } else {
                    ("shared", say!("on the heap"))
                };
                let heap = self.box_of(place, id);
                return say!(
                    "{binding} ({kind}, {heap})",
                    kind,
                    binding = binding.about(self.cell(slot)),
                    heap
                );
            }
            Value::Reference(_) => say!("`{name}` (a reference to `{brief}`)", name, brief),
            Value::Unset => say!("`{name}` (with no value yet)", name),
            Value::Thunk { is_kept: false, .. } => {
                say!("`{name}` (a name for `{brief}`)", name, brief)
            }
            Value::Thunk { is_kept: true, .. } => {
                say!("`{name}` (`{brief}`, not evaluated yet)", name, brief)
            }
            Value::Block(id) if machine.store[id].tag.is_array() && machine.phrase().is_none() => {
                let (name, array) = (
                    Prose::code(name).about(self.cell(slot)),
                    self.box_of(say!("the array `{brief}`", brief), id),
                );
                return say!("{name} (it points to {array})", name, array);
            }
            Value::Int(_)
            | Value::Bool(_)
            | Value::Unit
            | Value::Unbound(_)
            | Value::EmptyCollection
            | Value::Null
            | Value::Character(_)
            | Value::Float { .. }
            | Value::Constructor(_)
            | Value::Block(_)
            | Value::Pointer(_) => say!("`{name} = {brief}`", name, brief),
        };
        words.about(self.cell(slot))
    }

    /// Where a new variable has got an array or a reference that another has too.
    pub(super) fn sharing(&self, slot: Slot) -> Prose {
        let array = self
            .machine
            .store
            .read(slot)
            .block()
            .filter(|&id| self.machine.store[id].tag.is_mutable());
        let Some(other) = array.and_then(|id| self.sharer(id, &self.machine.cell_name(slot)))
        else {
            return Prose::default();
        };
        let other = Prose::code(self.machine.cell_name(other))
            .about(self.cell(other))
            .in_tone(Tone::Contrast);
        say!("Nothing is copied: {other} points to the same one.", other)
    }

    /// For an operation that has made a pointer, or put something new on the heap.
    pub(super) fn construction(&self, operation: &str) -> Option<Prose> {
        let op = self.machine.code().ops[self.machine.last_address()? as usize];
        if op == Op::AddressOf {
            return Some(say!(
                "{pointer} is a pointer: a value with an arrow to that cell.",
                pointer = self.result()
            ));
        }
        if let Op::Builtin(builtin, _) = op {
            return self.data_construction(builtin, operation);
        }
        let Op::Primitive(primitive, _) = op else { return None };
        let (made, result) = (boxed_target(self.machine, self.value()?), self.result());
        let heap = |words: Prose| Some(self.box_of(words, made?));
        Some(match primitive {
            Primitive::Array => say!(
                "Make the array {result}: its cells are {block}.",
                result,
                block = heap(say!("one new block on the heap"))?
            ),
            Primitive::Collection if made.is_none() => {
                say!("Make the empty collection {result}.", result)
            }
            Primitive::Collection => say!(
                "Make the collection {result}: {chain}.",
                result,
                chain = heap(say!("a chain of new blocks on the heap"))?
            ),
            Primitive::Add => self.computation(operation).then(say!(
                "That takes {block}; the rest is shared.",
                block = heap(say!("one new block"))?
            )),
            Primitive::Rest => self.computation(operation).then(say!(
                "That is {block}: nothing is copied.",
                block = heap(say!("the next block"))?
            )),
            Primitive::Memory(own) => return self.memory(own, operation),
            Primitive::Transfer(own) => return self.transfer(own, operation),
            Primitive::Convert(_)
            | Primitive::Standard(_)
            | Primitive::Write
            | Primitive::Join
            | Primitive::Size
            | Primitive::Select
            | Primitive::Append => return None,
        })
    }

    fn data_construction(&self, builtin: Builtin, operation: &str) -> Option<Prose> {
        let (made, result) = (boxed_target(self.machine, self.value()?)?, self.result());
        let code = self.in_source(&self.written().unwrap_or_else(|| operation.to_owned()));
        let shares = self
            .machine
            .store
            .cells(made)
            .iter()
            .any(|&part| boxed_target(self.machine, part).is_some());
        let new = |words: Prose| self.box_of(words, made);
        Some(match builtin {
            Builtin::Cons { .. } if shares => say!(
                "{code} makes {cell} on the heap, in front of a list that is not copied. That gives {result}.",
                code,
                cell = new(say!("one new cell")),
                result
            ),
            Builtin::Cons { .. } => say!(
                "{code} makes {cell} on the heap, which gives {result}.",
                code,
                cell = new(say!("one new cell")),
                result
            ),
            Builtin::List { .. } => say!(
                "Make the list {result}: {cells} on the heap.",
                result,
                cells = new(say!("a cell for each element"))
            ),
            Builtin::Construct { .. } if shares => say!(
                "{code} makes {block} on the heap, which points to its parts and copies none. That gives {result}.",
                code,
                block = new(say!("one new block")),
                result
            ),
            Builtin::Construct { .. } | Builtin::Array | Builtin::Other(Operation::MakeArray) => {
                say!(
                    "{code} makes {block} on the heap, which gives {result}.",
                    code,
                    block = new(say!("one new block")),
                    result
                )
            }
            Builtin::Placeholder { .. } => say!(
                "A recursive value starts as {block} on the heap, so that its parts can point to it.",
                block = new(say!("an empty block"))
            ),
            Builtin::Field { .. }
            | Builtin::SetField { .. }
            | Builtin::Fill
            | Builtin::Format
            | Builtin::Arithmetic(_)
            | Builtin::Text(_)
            | Builtin::Other(_) => return None,
        })
    }

    /// A cell by its name, with its record or its block.
    fn cell_in_place(&self, cell: Location) -> Prose {
        let name = Prose::code(self.machine.cell_name(cell));
        match cell.object {
            _ if !self.machine.store.is_live(cell.object) => name,
            Object::Record(id) => say!(
                "{name} in {place}",
                name = name.about(self.cell(cell)),
                place = self.place(id)
            ),
            Object::Block(id) if is_static(self.machine, id) => {
                say!("the static {name}", name = name.about(self.cell(cell)))
            }
            // In C and Pascal, a variable's structure is no part of the heap.
            Object::Block(id)
                if self.machine.code().features().has_statements
                    && !self.machine.store[id].tag.is_array()
                    && self.machine.store[id].fate == Fate::Held =>
            {
                name.about(self.cell(cell))
            }
            Object::Block(_) => say!("{name} on the heap", name = name.about(self.cell(cell))),
        }
    }

    pub(super) fn reading(&self, cell: Location) -> Prose {
        let (place, result) = (self.cell_in_place(cell), self.result());
        match self.written().filter(|written| *written != self.machine.cell_name(cell)) {
            Some(written) => say!(
                "Read {code}: that is {place}, which holds {result}.",
                code = self.in_source(&written),
                place,
                result
            ),
            None => say!("Read {place}, which holds {result}.", place, result),
        }
    }

    pub(super) fn selection(&self, cell: Location) -> Prose {
        let place = self.cell_in_place(cell);
        match self.written().filter(|written| *written != self.machine.cell_name(cell)) {
            Some(written) => say!(
                "Find the cell of {code}: that is {place}.",
                code = self.in_source(&written),
                place
            ),
            None => say!("Find the cell of {place}.", place),
        }
    }

    pub(super) fn assignment(&self, Assignment { location, old, new }: Assignment) -> Prose {
        let (machine, cell) = (self.machine, self.cell_in_place(location));
        let reference = machine.store.is_live(location.object).then(|| self.cell(location));
        let [before, after] =
            [old, new].map(|value| Prose::code(machine.brief(value)).about(reference.clone()));
        let change = match before.plain() == after.plain() && old.target() == new.target() {
            true => say!("{cell} is set to {after} again.", cell, after),
            false => say!("{cell} changes from {before} to {after}.", cell, before, after),
        };
        let array = location.object.block().filter(|&id| {
            machine.store.is_live(id)
                && machine.store.serial(id).is_none()
                && machine.store[id].tag.is_data()
        });
        let seen = array.and_then(|id| self.sharer(id, &machine.array_name(id))).map(|other| {
            let other = Prose::code(machine.cell_name(other))
                .about(self.cell(other))
                .in_tone(Tone::Contrast);
            say!(
                "{other} points to the same {block}, so it sees that too.",
                other,
                block = array.map_or("", |id| noun(machine, id))
            )
        });
        let released = boxed_target(machine, old)
            .filter(|&id| !machine.store.is_live(id) && machine.store[id].fate != Fate::Freed);
        let released =
            released.map(|_| say!("Nothing points to the old one now, so its space is free."));
        change.then(seen.or(released).unwrap_or_default())
    }

    pub(super) fn copy_back(&self, parameter: u32, assignment: Option<Assignment>) -> Prose {
        let slot = Slot { record: self.machine.current(), index: parameter };
        let parameter =
            Prose::code(self.machine.cell_name(slot)).about(self.cell(slot)).in_tone(Tone::Here);
        match assignment {
            Some(assignment) => say!("The parameter {parameter} is copied back.", parameter)
                .then(self.assignment(assignment)),
            None => say!(
                "The argument for {parameter} was no variable, so nothing is copied back.",
                parameter
            ),
        }
    }
}
