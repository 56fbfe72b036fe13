//! What a token holds, by name.
//!
//! An index is the variables that were in scope where a question started, packed into one value.
//! Going back along its wire unpacks them again. Where the wires alone do not tell the way back,
//! the rest stays one field.

use super::message::Message;
use super::names;
use super::routes::{Providers, only_port};
use super::values::Values;
use crate::intml::circuit::{Kind, Layer, Node, Port, WireId};
use crate::intml::embedding::Embedding;
use crate::intml::machine::{Machine, Token, Value};
use crate::intml::reading::Reading;
use crate::intml::syntax::{Side, TermId};
use crate::intml::types::{Flow, Shape, Ty};
use crate::source::nesting::descend;
use crate::source::{Span, shortened};

const MOST_FIELDS: usize = 200;
/// Of a deep stack, only the newest fields are ever on show.
const MOST_NAMESAKES: usize = 32;
const LONGEST_NAME: usize = 22;
const LONGEST_VALUE: usize = 22;

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub value: String,
    pub ty: Ty,
    pub bits: u64,
    /// The term that put it there, and the nearest place to that in the file.
    pub term: TermId,
    pub place: Option<Span>,
    /// Its height on the stack, or the one that it had there before it joined the wire's index.
    pub height: Option<usize>,
    /// Whether it is part of an index, and not a variable on the stack.
    pub is_packed: bool,
}

impl Field {
    pub fn text(&self) -> String {
        format!("{} = {}", self.name, self.value)
    }
}

pub struct Contents {
    /// The oldest first. Those without bits are left out.
    pub fields: Vec<Field>,
    /// Of the tags that tell the way, and of the value that the message tells.
    pub tag_bits: u64,
    pub told_bits: u64,
}

impl Contents {
    pub fn of_token(machine: &Machine, token: &Token) -> Self {
        let held = |layer: &Layer| {
            machine.memory.layers.get((token.base + layer.height) as usize).map(|held| held.value)
        };
        Self::new(Values::of(machine), token.wire, token.flow, token.message, held)
    }

    pub fn new(
        values: Values,
        wire: WireId,
        flow: Flow,
        message: Value,
        held: impl Fn(&Layer) -> Option<Value>,
    ) -> Self {
        let circuit = &values.executable.circuit;
        let mut unpacker = Unpacker { values, fields: Vec::new(), height: None, is_packed: false };
        let mut total = values.bits((circuit.graph[wire].messages[flow as usize], message));
        let layers: Vec<_> = circuit.stack(circuit.graph[wire].stack).collect();
        for (layer, value) in layers.into_iter().rev().filter_map(|own| Some((own, held(own)?))) {
            unpacker.height = Some(layer.height as usize);
            unpacker.is_packed = layer.binder.is_none();
            unpacker.layer(layer, value);
            total = total.saturating_add(values.bits((layer.ty, value)));
        }
        let message = Message::open(values, wire, flow, message);
        unpacker.is_packed = true;
        if let Some(index) = message.index {
            unpacker.height = Some(circuit.height(wire));
            unpacker.index(wire, index, true);
        }
        unpacker.height = None;
        for (position, turn) in message.turns.iter().enumerate() {
            if let Some(index) = turn.index {
                unpacker.argument(Providers::of(circuit, wire, &message.turns[..position]), index);
            }
        }
        unpacker.tell_namesakes_apart();
        let told_bits = message.told.map_or(0, |told| values.bits(told));
        let untagged = unpacker.fields.iter().map(|field| field.bits);
        let tag_bits = total.saturating_sub(untagged.fold(told_bits, u64::saturating_add));
        Self { fields: unpacker.fields, tag_bits, told_bits }
    }
}

/// `position` and `carry`, of `positionAndCarry`.
fn two_names(name: &str) -> Option<[String; 2]> {
    let (first, second) = name.split_once("And")?;
    let initial = second.chars().next().filter(|own| own.is_uppercase() && !first.is_empty())?;
    let rest = second.chars().skip(1);
    Some([first.to_owned(), initial.to_lowercase().chain(rest).collect()])
}

struct Unpacker<'a> {
    values: Values<'a>,
    fields: Vec<Field>,
    height: Option<usize>,
    is_packed: bool,
}

impl Unpacker<'_> {
    fn add(&mut self, name: &str, held: (Ty, Value), reading: Reading, at: (TermId, Option<Span>)) {
        let executable = self.values.executable;
        let (bits, is_pair) =
            (self.values.bits(held), matches!(executable.types[held.0].shape, Shape::Product(..)));
        if let Some(names) = two_names(name).filter(|_| is_pair) {
            for ((name, half), side) in names.iter().zip(self.values.halves(held)).zip(Side::BOTH) {
                self.add(name, half, executable.program.readings.part(reading, side), at);
            }
        } else if bits > 0 {
            self.fields.push(Field {
                name: shortened(name, LONGEST_NAME),
                value: self.values.written(held, reading, LONGEST_VALUE),
                ty: held.0,
                bits,
                term: at.0,
                place: at.1,
                height: self.height,
                is_packed: self.is_packed,
            });
        }
    }

    /// By the definitions that they are from, where those differ.
    fn tell_namesakes_apart(&mut self) {
        let first = self.fields.len().saturating_sub(MOST_NAMESAKES);
        let (program, fields) = (&self.values.executable.program, self.fields[first..].to_vec());
        let owner = |field: &Field| program.definition_around(field.term).map(|own| &own.name);
        for field in &mut self.fields[first..] {
            let mut namesakes =
                fields.iter().filter(|own| own.name == field.name && own.term != field.term);
            if namesakes.any(|other| owner(other) != owner(field))
                && let Some(owner) = owner(field)
            {
                field.name = format!("{}'s {}", shortened(owner, 10), field.name);
            }
        }
    }

    fn packed(&mut self, node: &Node, held: (Ty, Value)) {
        self.add("packed", held, Reading::Unknown, (node.at.term, node.place));
    }

    fn layer(&mut self, layer: &Layer, value: Value) {
        let program = &self.values.executable.program;
        match (layer.binder, layer.index_wire) {
            (Some(binder), _) => {
                let (name, reading) =
                    (program.syntax.name(binder), program.readings.binder(binder));
                self.add(name, (layer.ty, value), reading, (layer.term, layer.place));
            }
            (None, Some(wire)) => descend(|| self.index(wire, (layer.ty, value), false)),
            (None, None) => {}
        }
    }

    /// The index that a function has while it asks its argument.
    fn argument(&mut self, mut function: Providers, index: (Ty, Value)) {
        let executable = self.values.executable;
        match function.function().and_then(|(node, _)| node.wire(Port::VARIABLE)) {
            Some(wire) => descend(|| self.index(wire, index, false)),
            None if let Kind::Hack(_) = function.reached.kind => {
                let (hack, at) =
                    (function.reached, (function.reached.at.term, function.reached.place));
                let name = hack.wire(Port::Out).and_then(|out| names::definition(executable, out));
                let name = format!("{} state", name.as_deref().unwrap_or("hack"));
                self.add(&name, index, names::state_reading(executable, hack), at);
            }
            None => self.packed(function.reached, index),
        }
    }

    /// With `is_own`, each value that was packed counts as one more on the stack.
    fn index(&mut self, mut wire: WireId, mut index: (Ty, Value), is_own: bool) {
        let (values, circuit) = (self.values, &self.values.executable.circuit);
        while values.bits(index) > 0 {
            let (node, inner) = (circuit.asker(wire), circuit.asker(wire).wire(Port::Out));
            let is_readable =
                self.fields.len() < MOST_FIELDS && circuit.graph[wire].index == Some(index.0);
            let only = |kind| only_port(node, kind).and_then(|port| node.wire(port));
            let earlier = match (&node.kind, inner) {
                _ if !is_readable => None,
                (Kind::Exit, Some(inner)) => {
                    let [held, rest] = values.halves(index);
                    if let Some(layer) = circuit.stack(circuit.graph[inner].stack).next() {
                        self.layer(layer, held.1);
                    }
                    self.height = self.height.map(|height| height + usize::from(is_own));
                    Some((inner, rest))
                }
                (Kind::Embed(how), Some(inner)) => (circuit.graph[inner].index)
                    .and_then(|ty| Some((inner, self.embedded(how, ty, index)?))),
                (Kind::Rejoin(_), _) => only(Port::Part).map(|inner| (inner, index)),
                (Kind::Unpair(_), _) => only(Port::Variable).map(|inner| (inner, index)),
                (Kind::Copy(_), _) => {
                    let (side, content) = values.case(index);
                    node.wire(Port::Variable(side)).map(|inner| (inner, content))
                }
                (Kind::Apply, _) if let Some(function) = node.wire(Port::FIRST) => {
                    return self.argument(Providers::of(circuit, function, &[]), index);
                }
                _ => None,
            };
            let Some(earlier) = earlier else { return self.packed(node, index) };
            (wire, index) = earlier;
        }
    }

    /// The value of type `ty` that is embedded in another, if it is there bit for bit.
    fn embedded(&self, how: &Embedding, ty: Ty, whole: (Ty, Value)) -> Option<(Ty, Value)> {
        match how {
            Embedding::Summand(tags) => tags.iter().try_fold(whole, |sum, &wanted| {
                Some(self.values.case(sum)).filter(|own| own.0 == wanted).map(|own| own.1)
            }),
            Embedding::Half(side, inner) => {
                self.embedded(inner, ty, self.values.halves(whole)[*side as usize])
            }
            Embedding::Rank => {
                let is_there = whole.1.as_rank() < self.values.executable.types[ty].ranks;
                let own = (ty, whole.1);
                (is_there && self.values.bits(own) <= self.values.bits(whole)).then_some(own)
            }
            Embedding::Pairwise(_) => None,
        }
    }
}
