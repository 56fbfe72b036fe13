//! One step as a sentence that a lecturer could read aloud, with a reference to all that it names.

mod calls;
mod cases;
mod cells;
mod memory;
mod names;
mod unwinding;

use std::cell::RefCell;

pub use memory::leak;

use super::diagram::SUMMARY;
use super::display;
use super::heap::{block_key, is_one_piece, origin};
use crate::frames::code::{Op, Pending, ShapeKind};
use crate::frames::machine::{
    Event, Exit, Fault, Location, Machine, Object, Record, RecordId, RecordKind, Slot, Value,
};
use crate::frames::settings::{Access, Scope};
use crate::frames::term::{Binary, Name, Primitive, Term, TermId};
use crate::scene::{Key, PanelId, Prose, Reference, Tone, say};
use crate::source::{Source, counted, grouped, shortened};

const MOST_BINDINGS: usize = 4;

/// With the records and blocks that it names. `operation` is what the step applied, and `produced`
/// the position of the temporary that it made. There is no event before the first step.
pub fn tell(
    machine: &Machine,
    source: &Source,
    event: Option<Event>,
    operation: &str,
    produced: Option<usize>,
) -> (Prose, Vec<Object>) {
    let teller = Teller { machine, source, produced, named: RefCell::default() };
    let sentence = event.map_or_else(
        || teller.opening(),
        |event| teller.sentence(event, operation).then(teller.display(event)),
    );
    (sentence, teller.named.into_inner())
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
    named: RefCell<Vec<Object>>,
}

impl Teller<'_> {
    fn opening(&self) -> Prose {
        match self.scope() {
            _ if self.machine.phrase().is_some() => say!(
                "This phrase has not started yet. Those before it have run, and their names are in the top level."
            ),
            Scope::Static => say!(
                "Nothing has run yet. Scope is static: a function sees the names of the place where it was written."
            ),
            Scope::Dynamic => say!(
                "Nothing has run yet. Scope is dynamic: a function sees the names of the place where it is called."
            ),
        }
    }

    fn sentence(&self, event: Event, operation: &str) -> Prose {
        let machine = self.machine;
        match event {
            Event::LookedUp { name, found } if self.seeks_target() => {
                say!("To assign, first find the cell.").then(self.look_up(name, found))
            }
            Event::LookedUp { name, found } => self.look_up(name, found),
            Event::Forced { name, found, is_kept } => self.forced(name, found, is_kept),
            Event::Computed => {
                self.construction(operation).unwrap_or_else(|| self.computation(operation))
            }
            Event::Read(cell) if !machine.store.is_live(cell.object) => self.computation(operation),
            Event::Read(cell) => self.reading(cell),
            Event::Selected(cell) => self.selection(cell),
            Event::Branched { condition } => self.branch(condition),
            Event::Shortcut { operator, decided } => self.shortcut(operator, decided),
            Event::Matched { subject, first, case } => self.matched(subject, first, case),
            Event::Guarded { popped } => self.guarded(popped),
            Event::Round { has_begun } => self.round(has_begun),
            Event::Replacing { old, .. } if machine.code().features().has_tail_calls => {
                self.tail_call_at_once(operation, old)
            }
            Event::Wrote if machine.code().features().has_data_types => self.printed(operation),
            Event::Raised if machine.code().features().raises_faults => {
                self.raise_in_ocaml(operation)
            }
            Event::Halted(value) if machine.phrase().is_some() => say!(
                "The phrase ends with the value {value}.",
                value = Prose::code(shortened(&machine.toplevel_within(value, 480), 120))
                    .about(Reference::Cell(SUMMARY, 0))
            ),
            Event::Failed(fault @ Fault::Uncaught(_)) if machine.phrase().is_some() => say!(
                "No handler is left, so the phrase fails in {place}. OCaml says `{message}`",
                place = self.place(machine.current()).in_tone(Tone::Contrast),
                message = shortened(&machine.explain(fault).message, 120)
            ),
            Event::Freed(id) => self.freed(id, operation),
            Event::Wrote
                if !self.machine.output.tail(1).ends_with('\n')
                    || !matches!(self.last_op(), Some(Op::Primitive(Primitive::Write, _))) =>
            {
                self.printed(operation)
            }
            Event::Closed => self.closure(),
            Event::Entered => self.block(),
            Event::Declared { first } => self.declaration(first),
            Event::Assigned(assignment) => self.assignment(assignment),
            Event::CopiedBack { parameter, assignment } => self.copy_back(parameter, assignment),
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
            Event::Called { was_passed } => self.call(operation, was_passed),
            Event::Replacing { old, phase } => self.tail_call(operation, old, phase),
            Event::Waits => self.partial_call(operation),
            Event::Recalled => say!(
                "{call} is {table}: its value is {result}, and no record is pushed.",
                call = self.in_source(operation),
                table = say!("in the memo table").about(Reference::Panel(PanelId::Memo)),
                result = self.result()
            ),
            Event::Popped { id, record, exit } => {
                let kept = machine.store.holds(id, record.number).then_some(id);
                match exit {
                    Exit::Finished => self.finish(&record).then(self.pop(&record, kept)),
                    Exit::Updated(cell) => self.update(&record, cell).then(self.pop(&record, kept)),
                    Exit::Exception => self.passing_through(&record).then(self.pop(&record, kept)),
                    Exit::Jump { label, is_there } => self
                        .jumping_out(&record)
                        .then(self.pop(&record, kept))
                        .then(self.arrival(label, is_there)),
                }
            }
            Event::Raised => self.raise(),
            Event::Caught => self.catch(),
            Event::Jumped { label, is_there } => self.jump(label, is_there),
            Event::Halted(Value::Unit) if machine.code().features().has_statements => self.ending(),
            Event::Halted(value) => say!(
                "The program ends with the value {value}.",
                value = Prose::code(shortened(&machine.toplevel(value), 120))
                    .about(Reference::Cell(SUMMARY, 0))
            ),
            Event::Failed(fault @ Fault::Freed(id)) => say!(
                "The run fails in {place}: {cause}. It was freed on {line}.",
                place = self.place(machine.current()).in_tone(Tone::Contrast),
                cause = Prose::new(machine.explain(fault).message),
                line = Prose::new(origin(machine, self.source, id))
                    .about(
                        machine
                            .code()
                            .span_of_instruction(machine.store[id].origin)
                            .map(Reference::Source)
                    )
                    .in_tone(Tone::There)
            ),
            Event::Failed(fault) => say!(
                "The run fails in {place}: {cause}.",
                place = self.place(machine.current()).in_tone(Tone::Contrast),
                cause = Prose::new(machine.explain(fault).message)
            ),
        }
    }

    fn shortcut(&self, operator: Binary, decided: bool) -> Prose {
        let left = self.outcome(&(decided == (operator == Binary::OrElse)).to_string());
        let operator = operator.symbol(self.machine.code().features().notation);
        let right = say!("the right side").about(self.part_in_source(1)).in_tone(Tone::There);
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

    fn last_op(&self) -> Option<Op> {
        Some(self.machine.code().ops[self.machine.last_address()? as usize])
    }

    /// What a step that has pushed or popped a record has done to the display.
    fn display(&self, event: Event) -> Prose {
        let panel = |words: Prose| words.about(Reference::Panel(PanelId::Display));
        let saved = || display::saved(self.machine, self.machine.current());
        match (matches!(event, Event::Called { .. } | Event::Entered | Event::Caught), event) {
            _ if self.machine.code().settings.access != Access::Display => Prose::default(),
            (true, _) if let Some((level, _)) = saved() => say!(
                "It saves {entry} and takes its place.",
                entry = panel(say!("`d[{level}]`", level = level as u64))
            ),
            (_, Event::Popped { record, .. }) if record.kind != RecordKind::Thunk => say!(
                "{display} gets back the entry that it had saved.",
                display = panel(say!("The display"))
            ),
            _ => Prose::default(),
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
        self.produced.map(|index| self.machine.stack().values()[index])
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

    fn printed(&self, operation: &str) -> Prose {
        let operation = if self.machine.code().features().has_statements {
            self.first_word().unwrap_or(operation)
        } else {
            operation
        };
        let output = self.machine.output.tail(400);
        let line = output.lines().last().filter(|line| !line.trim().is_empty());
        let statement = self.in_source(&self.written().unwrap_or_else(|| operation.to_owned()));
        match line
            .map(|line| Prose::code(shortened(line, 60)).about(Reference::Panel(PanelId::Output)))
        {
            Some(line) => say!(
                "{statement} prints, and the last line of the output is now {line}.",
                statement,
                line
            ),
            None => say!("{statement} prints nothing that can be seen.", statement),
        }
    }

    /// Of what the step carried out, as the program has it.
    fn first_word(&self) -> Option<&str> {
        let span = self.machine.code().span_of_instruction(self.machine.last_address()?)?;
        self.source.text().get(span.range())?.split(['(', ' ', '<']).next()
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
            Pending::Block(_) | Pending::Guard(_) | Pending::Result | Pending::Argument(_) => None,
        }
    }

    /// One of the children of [`Self::term`].
    fn part_in_source(&self, position: usize) -> Option<Reference> {
        let code = self.machine.code();
        let child = *code.terms()[self.term()?].children().get(position)?;
        code.shown_span_of_term(child, self.machine.last_address()?).map(Reference::Source)
    }

    /// Notes that a record or a block is named, so that it is drawn.
    fn key(&self, object: impl Into<Object>) -> Key {
        let object = object.into();
        self.named.borrow_mut().push(object);
        match object {
            Object::Record(id) => Key(self.machine.store[id].number),
            Object::Block(id) => block_key(self.machine, id),
        }
    }

    fn cell(&self, location: impl Into<Location>) -> Reference {
        let location = location.into();
        match location.object.block().is_some_and(|id| is_one_piece(self.machine, id)) {
            true => Reference::Node(self.key(location.object)),
            false => Reference::Cell(self.key(location.object), location.index),
        }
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

    /// Of the current record.
    fn bindings(&self, slots: std::ops::Range<usize>) -> Prose {
        let record = self.machine.current();
        let mut items: Vec<_> = slots
            .clone()
            .take(MOST_BINDINGS)
            .map(|index| self.binding(Slot { record, index: index as u32 }))
            .collect();
        match slots.len() {
            0 if self.machine.code().features().has_statements => items.push(say!("no parameters")),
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
                if terms[*otherwise] == Term::Sequence(Vec::new())
                    || (terms.features.has_data_types && terms.span(*otherwise).len() == 0) =>
            {
                return say!(
                    "{condition} is {value}, so skip {branch}.",
                    condition,
                    value,
                    branch = part(say!("the branch"), 1)
                );
            }
            (_, true) if self.machine.code().features().writes_braces() => {
                part(say!("the first branch"), 1)
            }
            (_, false) if self.machine.code().features().writes_braces() => {
                part(say!("the second branch"), 2)
            }
            (_, true) => part(say!("the `then` branch"), 1),
            (_, false) => part(say!("the `else` branch"), 2),
        };
        say!("{condition} is {value}, so take {branch}.", condition, value, branch)
    }

    fn closure(&self) -> Prose {
        let Some(closure) = self.value() else { return Prose::default() };
        let made = Reference::Outcome(Key(self.current().number));
        let name =
            closure.function().and_then(|function| self.machine.code().routine(function).name);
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
        match matches!(
            self.machine.code().shape(self.machine.store[environment.record].shape).kind,
            ShapeKind::RecFun(_)
        ) {
            true => say!(
                "`RecFun` makes {closure} with {arrow} to {place}, which is new and holds {itself} itself.",
                closure,
                arrow,
                place,
                itself = self.binding(Slot { record: environment.record, index: 0 })
            ),
            false => say!(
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
