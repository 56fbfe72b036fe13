//! The picture of IntML: a circuit, folded by definition, with its token.

mod folds;
mod holders;
mod layout;
mod names;
mod panels;
mod scene;
mod sentence;
mod speech;
#[cfg(test)]
mod tests;
mod values;

use std::sync::Arc;

use folds::Folds;
use layout::Layout;
use num_bigint::BigUint;
use serde::Serialize;

use super::{Observation, View};
use crate::intml::Style;
use crate::intml::circuit::Executable;
use crate::intml::machine::{Last, Machine, Status, WORKING_PART};
use crate::intml::program::Use;
use crate::intml::syntax::Origin;
use crate::scene::{Picture, SpaceScale, Story};
use crate::source::{Diagnostic, Span, counted, grouped};
use crate::timeline::{Fold, Inspection, Machine as _, Mark, Subject};

/// The characters of a result.
const LONGEST_RESULT: usize = 1 << 20;

pub struct CircuitView {
    executable: Arc<Executable>,
    folds: Folds,
    layout: Layout,
    /// The line of each node, and of each instruction.
    node_lines: Vec<Option<u32>>,
    instruction_lines: Vec<Option<u32>>,
}

impl CircuitView {
    pub fn new(executable: Executable) -> Self {
        let program = &executable.program;
        let line = |place: Option<Span>| place.map(|span| program.source(Origin::File).line(span));
        let node_lines =
            executable.circuit.graph.node_weights().map(|node| line(node.place)).collect();
        let instruction_lines =
            executable.code.sites.iter().map(|site| line(program.place(site.term))).collect();
        let folds = Folds::default();
        let layout = Layout::new(&executable, &folds);
        Self { executable: Arc::new(executable), folds, layout, node_lines, instruction_lines }
    }

    fn picture(&self, machine: &Machine, story: Story) -> Picture {
        Picture::new(
            scene::scene(machine, &self.layout, &self.folds),
            story,
            panels::tables(machine, &self.layout),
        )
    }
}

fn is_word(executable: &Executable) -> bool {
    executable.program.use_of(executable.definition()) == Use::Word
}

/// The bits found so far as a row, the most significant first, and as a number.
fn word(machine: &Machine) -> (String, BigUint) {
    let digits: Vec<_> = machine.memory.spelt.iter().rev().map(|&bit| u8::from(bit)).collect();
    let row = digits.iter().map(|&digit| char::from(b'0' + digit)).collect();
    (row, BigUint::from_radix_be(&digits, 2).unwrap_or_default())
}

fn result_text(machine: &Machine, most: usize) -> Option<String> {
    let (Status::Done(value), executable) = (machine.memory.status, machine.executable()) else {
        return None;
    };
    if is_word(executable) {
        let (row, number) = word(machine);
        return Some(format!("{row} = {number}"));
    }
    Some(machine.heap.write(&executable.types, executable.result, value, false, most))
}

impl Subject for CircuitView {
    type Machine = Machine;
    type Picture = Picture;

    fn start(&self) -> Machine {
        Machine::new(Arc::clone(&self.executable))
    }

    fn mark(&self, machine: &Machine) -> Mark {
        let (memory, depth) = (&machine.memory, machine.memory.frames.len() as u64 - 1);
        let plain = |line, coarse| Mark { line, elements: [None; 2], depth, coarse };
        match (memory.last, memory.token) {
            (Last::Hop, Some(token)) if let Some(link) = self.layout.stop_on(token.wire) => {
                let node = self.executable.circuit.reached(token.wire, token.flow);
                let keys = [link.key, self.layout.units[link.ends[token.flow as usize]].key];
                Mark {
                    elements: keys.map(|key| Some(key.0)),
                    ..plain(self.node_lines[node.index()], true)
                }
            }
            (Last::Hop | Last::Arrival, Some(token)) => plain(
                self.node_lines[self.executable.circuit.reached(token.wire, token.flow).index()],
                machine.halted(),
            ),
            (Last::Instruction(address), _) => {
                plain(self.instruction_lines[address as usize], depth == 0 || machine.halted())
            }
            _ => plain(None, true),
        }
    }

    fn opening(&self, machine: &Machine) -> Picture {
        self.picture(machine, sentence::opening(machine))
    }

    fn step_and_picture(&self, machine: &mut Machine) -> Picture {
        let story = self.step_and_tell(machine);
        self.picture(machine, story)
    }

    fn toggle(&mut self, key: u64) {
        self.folds.toggle(key);
        self.layout = Layout::new(&self.executable, &self.folds);
    }

    fn folds(&self) -> Vec<Fold> {
        self.folds.names(&self.executable)
    }

    fn arrange(&mut self, folds: &[Fold]) {
        let wanted = Folds::named(&self.executable, folds);
        if wanted != self.folds {
            (self.layout, self.folds) = (Layout::new(&self.executable, &wanted), wanted);
        }
    }

    fn warnings(&self, _: &Machine) -> Vec<Diagnostic> {
        self.executable.unbounded().map(|why| why.warning().clone()).into_iter().collect()
    }

    fn inspect(&self, machine: &Machine, _: Inspection, picture: &mut Picture) {
        picture.holders = vec![holders::table(machine)];
    }
}

#[derive(Serialize)]
pub struct Figures {
    #[serde(rename = "type")]
    written_type: String,
    nodes: usize,
    hops: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    bits: Option<Vec<u8>>,
    space: Peaks,
}

#[derive(Serialize)]
struct Peaks {
    peak_bits: u64,
    bound_bits: Option<u64>,
    peak_working_bits: u64,
    /// Whether the token and working memory together have a bound.
    bounded: bool,
}

impl View for CircuitView {
    type Figures = Figures;

    fn scale(&self) -> SpaceScale {
        SpaceScale {
            unit: "bit",
            parts: ["stack", "message", "waiting", "working"],
            working_part: Some(WORKING_PART),
            bound: self.executable.bound(),
        }
    }

    fn step_and_tell(&self, machine: &mut Machine) -> Story {
        sentence::step(machine, &self.layout)
    }

    fn step_and_observe(&self, machine: &mut Machine) -> Option<Observation> {
        let printed = machine.memory.printed.len();
        machine.step();
        if machine.memory.printed.len() > printed {
            return machine
                .printed()
                .next_back()
                .map(|text| Observation::Output(text.trim_end().to_owned()));
        }
        let Executable { program, circuit, .. } = &*self.executable;
        let token = machine.memory.token.filter(|_| machine.memory.last == Last::Hop)?;
        let definition = &program.definitions[circuit.graph[token.wire].definition?.0.0];
        (program.origin(definition) == Origin::File).then(|| Observation::Message {
            subject: definition.name.clone(),
            said: speech::Speech::of(machine, token.wire, token.flow, token.message)
                .literal()
                .short(),
        })
    }

    fn result(&self, machine: &Machine) -> Option<Result<String, Diagnostic>> {
        match machine.memory.status {
            Status::Failed(fault) => Some(Err(machine.explain(fault))),
            _ => result_text(machine, LONGEST_RESULT).map(Ok),
        }
    }

    fn output(&self, machine: &Machine) -> String {
        machine.printed().collect()
    }

    fn token_peak(&self, machine: &Machine) -> Option<u64> {
        Some(machine.memory.peak_bits)
    }

    fn figures(&self, machine: &Machine) -> Figures {
        let executable = &*self.executable;
        let scheme = executable.definition().scheme.as_ref();
        Figures {
            written_type: scheme
                .map(|scheme| executable.types.print(scheme.closed, Style::Plain))
                .unwrap_or_default(),
            nodes: executable.circuit.graph.node_count(),
            hops: machine.memory.hops,
            bits: is_word(executable)
                .then(|| machine.memory.spelt.iter().map(|&bit| u8::from(bit)).collect()),
            space: Peaks {
                peak_bits: machine.memory.peak_bits,
                bound_bits: executable.bound(),
                peak_working_bits: machine.memory.peak_working_bits,
                bounded: executable.unbounded().is_none(),
            },
        }
    }

    fn peak(&self, machine: &Machine) -> String {
        let (memory, executable) = (&machine.memory, &*self.executable);
        let (token, unbounded) = (counted(memory.peak_bits, "bit"), executable.unbounded());
        let bound = executable.bound().map(|bits| format!(", bound {}", grouped(bits)));
        let bound = bound.unwrap_or_default();
        let peaks = match memory.peak_working_bits {
            0 if unbounded.is_none() => format!("{token}{bound}"),
            bits => {
                format!("{token} in the token{bound}; {} of working memory", counted(bits, "bit"))
            }
        };
        match unbounded {
            Some(why) => format!("{peaks}; the space has no bound, since {}", why.cause()),
            None => peaks,
        }
    }
}
