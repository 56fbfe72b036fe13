//! A file that is one run: going on from each phrase to the next, however it has ended.

use super::{Fault, Machine, Output, RecordKind, Slot, Statistics, Status, Value, Warnings};
use crate::frames::code::{Code, CompiledPhrase, ShapeId};
use crate::frames::term::Name;
use crate::timeline::{Paged, checkpointed};

checkpointed! {
    #[derive(Debug, PartialEq)]
    pub struct Phrases saved as SavedPhrases {
        paged {
            /// For each phrase whose names are undefined, the one whose failure is the cause.
            causes: Option<usize>,
        }
        plain {
            /// Among those that were compiled.
            position: usize,
            /// Why the one in hand cannot run.
            spoiled: Option<(Name, usize)>,
            /// The last that was given up before its end.
            cut_short: Option<usize>,
        }
    }
}

impl Phrases {
    pub(super) fn new(code: &Code) -> Self {
        Self {
            causes: Paged::filled(None, code.program.phrases.len()),
            position: 0,
            spoiled: None,
            cut_short: None,
        }
    }
}

impl Machine {
    /// The one in hand.
    pub fn phrase(&self) -> Option<CompiledPhrase> {
        self.code.phrases.get(self.phrases.position).copied()
    }

    /// The index of the last phrase that was given up before its end.
    pub fn phrase_cut_short(&self) -> Option<usize> {
        self.phrases.cut_short
    }

    /// The value that a halt ends with.
    pub(super) fn answer(&self) -> Result<Value, Fault> {
        if let Some((name, cause)) = self.phrases.spoiled {
            return Err(Fault::Spoiled(name, cause));
        }
        let cell = self
            .phrase()
            .and_then(|phrase| phrase.answer)
            .map(|index| Slot { record: self.current(), index });
        Ok(cell.map_or(self.stack().last(), |cell| self.store.read(cell)))
    }

    /// Gives the phrase in hand up if it still runs, and starts the next as a run of its own.
    /// There must be one.
    pub fn start_next_phrase(&mut self) {
        let code = std::sync::Arc::clone(&self.code);
        let (old, new) =
            (code.phrases[self.phrases.position], code.phrases[self.phrases.position + 1]);
        self.clear_stack(&code);
        if !matches!(self.status(), Status::Done(_)) {
            self.define_after_failure(&code, old);
        }
        self.store.count_anew(self.memo.entries().is_empty());
        (self.output, self.warnings) = (Output::default(), Warnings::default());
        self.shortcuts.take();
        let registers = &mut self.registers;
        (registers.next, registers.steps, registers.status) = (new.start, 0, Status::Running);
        (registers.unwinding, registers.leftover_arguments) = (None, None);
        registers.statistics = Statistics::default();
        let uses = &code.program.phrases[new.index].uses;
        self.phrases.spoiled =
            uses.iter().find_map(|&(used, name)| Some((name, self.phrases.causes[used]?)));
        self.phrases.position += 1;
        if self.phrases.spoiled.is_some() {
            self.store.stack.push(Value::Unit);
            self.registers.next = new.halt;
        }
        self.settle();
    }

    fn clear_stack(&mut self, code: &Code) {
        self.store.stack.push(Value::Unit);
        self.drop_temporaries_after(0);
        while self.stack().frames() > 0 {
            let kind = self.store[self.current()].kind;
            if kind == RecordKind::Call && self.is_in_memoised_call() {
                self.memo.abandon();
            }
            self.pop_record(code, self.rules, kind);
            self.drop_temporaries_after(0);
        }
        self.store.stack.discard(1);
    }

    fn define_after_failure(&mut self, code: &Code, failed: CompiledPhrase) {
        if self.status() == Status::Running {
            self.phrases.cut_short = Some(failed.index);
        }
        let record = self.current();
        let fallback = code.program.phrases[failed.index]
            .fallback
            .filter(|&(older, _)| self.phrases.causes[older].is_none());
        let cell = fallback.and_then(|(_, name)| {
            code.shape(ShapeId::TOP_LEVEL).slot_of(name, self.store[record].declared)
        });
        let value = cell.map(|index| self.store.read(Slot { record, index }));
        self.phrases.causes[failed.index] = value
            .is_none()
            .then_some(self.phrases.spoiled.map_or(failed.index, |(_, cause)| cause));
        while self.store[record].declared < failed.declared {
            self.store.hold(value.unwrap_or(Value::Unit));
            self.store.declare(value.unwrap_or(Value::Unit));
        }
    }
}
