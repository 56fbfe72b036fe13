//! What the commands print of a run.

use serde::Serialize;

use super::speech::Speech;
use super::values::Values;
use super::{CircuitView, is_word, result_text, sentence};
use crate::intml::Style;
use crate::intml::circuit::Executable;
use crate::intml::machine::{Last, Machine, Status, WORKING_PART};
use crate::intml::syntax::Origin;
use crate::scene::{SpaceScale, Story};
use crate::source::{Diagnostic, counted, grouped};
use crate::timeline::Machine as _;
use crate::views::{Observation, View};

/// The characters of a result.
const LONGEST_RESULT: usize = 1 << 20;

fn written_type(executable: &Executable, style: Style) -> String {
    let scheme = executable.definition().scheme.as_ref();
    scheme.map(|scheme| executable.types.print(scheme.closed, style)).unwrap_or_default()
}

#[derive(Serialize)]
pub struct Figures {
    #[serde(rename = "type")]
    written_type: String,
    /// These two have the file's names, numerals and truth values.
    named_type: String,
    named_value: Option<String>,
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
        self.step(machine).story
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
        let definition = &program.definitions[circuit.graph[token.wire].definition?.id.0];
        (program.origin(definition) == Origin::File).then(|| Observation::Message {
            subject: definition.name.clone(),
            said: Speech::of(Values::of(machine), token.wire, token.flow, token.message)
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

    fn gloss(&self, machine: &Machine) -> String {
        let executable = &*self.executable;
        let value =
            sentence::result_as_read(machine, LONGEST_RESULT).map(|own| format!(" = {own}"));
        let is_typed = executable.program.origin(executable.definition()) == Origin::Prompt;
        let ty = is_typed.then(|| format!(" : {}", written_type(executable, Style::Short)));
        value.into_iter().chain(ty).collect()
    }

    fn output(&self, machine: &Machine) -> String {
        machine.printed().collect()
    }

    fn token_peak(&self, machine: &Machine) -> Option<u64> {
        Some(machine.memory.peak_bits)
    }

    fn figures(&self, machine: &Machine) -> Figures {
        let executable = &*self.executable;
        let named_value = sentence::result_as_read(machine, LONGEST_RESULT);
        Figures {
            written_type: written_type(executable, Style::Plain),
            named_type: written_type(executable, Style::Short),
            named_value: named_value.or_else(|| result_text(machine, LONGEST_RESULT)),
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
