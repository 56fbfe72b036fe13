//! Sentences on exceptions and jumps.

use super::Teller;
use crate::frames::code::{LabelId, Op, ShapeKind};
use crate::frames::machine::{Goal, Record};
use crate::frames::term::{Catches, JumpKeyword, Term};
use crate::scene::{Prose, Reference, Tone, say};
use crate::source::{grouped, shortened};

impl Teller<'_> {
    /// Whether a record is that of a `finally` which an exception has reached.
    fn is_finally(&self, record: &Record) -> bool {
        self.machine.code().handlers.iter().any(|own| {
            own.landing.address == record.return_point && own.catches == Catches::Finally
        })
    }

    pub(super) fn raise(&self) -> Prose {
        if self.is_finally(self.current()) && self.written().is_none_or(|own| !own.contains(' ')) {
            return say!(
                "The `finally` has run, so the search for a handler of {value} goes on from {here}.",
                value = self.result(),
                here = self.place(self.machine.current())
            );
        }
        say!(
            "{statement} throws the exception {value}. The search for a handler starts in {here}, and follows the dynamic links.",
            statement = self.in_source(&self.written().unwrap_or_else(|| "throw".to_owned())),
            value = self.result(),
            here = self.place(self.machine.current())
        )
    }

    pub(super) fn raise_in_ocaml(&self, operation: &str) -> Prose {
        let op =
            self.machine.last_address().map(|address| self.machine.code().ops[address as usize]);
        let cause = match self.written() {
            _ if matches!(op, Some(Op::Call(_))) => say!(
                "{calls} calls are waiting, and the stack has no room for {call}. That",
                calls = grouped(self.machine.stack().calls()),
                call = self.in_source(operation)
            ),
            _ if op != Some(Op::Raise) => self.in_source(operation),
            Some(written) => self.in_source(&written),
            None => say!("This code")
                .about(self.in_source("…").mentions().next().map(|own| own.reference.clone())),
        };
        say!(
            "{cause} raises {value}. The search for a handler starts in {here}, and follows the dynamic links.",
            cause,
            value = self.result(),
            here = self.place(self.machine.current())
        )
    }

    /// What a record was for.
    fn activity(&self, record: &Record) -> Prose {
        let code = self.machine.code();
        match code.shape(record.shape).kind {
            ShapeKind::Function(_) => {
                say!("The call of `{function}`", function = self.callee(record))
            }
            ShapeKind::Thunk(_) => {
                say!("The argument `{code}`", code = code.thunk_text(record.shape, 30))
            }
            ShapeKind::Handler if self.is_finally(record) => say!("The `finally`"),
            ShapeKind::Handler => say!("The handler's own block"),
            ShapeKind::TopLevel
            | ShapeKind::Block
            | ShapeKind::Recursive(_)
            | ShapeKind::RecFun(_)
            | ShapeKind::Braces
            | ShapeKind::Case
            | ShapeKind::Round => say!("The block"),
        }
    }

    pub(super) fn passing_through(&self, record: &Record) -> Prose {
        say!(
            "{activity} has no handler for it, so the exception {value} goes on to {caller}.",
            activity = self.activity(record),
            value = self.result(),
            caller = self.place(self.machine.current())
        )
    }

    pub(super) fn catch(&self) -> Prose {
        let (machine, record) = (self.machine, self.current());
        // The handler may be in the library, where the step that it takes over from is too.
        let span = machine
            .last_address()
            .and_then(|address| machine.code().span_of_instruction(address))
            .and(machine.code().span_of_shape(record.shape));
        if self.is_finally(record) {
            let finally =
                say!("a `finally`").about(span.map(Reference::Source)).in_tone(Tone::There);
            return say!(
                "The exception has reached {finally}, which runs before the search goes on. Meanwhile {new} keeps {bindings}.",
                finally,
                new = self.place(machine.current()),
                bindings = self.bindings(0..1)
            );
        }
        let handler =
            say!("a handler for it").about(span.map(Reference::Source)).in_tone(Tone::There);
        say!(
            "The exception has reached {owner}, which has {handler}. That catches it, and {new} is pushed with {bindings}.",
            owner = record.caller.map(|caller| self.place(caller)).unwrap_or_default(),
            handler,
            new = self.place(machine.current()),
            bindings = self.bindings(0..1)
        )
    }

    fn destination(&self, label: LabelId) -> Prose {
        let terms = self.machine.code().terms();
        let Term::Label(jump) = terms[self.machine.code().labels[label.0 as usize].term] else {
            return Prose::default();
        };
        match jump.keyword {
            JumpKeyword::Goto => say!("at the label `{name}`", name = self.spelling(jump.label)),
            JumpKeyword::Case => say!(
                "at `{case}`",
                case = shortened(
                    self.source
                        .slice(terms.span(self.machine.code().labels[label.0 as usize].term))
                        .trim_end_matches(':'),
                    30
                )
            ),
            JumpKeyword::Switch => say!("after the `switch`"),
            JumpKeyword::Try => say!("after the `try`"),
            JumpKeyword::Finally => say!("with the `finally`, which must run first"),
            JumpKeyword::Break => say!("after the loop"),
            JumpKeyword::Continue => say!("with the loop's next round"),
        }
    }

    pub(super) fn jump(&self, label: LabelId, is_there: bool) -> Prose {
        let (statement, destination) = (
            self.in_source(&self.written().unwrap_or_else(|| "goto".to_owned())),
            self.destination(label),
        );
        match self.machine.unwinding().map(|own| own.goal).filter(|_| !is_there) {
            Some(Goal::Label(_, home)) => say!(
                "{statement} is to go on {destination}, in {home}. The records in between must be popped first.",
                statement,
                destination,
                home = self.place(home)
            ),
            Some(Goal::Handler(_)) | None => say!(
                "{statement} jumps: the program goes on {destination}.",
                statement,
                destination
            ),
        }
    }

    pub(super) fn jumping_out(&self, record: &Record) -> Prose {
        say!("{activity} is left by the jump.", activity = self.activity(record))
    }

    pub(super) fn arrival(&self, label: LabelId, is_there: bool) -> Prose {
        if is_there {
            say!("The program goes on {destination}.", destination = self.destination(label))
        } else {
            Prose::default()
        }
    }
}
