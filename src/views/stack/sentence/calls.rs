//! Sentences on calls and returns.

use super::Teller;
use crate::frames::code::ShapeKind;
use crate::frames::machine::{Phase, Record, RecordId, Value};
use crate::frames::settings::{Access, Scope};
use crate::source::shortened;
use crate::views::stack::card;

impl Teller<'_> {
    fn parameters(&self) -> String {
        self.bindings(self.machine.code().parameters(self.current().shape))
    }

    pub(super) fn call(&self, call: &str, was_passed: bool) -> String {
        let (record, code) = (self.current(), self.machine.code());
        let outer = record.outer_record().map(|outer| self.place(outer)).unwrap_or_default();
        let link = match self.scope {
            _ if code.settings.access == Access::Table => {
                "The central table now points to those".to_owned()
            }
            _ if was_passed => format!(
                "It was passed as an argument, so it runs {}: in {outer}",
                code.settings.runs_at().words()
            ),
            Scope::Static => format!("Its static link copies the closure's arrow, to {outer}"),
            Scope::Dynamic => format!("Its {} link goes to its caller, {outer}", code.link_name()),
        };
        let rest = if record.leftover_arguments > 0 {
            "; the other arguments wait for its result"
        } else {
            ""
        };
        format!(
            "The call `{call}` pushes record #{} with {}{rest}. {link}.",
            record.number,
            self.parameters()
        )
    }

    pub(super) fn tail_call(&self, call: &str, old: u64, phase: Option<Phase>) -> String {
        let new = self.current().number;
        match phase {
            Some(Phase::Evaluated) => format!(
                "Tail call, 1 of 4: `{call}` is all that record #{old} has left to do, and the arguments are in its temporaries."
            ),
            Some(Phase::Created) => format!(
                "Tail call, 2 of 4: record #{new} is made, with the dynamic link and the return point of #{old}."
            ),
            Some(Phase::Transmitted) => format!(
                "Tail call, 3 of 4: the arguments move from #{old} to #{new}, which now has {}.",
                self.parameters()
            ),
            None => {
                format!("Tail call, 4 of 4: record #{old} is removed, and #{new} takes its place.")
            }
        }
    }

    /// `kept` is the record, if something still points to it.
    pub(super) fn pop(
        &self,
        record: &Record,
        kept: Option<RecordId>,
        result: Option<Value>,
    ) -> String {
        let (machine, code) = (self.machine, self.machine.code());
        let shape = code.shape(record.shape);
        let value = match result {
            Some(Value::Closure { function, .. }) if code.is_block() => {
                format!(" the function `{}`", code.function_name(function))
            }
            Some(closure @ Value::Closure { .. }) => {
                format!(" the function `{}`", machine.in_full(closure, 30))
            }
            Some(Value::Reference(slot)) => format!(" the cell of `{}`", machine.cell_name(slot)),
            Some(Value::Unit) | None if code.is_block() => String::new(),
            other => format!(" `{}`", other.map(|value| machine.brief(value)).unwrap_or_default()),
        };
        let ending = match shape.kind {
            ShapeKind::Function(_) => format!("`{}` returns{value}", self.callee(record)),
            ShapeKind::Thunk { .. } => {
                format!("The argument `{}` gives{value}", code.thunk_text(record.shape, 30))
            }
            _ => {
                let names = shortened(&code.terms().spellings(&shape.names, ", "), 30);
                format!(
                    "The block of `{names}` ends{}{value}",
                    if value.is_empty() { "" } else { " with" }
                )
            }
        };
        let leads_to_it =
            |id| result.is_some_and(|value| card::environments(machine, value).contains(&id));
        let holder = if kept.is_some_and(leads_to_it) || !code.is_block() {
            "that function"
        } else {
            "something"
        };
        let fate = match kept {
            Some(id) if machine.store[id].is_dangling() => {
                format!(", although {holder} still points to it: that link now dangles")
            }
            Some(_) => format!(" but retained, because {holder} still points to it"),
            None if code.settings.access == Access::Table && record.declared > 0 => {
                ", and the hidden stack restores the table".to_owned()
            }
            None => String::new(),
        };
        format!("{ending}: record #{} is popped{fate}.", record.number)
    }
}
