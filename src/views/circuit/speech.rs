//! What a message means, read off the type of its wire.

use super::names;
use crate::intml::circuit::WireId;
use crate::intml::machine::{Machine, Value};
use crate::intml::syntax::Side;
use crate::intml::types::{Flow, Shape, Ty};
use crate::source::shortened;

const LONGEST_VALUE: usize = 36;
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

pub struct Speech {
    subject: String,
    path: Vec<Turn>,
    is_indexed: bool,
    is_word: bool,
    is_function: bool,
    /// The value that it tells, and that value's type. Otherwise it asks for one.
    told: Option<(String, Ty)>,
}

pub fn value(machine: &Machine, ty: Ty, value: Value) -> String {
    machine.heap.write(&machine.executable().types, ty, value, true, LONGEST_VALUE)
}

/// In code quotes. A `2` may be meant as a bit or as a truth value, so both readings are given.
pub fn quoted_value(written: &str, ty: Ty) -> String {
    match (ty, written) {
        (Ty::TWO, "0") => "`0` (inl)".to_owned(),
        (Ty::TWO, _) => "`1` (inr)".to_owned(),
        _ => format!("`{written}`"),
    }
}

impl Speech {
    pub fn of(machine: &Machine, id: WireId, mut flow: Flow, mut message: Value) -> Self {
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
            subject: names::subject(executable, id),
            path,
            is_indexed: wire.index.is_some(),
            is_word: types.word_positions(wire.ty).is_some_and(|positions| types.counts(positions)),
            is_function: matches!(types[wire.ty].shape, Shape::Lolli { .. }),
            told: (flow == Flow::Answer).then(|| (value(machine, ty, message), ty)),
        }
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
        match (self.is_word, self.path.is_empty(), &self.told) {
            (_, true, Some((value, _))) => value.clone(),
            (true, true, None) => format!("a bit of {subject}?"),
            (true, false, None) => "which bit?".to_owned(),
            (true, false, Some((position, _))) => format!("bit {position} of {subject}?"),
            (false, _, None) => format!("{part}?"),
            (false, false, Some((value, _))) => format!("{part}: {value}"),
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
        let told = self.told.as_ref().map(|(value, ty)| quoted_value(value, *ty));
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
