//! One step as a sentence that a lecturer could read aloud, with a reference to all that it names.

mod calls;
mod names;

use std::cell::RefCell;

use super::card::drawn_cell;
use super::change::Event;
use super::diagram::SUMMARY;
use crate::frames::code::{Pending, ShapeKind};
use crate::frames::core::{Binary, Name, Term, TermId};
use crate::frames::machine::{HeapItem, Machine, Place, Record, RecordId, Slot, Value};
use crate::frames::settings::Scope;
use crate::scene::{Key, PanelId, Prose, Reference, Tone, say};
use crate::source::{Source, counted, grouped, shortened};

const MOST_BINDINGS: usize = 4;

/// With the records that it names. `produced` is the position of the temporary that the step made.
pub fn tell(
    machine: &Machine,
    source: &Source,
    event: &Event,
    produced: Option<usize>,
) -> (Prose, Vec<RecordId>) {
    let teller = Teller { machine, source, produced, named: RefCell::default() };
    (teller.sentence(event), teller.named.into_inner())
}

/// What to add when a step has released records, of which those with `numbers` were on show.
pub fn release(count: u64, numbers: &[u64]) -> Prose {
    match (count, numbers) {
        (0, _) => Prose::default(),
        (1, &[number]) => say!(
            "Nothing needs {record} any more, so it is released.",
            record = say!("the retained record #{number}", number)
                .about(Reference::Node(Key(number)))
                .in_tone(Tone::Contrast)
        ),
        (count, _) => say!("That releases {records}.", records = counted(count, "retained record")),
    }
}

struct Teller<'a> {
    machine: &'a Machine,
    source: &'a Source,
    produced: Option<usize>,
    named: RefCell<Vec<RecordId>>,
}

impl Teller<'_> {
    fn sentence(&self, event: &Event) -> Prose {
        let (machine, result) = (self.machine, self.result());
        match event {
            Event::Start if machine.last_address().is_some() => say!(
                "The argument for {parameter} was no variable, so nothing is copied back.",
                parameter = self.copied_parameter()
            ),
            Event::Start if self.scope() == Scope::Static => say!(
                "Nothing has run yet. Scope is static: a function sees the names of the place where it was written."
            ),
            Event::Start => say!(
                "Nothing has run yet. Scope is dynamic: a function sees the names of the place where it is called."
            ),
            Event::LookedUp { name, found } if self.seeks_target() => {
                say!("To assign, first find the cell.").then(self.look_up(*name, *found))
            }
            Event::LookedUp { name, found } => self.look_up(*name, *found),
            Event::Forced { name, found } => self.forced(*name, *found),
            Event::Computed { operation } if *operation == result.plain() => {
                say!("Make the collection {result}.", result)
            }
            Event::Computed { operation } => self.computation(operation),
            Event::Selected => say!("Find the cell of {result}.", result),
            Event::Branched { condition } => self.branch(*condition),
            Event::Shortcut { operator, decided } => {
                let left = self.outcome(&(*decided == (*operator == Binary::OrElse)).to_string());
                let operator = operator.symbol(machine.code().terms().dialect);
                let right =
                    say!("the right side").about(self.part_in_source(1)).in_tone(Tone::There);
                match decided {
                    true => say!(
                        "The left side of `{operator}` is {left}, so {right} is skipped.",
                        operator,
                        left,
                        right
                    ),
                    false => say!(
                        "The left side of `{operator}` is {left}, so {right} decides.",
                        operator,
                        left,
                        right
                    ),
                }
            }
            Event::Closed => self.closure(),
            Event::Entered { hidden } => self.block(*hidden),
            Event::Declared { first, hidden } => self.declaration(*first, *hidden),
            Event::Assigned { slot, name, old, new, copied_from } => {
                let change = self.assignment(*slot, name, old, new);
                let copying = |_| {
                    say!(
                        "The parameter {parameter} is copied back.",
                        parameter = self.copied_parameter()
                    )
                };
                copied_from.as_ref().map(copying).unwrap_or_default().then(change)
            }
            Event::Wrote => {
                let output = machine.output.tail(400);
                let line = Prose::code(shortened(output.lines().last().unwrap_or_default(), 80));
                say!(
                    "{statement} prints {line} in the output.",
                    statement =
                        self.in_source(&self.written().unwrap_or_else(|| "write".to_owned())),
                    line = line.about(Reference::Panel(PanelId::Output))
                )
            }
            Event::Called { call, was_passed } => self.call(call, *was_passed),
            Event::Replacing { call, old, phase } => self.tail_call(call, *old, *phase),
            Event::Waits { call } => self.partial_call(call),
            Event::Recalled { call } => say!(
                "{call} is {table}: its value is {result}, and no record is pushed.",
                call = self.in_source(call),
                table = say!("in the memo table").about(Reference::Panel(PanelId::Memo)),
                result
            ),
            Event::Popped { id, record, retained } => self.pop(record, retained.then_some(*id)),
            Event::Halted(Value::Unit) if machine.code().is_block() => self.ending(),
            Event::Halted(value) => say!(
                "The program ends with the value {value}.",
                value = Prose::code(shortened(&machine.toplevel(*value), 120))
                    .about(Reference::Cell(SUMMARY, 0))
            ),
            Event::Failed { message, .. } => {
                say!(
                    "The run fails in {place}: {cause}.",
                    place = self.place(machine.current()).in_tone(Tone::Contrast),
                    cause = Prose::new(message)
                )
            }
        }
    }

    fn scope(&self) -> Scope {
        self.machine.code().settings.scope
    }

    fn spelling(&self, name: Name) -> String {
        shortened(self.machine.code().terms().spelling(name), 30)
    }

    fn current(&self) -> &Record {
        &self.machine.store[self.machine.current()]
    }

    fn callee(&self, record: &Record) -> String {
        self.machine.code().called_as(record.shape, record.return_point)
    }

    fn temporary(&self) -> Option<Reference> {
        self.produced.map(Reference::Temporary)
    }

    fn value(&self) -> Option<Value> {
        self.produced.map(|index| self.machine.stack.temporaries()[index])
    }

    fn result(&self) -> Prose {
        Prose::code(self.value().map(|value| self.machine.brief(value)).unwrap_or_default())
            .about(self.temporary())
    }

    /// Code that the current record shows as just worked out.
    fn outcome(&self, code: &str) -> Prose {
        Prose::code(code).about(Reference::Outcome(Key(self.current().number)))
    }

    /// Code that stands for what the step carried out in the source.
    fn in_source(&self, code: &str) -> Prose {
        let span =
            self.machine.last_address().and_then(|address| self.machine.code().shown_span(address));
        Prose::code(code).about(span.map(Reference::Source))
    }

    /// What the step carried out, as the program has it, if that is short.
    fn written(&self) -> Option<String> {
        const LONGEST: usize = 36;
        let span = self.machine.code().span_of_instruction(self.machine.last_address()?)?;
        let text = self.source.text().get(span.range()).filter(|text| text.len() <= 4 * LONGEST)?;
        Some(text.split_whitespace().collect::<Vec<_>>().join(" "))
            .filter(|text| text.chars().count() <= LONGEST)
    }

    fn computation(&self, computed: &str) -> Prose {
        let (operation, result) = (self.outcome(computed), self.result());
        match self.written().filter(|written| written.replace(' ', "") != computed.replace(' ', ""))
        {
            Some(written) => say!(
                "Compute {code}: that is {operation}, which gives {result}.",
                code = self.in_source(&written),
                operation,
                result
            ),
            None => say!("Compute {operation}, which gives {result}.", operation, result),
        }
    }

    /// The term that the last step belongs to.
    fn term(&self) -> Option<TermId> {
        let code = self.machine.code();
        match code.context(code.site(self.machine.last_address()?).context).pending {
            Pending::Term(id) => Some(id),
            _ => None,
        }
    }

    /// One of the children of [`Self::term`].
    fn part_in_source(&self, position: usize) -> Option<Reference> {
        let code = self.machine.code();
        let child = *code.terms()[self.term()?].children().get(position)?;
        code.shown_span_of_term(child, self.machine.last_address()?).map(Reference::Source)
    }

    /// Notes that a record is named, so that it gets a card.
    fn key(&self, id: RecordId) -> Key {
        self.named.borrow_mut().push(id);
        Key(self.machine.store[id].number)
    }

    fn cell(&self, slot: Slot) -> Reference {
        Reference::Cell(self.key(slot.record), slot.index)
    }

    fn place(&self, id: RecordId) -> Prose {
        let (record, number) = (&self.machine.store[id], self.machine.store[id].number);
        let words = match number {
            0 => say!("the top level"),
            _ if record.is_retained() => say!("the retained record #{number}", number),
            _ if record.is_dangling() => say!("the popped record #{number}", number),
            _ => say!("record #{number}", number),
        };
        let tone = if id == self.machine.current() { Tone::Here } else { Tone::There };
        words.about(Reference::Node(self.key(id))).in_tone(tone)
    }

    fn binding(&self, slot: Slot) -> Prose {
        let (machine, value) = (self.machine, self.machine.store.read(slot));
        let own = machine.code().shape(machine.store[slot.record].shape).names[slot.index as usize];
        let name = self.spelling(own);
        let words = match value {
            Value::Closure { function, .. } => match machine.code().routine(function).name {
                Some(declared) if declared == own => say!("the function `{name}`", name),
                Some(declared) => {
                    say!("`{name} = {function}`", name, function = self.spelling(declared))
                }
                None => say!("`{name} = {function}`", name, function = machine.in_full(value, 30)),
            },
            Value::Reference(cell)
                if machine.store[cell.record].is_heap() && machine.cell_name(cell) == name =>
            {
                let store = say!("in the store").about(Reference::Panel(PanelId::Store));
                let binding = say!(
                    "`{name} = {value}`",
                    name,
                    value = machine.brief(machine.store.read(cell))
                );
                return say!(
                    "{binding} (shared, {store})",
                    binding = binding.about(self.cell(slot)),
                    store
                );
            }
            Value::Reference(cell) => {
                say!("`{name}` (a reference to `{cell}`)", name, cell = machine.cell_name(cell))
            }
            Value::Thunk { .. } => {
                say!("`{name}` (a name for `{code}`)", name, code = machine.brief(value))
            }
            _ => say!("`{name} = {value}`", name, value = machine.brief(value)),
        };
        words.about(self.cell(slot))
    }

    /// Of the current record.
    fn bindings(&self, slots: std::ops::Range<usize>) -> Prose {
        let record = self.machine.current();
        let mut items: Vec<_> = slots
            .clone()
            .take(MOST_BINDINGS)
            .map(|index| self.binding(Slot { record, index: index as u32 }))
            .collect();
        match slots.len() {
            0 if self.machine.code().is_block() => items.push(say!("no parameters")),
            0 => items.push(say!("no names")),
            1..=MOST_BINDINGS => {}
            count => {
                items.push(say!("{count} more", count = grouped((count - MOST_BINDINGS) as u64)))
            }
        }
        Prose::listed(items)
    }

    /// Whether the last step was on the left side of an assignment.
    fn seeks_target(&self) -> bool {
        let code = self.machine.code();
        let outer = self
            .machine
            .last_address()
            .and_then(|address| code.context(code.site(address).context).outer);
        outer.map(|outer| code.context(outer)).is_some_and(|outer| {
            outer.evaluated == 0 && matches!(outer.pending, Pending::Term(id) if matches!(code.terms()[id], Term::Assign { .. }))
        })
    }

    fn assignment(&self, slot: Slot, name: &str, old: &str, new: &str) -> Prose {
        let (store, drawn) = (&self.machine.store, drawn_cell(self.machine, slot));
        if store.is_live(slot.record)
            && matches!(store[slot.record].place, Place::Heap(HeapItem::Cell(_)))
        {
            let [name, old, new] = [name, old, new]
                .map(|code| Prose::code(code).about(Reference::Panel(PanelId::Store)));
            return say!(
                "{name}, a shared cell that lies in the store, changes from {old} to {new}.",
                name,
                old,
                new
            );
        }
        let reference = drawn.map(|cell| self.cell(cell));
        let [name, before, after] =
            [name, old, new].map(|code| Prose::code(code).about(reference.clone()));
        let cell = match drawn {
            Some(cell) => say!("{name} in {place}", name, place = self.place(cell.record)),
            None => name,
        };
        match old == new {
            true => say!("{cell} is set to {after} again.", cell, after),
            false => say!("{cell} changes from {before} to {after}.", cell, before, after),
        }
    }

    fn branch(&self, holds: bool) -> Prose {
        let terms = self.machine.code().terms();
        let (condition, value) =
            (say!("The condition").about(self.part_in_source(0)), self.outcome(&holds.to_string()));
        let part = |words: Prose, position| {
            words.about(self.part_in_source(position)).in_tone(Tone::There)
        };
        let branch = match (self.term().map(|id| &terms[id]), holds) {
            (Some(Term::While { .. }), true) => {
                return say!("{condition} is {value}, so the loop goes round.", condition, value);
            }
            (Some(Term::While { .. }), false) => {
                return say!("{condition} is {value}, so the loop ends.", condition, value);
            }
            (Some(Term::If { otherwise, .. }), false)
                if terms[*otherwise] == Term::Sequence(Vec::new()) =>
            {
                return say!(
                    "{condition} is {value}, so skip {branch}.",
                    condition,
                    value,
                    branch = part(say!("the branch"), 1)
                );
            }
            (_, true) if self.machine.code().is_block() => part(say!("the first branch"), 1),
            (_, false) if self.machine.code().is_block() => part(say!("the second branch"), 2),
            (_, true) => part(say!("the `then` branch"), 1),
            (_, false) => part(say!("the `else` branch"), 2),
        };
        say!("{condition} is {value}, so take {branch}.", condition, value, branch)
    }

    fn closure(&self) -> Prose {
        let Some(closure) = self.value() else { return Prose::default() };
        let made = Reference::Outcome(Key(self.current().number));
        let name = match closure {
            Value::Closure { function, .. } => self.machine.code().routine(function).name,
            _ => None,
        };
        let code = match name {
            Some(name) => say!("The function {name}", name = self.in_source(&self.spelling(name))),
            None => say!(
                "The function {code}",
                code = self.in_source(
                    &self.written().unwrap_or_else(|| self.machine.in_full(closure, 44))
                )
            ),
        };
        let Value::Closure { environment: Some(environment), .. } = closure else {
            let value = say!("a value").about(made);
            return say!(
                "{code} is {value}, its code alone: under dynamic scope it remembers no record.",
                code,
                value
            );
        };
        let (closure, place) = (say!("a closure").about(made), self.place(environment.record));
        let arrow = say!("an arrow").about(Reference::Links);
        match self.machine.code().shape(self.machine.store[environment.record].shape).kind {
            ShapeKind::RecFun(_) => say!(
                "`RecFun` makes {closure} with {arrow} to {place}, which is new and holds {itself} itself.",
                closure,
                arrow,
                place,
                itself = self.binding(Slot { record: environment.record, index: 0 })
            ),
            _ => say!(
                "{code} becomes {closure}: its code, and {arrow} to {place}, where it is written.",
                code,
                closure,
                arrow,
                place
            ),
        }
    }

    /// A short output is worth repeating, since it is the answer to most exercises.
    fn ending(&self) -> Prose {
        const LONGEST: usize = 48;
        let output = &self.machine.output;
        if !(1..=LONGEST).contains(&output.length()) || output.lines > MOST_BINDINGS as u64 {
            return say!("The program ends.");
        }
        let (text, line) = (output.tail(LONGEST), |(line, index)| {
            Prose::code(line).about(Reference::Cell(SUMMARY, index))
        });
        let lines = text
            .lines()
            .zip(0..)
            .map(line)
            .reduce(|first, next| say!("{first}, then {next}", first, next));
        say!("The program ends. It wrote {lines}.", lines = lines.unwrap_or_default())
    }
}
