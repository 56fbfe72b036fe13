//! What a message means, read off the type of its wire and the terms that the wire leads to.

use super::message::{Message, Turn};
use super::names;
use super::routes::Providers;
use super::values::{BRIEF, Values, both_readings};
use crate::intml::circuit::{Executable, Kind, Port, WireId};
use crate::intml::machine::Value;
use crate::intml::reading::Reading;
use crate::intml::syntax::Side;
use crate::intml::types::{Flow, Ty};
use crate::scene::{Prose, TokenKind, say};
use crate::source::shortened;

/// Of a name on the token.
const LONGEST_NAME: usize = 16;
const DEEPEST_NAME: usize = 3;

/// What a function to `[2]` tests.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tested {
    Bit,
    Node,
    Edge,
}

impl Tested {
    fn noun(self) -> &'static str {
        ["bit", "node", "edge"][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Topic {
    /// Of the term that answers on the wire, which needs no name.
    OwnValue,
    Value,
    Result,
    /// Which bit, node or edge is wanted.
    Position(Tested),
    Verdict(Tested),
}

pub struct Speech<'a> {
    values: Values<'a>,
    name: String,
    topic: Topic,
    told: Option<(Ty, Value)>,
    reading: Reading,
}

/// The term that a path into a wire's type leads to. Its result goes by the same name.
fn name_of(executable: &Executable, wire: WireId, turns: &[Turn], depth: usize) -> String {
    let circuit = &executable.circuit;
    let Some(last) = turns.iter().rposition(|turn| !turn.is_result()) else {
        return names::subject(executable, wire);
    };
    let parameter = Providers::of(circuit, wire, &turns[..last]).function();
    match (parameter, Providers::of(circuit, wire, &turns[..=last]).term()) {
        (Some((_, binder)), _) if turns[last].is_argument() => names::variable(executable, binder),
        (_, Some(term)) => names::subject(executable, term),
        _ if depth == DEEPEST_NAME => "…".to_owned(),
        _ => {
            let part = match turns[last].side {
                _ if turns[last].is_argument() => "argument",
                Side::Left => "first half",
                Side::Right => "second half",
            };
            format!("{part} of {}", name_of(executable, wire, &turns[..last], depth + 1))
        }
    }
}

/// What the function at the end of `turns` tests, and its name, if it is a word or half of a graph.
fn test(executable: &Executable, wire: WireId, turns: &[Turn], ty: Ty) -> Option<(Tested, String)> {
    let Executable { circuit, types, program, .. } = executable;
    let (positions, provider) =
        (types.word_positions(ty)?, Providers::of(circuit, wire, turns).term());
    let half = |side| if side == Side::Left { Tested::Node } else { Tested::Edge };
    let in_graph = Providers::of(circuit, wire, turns).find_map(|own| {
        let (node, Port::Part(side)) = circuit.graph[own].ends[Flow::Answer as usize] else {
            return None;
        };
        let graph = circuit.graph[node]
            .wire(Port::Out)
            .filter(|_| matches!(circuit.graph[node].kind, Kind::Pair))?;
        types
            .graph_nodes(circuit.graph[graph].ty)
            .map(|_| (half(side), names::subject(executable, graph)))
    });
    if in_graph.is_some() {
        return in_graph;
    }
    if let Some((turn, before)) = turns.split_last()
        && types.graph_nodes(turn.of).is_some()
    {
        return Some((half(turn.side), name_of(executable, wire, before, 0)));
    }
    let defined = provider.and_then(|own| names::definition(executable, own));
    let reading = provider.map(|own| program.readings.term(circuit.answerer(own).at.term));
    (types.counts(positions) && (defined.is_some() || reading != Some(Reading::Truth)))
        .then(|| (Tested::Bit, defined.unwrap_or_else(|| name_of(executable, wire, turns, 0))))
}

impl<'a> Speech<'a> {
    pub fn of(values: Values<'a>, wire: WireId, flow: Flow, message: Value) -> Self {
        let (executable, circuit) = (values.executable, &values.executable.circuit);
        let Message { turns, told, .. } = Message::open(values, wire, flow, message);
        let of_term = |own: WireId| executable.program.readings.term(circuit.answerer(own).at.term);
        let mut readings = Providers::of(circuit, wire, &turns)
            .filter(|&own| circuit.graph[own].index.is_none())
            .map(of_term);
        let reading = readings.find(|own| !matches!(own, Reading::Unknown | Reading::Mixed));
        let reading = reading.unwrap_or_else(|| {
            // A hack has no term for the value, but the parameter that gets it may tell.
            let before = turns.split_last().filter(|own| own.0.is_argument()).map(|own| own.1);
            let function = before.and_then(|own| Providers::of(circuit, wire, own).function());
            function.map_or(Reading::Unknown, |own| executable.program.readings.binder(own.1))
        });
        let tested = turns.split_last().and_then(|(last, before)| {
            let (tested, name) = test(executable, wire, before, last.of)?;
            Some((
                if last.is_result() { Topic::Verdict(tested) } else { Topic::Position(tested) },
                name,
            ))
        });
        let (topic, name) = tested.unwrap_or_else(|| {
            let topic = match turns.last() {
                Some(turn) if turn.is_result() => Topic::Result,
                None if !names::has_name(executable, wire) => Topic::OwnValue,
                _ => Topic::Value,
            };
            (topic, name_of(executable, wire, &turns, 0))
        });
        let reading = match topic {
            Topic::Verdict(Tested::Bit) if reading != Reading::Truth => Reading::Number,
            Topic::Verdict(_) => Reading::Truth,
            Topic::Position(_) => Reading::Number,
            _ => reading,
        };
        Self { values, name, topic, told, reading }
    }

    /// By the type alone, so that equal messages of two programs are said alike.
    pub fn literal(self) -> Self {
        let is_test = matches!(self.topic, Topic::Position(_) | Topic::Verdict(_));
        Self { reading: if is_test { Reading::Number } else { Reading::Unknown }, ..self }
    }

    pub fn kind(&self) -> TokenKind {
        match self.told.is_none() || matches!(self.topic, Topic::Position(_)) {
            true => TokenKind::Question,
            false => TokenKind::Answer,
        }
    }

    fn value(&self) -> Option<String> {
        let (told, written) = (self.told?, |own| self.values.written(own, self.reading, BRIEF));
        Some(match self.topic {
            Topic::Position(Tested::Edge) => self.values.halves(told).map(written).join("–"),
            _ => written(told),
        })
    }

    /// A few words, for the token itself.
    pub fn short(&self) -> String {
        let name = shortened(&self.name, LONGEST_NAME);
        match (self.topic, self.value()) {
            (Topic::OwnValue, None) => "value?".to_owned(),
            (Topic::Value, None) => format!("{name}?"),
            (Topic::Result, None) => format!("result of {name}?"),
            (Topic::Verdict(Tested::Edge), None) => format!("an edge of {name}?"),
            (Topic::Verdict(tested), None) => format!("a {} of {name}?", tested.noun()),
            (Topic::Position(Tested::Bit), None) => "which position?".to_owned(),
            (Topic::Position(tested), None) => format!("which {}?", tested.noun()),
            (Topic::Position(Tested::Bit), Some(at)) => format!("bit {at} of {name}?"),
            (Topic::Position(tested), Some(at)) => format!("{} {at}?", tested.noun()),
            (Topic::Value, Some(value)) if !name.contains([' ', '[']) => {
                format!("{name} is {value}")
            }
            (_, Some(value)) => value,
        }
    }

    /// `mark` is for the words that stand for the message.
    pub fn between(&self, sender: Prose, receiver: Prose, mark: impl Fn(Prose) -> Prose) -> Prose {
        match self.clause("its") {
            Clause::Asks(what) => {
                say!("{sender} asks {receiver} {what}.", sender, receiver, what = mark(what))
            }
            Clause::Tells(what) => {
                say!("{sender} tells {receiver} {what}.", sender, receiver, what = mark(what))
            }
        }
    }

    /// A sentence that follows one on the token.
    pub fn errand(&self, mark: impl Fn(Prose) -> Prose) -> Prose {
        match self.clause("the") {
            _ if let (Topic::OwnValue, Some(value)) = (self.topic, self.value()) => {
                say!("It carries {answer}.", answer = mark(say!("the answer `{value}`", value)))
            }
            Clause::Asks(what) => say!("It asks {what}.", what = mark(what)),
            Clause::Tells(what) => say!("It says {what}.", what = mark(what)),
        }
    }

    /// `whose` stands before a value that has no name.
    fn clause(&self, whose: &str) -> Clause {
        let name = &self.name;
        let Some(value) = self.value() else {
            return Clause::Asks(match self.topic {
                Topic::OwnValue => say!("for {whose} value", whose),
                Topic::Value => say!("for the value of `{name}`", name),
                Topic::Result => say!("for the result of `{name}`", name),
                Topic::Verdict(Tested::Bit) => say!("for a bit of `{name}`", name),
                Topic::Verdict(Tested::Node) => say!("about a node of `{name}`", name),
                Topic::Verdict(Tested::Edge) => say!("about an edge of `{name}`", name),
                Topic::Position(Tested::Bit) => say!("which position of `{name}` is wanted", name),
                Topic::Position(tested) => {
                    say!("which {noun} of `{name}` is wanted", noun = tested.noun(), name)
                }
            });
        };
        let remark = self.told.map(|told| both_readings(told, self.reading)).unwrap_or_default();
        let is_there = self.told.is_some_and(|told| told.1.as_rank() == Some(0));
        Clause::Tells(match self.topic {
            Topic::OwnValue => {
                say!("that {whose} value is `{value}`{remark}", whose, value, remark)
            }
            Topic::Value => say!("that `{name}` is `{value}`{remark}", name, value, remark),
            Topic::Result => {
                say!("that the result of `{name}` is `{value}`{remark}", name, value, remark)
            }
            Topic::Position(tested) => {
                say!(
                    "that {noun} `{value}` of `{name}` is wanted",
                    noun = tested.noun(),
                    value,
                    name
                )
            }
            Topic::Verdict(Tested::Bit) => {
                say!("that this bit of `{name}` is `{value}`", name, value)
            }
            Topic::Verdict(tested) if is_there => {
                say!("that `{name}` has this {noun}", name, noun = tested.noun())
            }
            Topic::Verdict(tested) => {
                say!("that `{name}` lacks this {noun}", name, noun = tested.noun())
            }
        })
    }
}

/// What is asked for, or what is told, as it follows "asks" or "tells".
enum Clause {
    Asks(Prose),
    Tells(Prose),
}
