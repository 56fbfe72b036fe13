//! Sentences on calls and returns.

use super::Teller;
use crate::frames::code::ShapeKind;
use crate::frames::machine::{Location, Phase, Record, RecordId, Value};
use crate::frames::settings::{Access, Scope};
use crate::scene::{Key, PanelId, Prose, Reference, Tone, say};
use crate::source::{continues_name, shortened};
use crate::views::stack::card;

/// A record that may be gone from the store, though not from the picture.
fn leaving(number: u64) -> Prose {
    say!("record #{number}", number).about(Reference::Node(Key(number))).in_tone(Tone::There)
}

impl Teller<'_> {
    fn parameters(&self) -> Prose {
        self.bindings(self.machine.code().parameters(self.current().shape))
    }

    pub(super) fn call(&self, call: &str, was_passed: bool) -> Prose {
        let (record, code) = (self.current(), self.machine.code());
        let (new, parameters) = (self.place(self.machine.current()), self.parameters());
        let pushing = match self
            .written()
            .filter(|written| written.replace(' ', "") != call.replace(' ', ""))
        {
            Some(written) => say!(
                "The call {code}, which is {call}, pushes {new} with {parameters}.",
                code = self.in_source(&written),
                call = self.outcome(call),
                new,
                parameters
            ),
            None => say!(
                "The call {call} pushes {new} with {parameters}.",
                call = self.in_source(call),
                new,
                parameters
            ),
        };
        let waiting = if record.leftover_arguments > 0 {
            say!("The other arguments wait for its result.")
        } else {
            Prose::default()
        };
        let outer = || record.outer_record().map(|outer| self.place(outer)).unwrap_or_default();
        let link = say!("Its {kind} link", kind = code.link_name()).about(Reference::Links);
        let linking = match self.scope() {
            _ if code.settings.access == Access::Table && record.declared == 0 => Prose::default(),
            _ if code.settings.access == Access::Table => say!(
                "{table} now points to those.",
                table = say!("The central table").about(Reference::Panel(PanelId::CentralTable))
            ),
            // That of nearly every function of OCaml goes to the top level, which is no news.
            _ if !code.phrases.is_empty()
                && record.outer_record().is_some_and(|id| self.machine.store[id].number == 0) =>
            {
                Prose::default()
            }
            _ if was_passed => say!(
                "{link} goes to {outer}: a function that was passed runs {rule}.",
                link,
                outer = outer(),
                rule = code.settings.runs_at().words()
            ),
            Scope::Static
                if (!code.features().has_statements && code.phrases.is_empty())
                    || code.routine(record.shape).name.is_none() =>
            {
                say!(
                    "{link} goes to {outer}, where the function's closure was made.",
                    link,
                    outer = outer()
                )
            }
            Scope::Static => say!(
                "{link} goes to {outer}, where the function was declared.",
                link,
                outer = outer()
            ),
            Scope::Dynamic => say!("{link} goes to its caller, {outer}.", link, outer = outer()),
        };
        pushing.then(waiting).then(linking)
    }

    pub(super) fn partial_call(&self, call: &str) -> Prose {
        let result = Prose::code(call).about(self.temporary());
        match self.lifted_function() {
            Some(function) => say!(
                "{function} was lifted, so it is given its outer names first: {result} is a function that waits for the other arguments.",
                function,
                result
            ),
            None => say!(
                "{call} has too few arguments: it gives {function} that waits for the rest.",
                call = self.in_source(call),
                function = say!("a function").about(self.temporary())
            ),
        }
    }

    /// Where the source only names a function, and lifting has made a call of that.
    pub(super) fn lifted_function(&self) -> Option<Prose> {
        let written = self.written().filter(|_| self.machine.code().settings.lift)?;
        written.chars().all(continues_name).then(|| self.in_source(&written))
    }

    pub(super) fn tail_call(&self, call: &str, old: u64, phase: Option<Phase>) -> Prose {
        let (new, old) = (self.place(self.machine.current()), leaving(old));
        match phase {
            Some(Phase::Evaluated) => say!(
                "Tail call, 1 of 4: {call} is all that {record} has left to do, and the arguments are in its temporaries.",
                call = self.in_source(call),
                record = new
            ),
            Some(Phase::Created) => {
                say!(
                    "Tail call, 2 of 4: {new} is made, with the dynamic link and the return point of {old}.",
                    new,
                    old
                )
            }
            Some(Phase::Transmitted) => say!(
                "Tail call, 3 of 4: the arguments move from {old} to {new}, which now has {parameters}.",
                old,
                new,
                parameters = self.parameters()
            ),
            None => {
                say!("Tail call, 4 of 4: {old} is removed, and {new} takes its place.", old, new)
            }
        }
    }

    pub(super) fn tail_call_at_once(&self, call: &str, old: u64) -> Prose {
        say!(
            "{call} is the last thing that {old} had to do. So {new}, with {parameters}, takes its place: a tail call does not grow the stack.",
            call = self.in_source(&self.written().unwrap_or_else(|| call.to_owned())),
            old = leaving(old),
            new = self.place(self.machine.current()),
            parameters = self.parameters()
        )
    }

    /// `None` for a block or a procedure of Block that gives nothing.
    fn returned(&self) -> Option<Prose> {
        let (machine, code) = (self.machine, self.machine.code());
        let (value, features) = (self.value()?, code.features());
        let words = match (value.function(), value.reference()) {
            (Some(function), _)
                if features.writes_braces()
                    || (features.has_data_types && code.routine(function).name.is_some()) =>
            {
                say!("the function `{name}`", name = code.function_name(function))
            }
            (Some(_), _) => say!("the function `{code}`", code = machine.in_full(value, 30)),
            (_, Some(cell)) => say!("the cell of `{name}`", name = machine.cell_name(cell)),
            _ if value == Value::Unit && features.has_statements => return None,
            _ => Prose::code(machine.brief(value)),
        };
        Some(words.about(self.temporary()))
    }

    /// For an argument that was passed by need.
    pub(super) fn update(&self, record: &Record, cell: Location) -> Prose {
        say!(
            "The argument `{code}` gives {value}, which takes its place in {name}: it will not be evaluated again.",
            code = self.machine.code().thunk_text(record.shape, 30),
            value = Prose::code(self.machine.brief(self.machine.store.read(cell)))
                .about(self.temporary()),
            name = Prose::code(self.machine.cell_name(cell)).about(self.cell(cell))
        )
    }

    /// For a record whose work is done.
    pub(super) fn finish(&self, record: &Record) -> Prose {
        let (machine, code) = (self.machine, self.machine.code());
        let (shape, caller) = (code.shape(record.shape), self.place(machine.current()));
        let names = shortened(&code.terms().spellings(&shape.names, ", "), 30);
        match (&shape.kind, self.returned()) {
            (ShapeKind::Function(_), Some(value)) => {
                say!(
                    "`{function}` returns {value} to {caller}.",
                    function = self.callee(record),
                    value,
                    caller
                )
            }
            (ShapeKind::Function(_), None) => {
                say!("`{function}` returns to {caller}.", function = self.callee(record), caller)
            }
            (ShapeKind::Thunk(_), value) => say!(
                "The argument `{code}` gives {value} to {caller}.",
                code = code.thunk_text(record.shape, 30),
                value = value.unwrap_or_else(|| say!("nothing")),
                caller
            ),
            (ShapeKind::Round, _) => say!("This round of the loop is over."),
            (ShapeKind::Case, Some(value)) => {
                say!("The case gives {value} to {caller}.", value, caller)
            }
            (ShapeKind::Handler, Some(value)) if code.features().raises_faults => {
                say!("The handler gives {value} to {caller}.", value, caller)
            }
            (_, Some(value)) if code.features().has_data_types => say!(
                "The `let` of `{names}` ends, and gives {value} to {caller}.",
                names,
                value,
                caller
            ),
            (_, Some(value)) => say!(
                "The block of `{names}` ends, and gives {value} to {caller}.",
                names,
                value,
                caller
            ),
            (_, None) if code.shape(record.shape).kind == ShapeKind::Handler => {
                say!("The handler ends.")
            }
            (_, None) => say!("The block of `{names}` ends.", names),
        }
    }

    /// `kept` is the record, if something still points to it.
    pub(super) fn pop(&self, record: &Record, kept: Option<RecordId>) -> Prose {
        let (machine, code) = (self.machine, self.machine.code());
        let popped = say!("Record #{number}", number = record.number)
            .about(Reference::Node(Key(record.number)))
            .in_tone(Tone::There);
        let Some(id) = kept else {
            return match code.settings.access == Access::Table && record.declared > 0 {
                true => say!(
                    "{popped} is popped, and {table} gets its old bindings back.",
                    popped,
                    table =
                        say!("the central table").about(Reference::Panel(PanelId::CentralTable))
                ),
                false => say!("{popped} is popped.", popped),
            };
        };
        self.key(id);
        let leads_to_it =
            self.value().is_some_and(|value| card::environments(machine, value).contains(&id));
        let holder = if leads_to_it {
            if self.value().is_some_and(|value| machine.is_function(value)) {
                say!("that function")
            } else {
                say!("that value")
            }
            .about(self.temporary())
        } else {
            say!("something")
        };
        match machine.store[id].is_dangling() {
            true => say!(
                "{popped} is popped, although {holder} still points to it: that link now dangles.",
                popped,
                holder
            ),
            false => say!(
                "{popped} is popped but retained, because {holder} still points to it.",
                popped,
                holder
            ),
        }
    }
}
