//! What a message means, read off the type of its wire.

use super::{names, values};
use crate::intml::circuit::{Executable, Kind, Port, WireId};
use crate::intml::machine::{Machine, Value};
use crate::intml::reading::Reading;
use crate::intml::syntax::Side;
use crate::intml::types::{Flow, Shape, Ty};
use crate::source::shortened;

const ORDINALS: [&str; 4] = ["first", "second", "third", "fourth"];

/// A way into a part of an upper-class type.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    /// With whether the function has just this one.
    Argument {
        position: usize,
        is_only: bool,
    },
    Component(Side),
}

pub struct Speech<'a> {
    machine: &'a Machine,
    subject: String,
    path: Vec<Turn>,
    is_indexed: bool,
    is_word: bool,
    is_function: bool,
    /// The value that it tells, and that value's type. Otherwise it asks for one.
    told: Option<(Value, Ty)>,
    reading: Reading,
}

/// How the term that answers on a wire means its result.
fn reading_on(executable: &Executable, mut id: WireId) -> Reading {
    let circuit = &executable.circuit;
    let answerer = |wire| &circuit.graph[circuit.reached(wire, Flow::Question)];
    if let (Kind::Door, Some(inside)) = (&answerer(id).kind, answerer(id).wire(Port::FIRST)) {
        id = inside;
    }
    match circuit.graph[id].index {
        Some(_) => Reading::Unknown,
        None => executable.program.readings.term(answerer(id).at.term),
    }
}

impl<'a> Speech<'a> {
    pub fn of(machine: &'a Machine, id: WireId, mut flow: Flow, mut message: Value) -> Self {
        let (executable, heap) = (machine.executable(), &machine.heap);
        let (types, wire) = (&executable.types, &executable.circuit.graph[id]);
        let (mut about, mut ty, mut path, mut position) =
            (wire.ty, wire.messages[flow as usize], Vec::new(), 0);
        let mut is_indexed = wire.index.is_some();
        loop {
            if std::mem::take(&mut is_indexed) {
                (ty, message) = (types.halves(ty)[1], heap.split(types, ty, message)[1]);
            }
            let (Shape::Tensor(left, right) | Shape::Lolli { from: left, to: right, .. }) =
                types[about].shape
            else {
                break;
            };
            let (side, content) = heap.case(types, ty, message);
            match (types[about].shape, side) {
                (Shape::Tensor(..), _) => path.push(Turn::Component(side)),
                (_, Side::Left) => {
                    let is_only =
                        position == 0 && !matches!(types[right].shape, Shape::Lolli { .. });
                    path.push(Turn::Argument { position, is_only });
                    (flow, is_indexed) = (flow.reversed(), true);
                }
                (_, Side::Right) => {}
            }
            position = if side == Side::Right && matches!(types[about].shape, Shape::Lolli { .. }) {
                position + 1
            } else {
                0
            };
            (about, ty, message) =
                ([left, right][side as usize], types.halves(ty)[side as usize], content);
        }
        Self {
            machine,
            reading: if path.is_empty() { reading_on(executable, id) } else { Reading::Unknown },
            subject: names::subject(executable, id),
            path,
            is_indexed: wire.index.is_some(),
            is_word: types.word_positions(wire.ty).is_some_and(|positions| types.counts(positions)),
            is_function: matches!(types[wire.ty].shape, Shape::Lolli { .. }),
            told: (flow == Flow::Answer).then_some((message, ty)),
        }
    }

    /// By the type alone, so that equal messages of two programs are said alike.
    pub fn literal(self) -> Self {
        Self { reading: Reading::Unknown, ..self }
    }

    /// The part that it is about, without the subject.
    fn part(&self) -> String {
        let ordinal = |position: usize| {
            ORDINALS
                .get(position)
                .map_or(format!("no. {}", position + 1), |word| (*word).to_owned())
        };
        let turns = self.path.iter().rev().take(6).map(|turn| match *turn {
            Turn::Argument { is_only: true, .. } => "the argument".to_owned(),
            Turn::Argument { position, .. } => format!("the {} argument", ordinal(position)),
            Turn::Component(side) => format!("the {} half", ordinal(side as usize)),
        });
        match turns.collect::<Vec<_>>().join(" of ") {
            whole if whole.is_empty() => {
                if self.is_function { "the result" } else { "the value" }.to_owned()
            }
            part => part,
        }
    }

    /// A few words, for the token itself.
    pub fn short(&self) -> String {
        let (subject, part) = (
            shortened(&self.subject, 10),
            self.part().replace("the ", "").replace("argument", "arg"),
        );
        // The question was for a bit, and there is no room for both readings.
        let is_bit = self.is_word && self.reading != Reading::Truth;
        let reading = if is_bit { Reading::Number } else { self.reading };
        let told = self
            .told
            .map(|(value, ty)| values::written(self.machine, ty, value, reading, values::BRIEF));
        match (self.is_word, self.path.is_empty(), told) {
            (_, true, Some(value)) => value,
            (true, true, None) => format!("a bit of {subject}?"),
            (true, false, None) => "which bit?".to_owned(),
            (true, false, Some(position)) => format!("bit {position} of {subject}?"),
            (false, _, None) => format!("{part}?"),
            (false, false, Some(value)) => format!("{part}: {value}"),
        }
    }

    pub fn sentence(&self, sender: &str, receiver: &str) -> String {
        let subject = format!("`{}`", self.subject);
        // On any other wire, the messages are about whoever answers on it.
        let of = if self.is_indexed { format!(" of {subject}") } else { String::new() };
        let part = match self
            .part()
            .strip_prefix("the ")
            .filter(|_| of.is_empty() && self.path.len() <= 1)
        {
            Some(own) => format!("its {own}"),
            None => format!("{} of {subject}", self.part()),
        };
        let told =
            self.told.map(|(value, ty)| values::quoted(self.machine, ty, value, self.reading));
        match (self.is_word, self.path.is_empty(), told) {
            (true, true, None) => format!("{sender} asks {receiver} for a bit{of}."),
            (true, false, None) => format!("{sender} asks {receiver} which bit{of} is wanted."),
            (true, false, Some(position)) => {
                format!("{sender} tells {receiver} that bit {position}{of} is wanted.")
            }
            (true, true, Some(bit)) => {
                format!("{sender} answers {receiver}: that bit{of} is {bit}.")
            }
            (false, _, None) => format!("{sender} asks {receiver} for {part}."),
            (false, true, Some(value)) => {
                format!("{sender} answers {receiver}: {part} is {value}.")
            }
            (false, false, Some(value)) => {
                format!("{sender} tells {receiver} that {part} is {value}.")
            }
        }
    }
}
