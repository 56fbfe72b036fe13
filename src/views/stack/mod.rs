//! The picture of the machine of activation records.

mod card;
mod change;
mod lanes;
mod layout;
mod panels;
mod rows;
mod sentence;
#[cfg(test)]
mod tests;
mod work;

use std::sync::Arc;

use change::Change;
use serde::Serialize;

use super::View;
use crate::frames::code::{Code, Op};
use crate::frames::machine::{Machine, Statistics, Status};
use crate::scene::{Picture, SpaceScale, Story};
use crate::source::{Diagnostic, Source, counted, grouped};
use crate::timeline::{Mark, Subject};

pub struct StackView {
    code: Arc<Code>,
    source: Arc<Source>,
    /// For each instruction.
    lines: Vec<u32>,
}

impl StackView {
    pub fn new(code: Code, source: Arc<Source>) -> Self {
        let lines = code.sites.iter().map(|site| source.line(site.span)).collect();
        Self { code: Arc::new(code), source, lines }
    }

    fn story(&self, machine: &Machine, change: &Change) -> Story {
        Story {
            sentence: sentence::tell(machine, change),
            span: machine.last_address().map(|address| self.code.site(address).span),
            failed: matches!(machine.status(), Status::Failed(_)),
        }
    }

    fn picture(&self, machine: &Machine, change: &Change) -> Picture {
        Picture {
            scene: layout::scene(machine, change, &self.source),
            story: self.story(machine, change),
            tables: vec![panels::environment(machine, change), panels::counts(machine)],
        }
    }
}

impl Subject for StackView {
    type Machine = Machine;
    type Picture = Picture;

    fn start(&self) -> Machine {
        Machine::new(Arc::clone(&self.code))
    }

    fn mark(&self, machine: &Machine) -> Mark {
        let last = machine.last_address().map(|address| address as usize);
        let moves_a_record =
            |op| matches!(op, Op::Enter(_) | Op::Leave | Op::Call { .. } | Op::Return);
        Mark {
            line: last.map(|address| self.lines[address]),
            elements: [None; 2],
            depth: machine.stack.calls(),
            coarse: last.is_none_or(|address| moves_a_record(self.code.ops[address])),
        }
    }

    fn opening(&self, machine: &Machine) -> Picture {
        self.picture(machine, &Change::default())
    }

    fn step_and_picture(&self, machine: &mut Machine) -> Picture {
        let change = Change::step(machine);
        self.picture(machine, &change)
    }
}

#[derive(Serialize)]
pub struct Figures {
    calls: u64,
    links_followed: u64,
    space: Peaks,
}

#[derive(Serialize)]
struct Peaks {
    peak_calls: u64,
    peak_frames: u64,
    peak_retained: u64,
    peak_words: u64,
}

impl View for StackView {
    type Figures = Figures;

    fn scale(&self) -> SpaceScale {
        SpaceScale { unit: "word", parts: ["stack", "retained", "data"], bound: None }
    }

    fn step_and_tell(&self, machine: &mut Machine) -> Story {
        let change = Change::step(machine);
        self.story(machine, &change)
    }

    fn result(&self, machine: &Machine) -> Option<Result<String, Diagnostic>> {
        match machine.status() {
            Status::Running => None,
            Status::Done(value) => Some(Ok(machine.toplevel(value))),
            Status::Failed(fault) => Some(Err(machine.explain(fault))),
        }
    }

    fn figures(&self, machine: &Machine) -> Figures {
        let Statistics {
            calls,
            links_followed,
            peak_calls,
            peak_frames,
            peak_retained,
            peak_words,
        } = machine.statistics();
        Figures {
            calls,
            links_followed,
            space: Peaks { peak_calls, peak_frames, peak_retained, peak_words },
        }
    }

    fn peak(&self, machine: &Machine) -> String {
        let peaks = machine.statistics();
        format!(
            "{}, {} on the stack, {} retained",
            counted(peaks.peak_words, "word"),
            counted(peaks.peak_frames, "record"),
            grouped(peaks.peak_retained),
        )
    }
}
