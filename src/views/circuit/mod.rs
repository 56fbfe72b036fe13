//! The picture of IntML: a circuit, level by level, with its token.

mod fields;
mod folds;
mod keys;
mod levels;
mod message;
mod names;
mod panels;
mod picture;
mod report;
mod routes;
mod sentence;
mod speech;
mod stage;
#[cfg(test)]
mod tests;
mod values;
mod whole;

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::sync::Arc;

pub use folds::INDEXES_FOLD;
use folds::{Folds, Mode};
use levels::{Levels, OUTSIDE, Place};
use num_bigint::BigUint;
use panels::inputs::Input;
use sentence::{Account, Examiners, Teller};

use crate::intml::circuit::{Executable, WireId};
use crate::intml::formula::Formula;
use crate::intml::machine::{Last, Machine, Status, Token};
use crate::intml::program::Use;
use crate::intml::syntax::Origin;
use crate::scene::{Key, PanelId, Picture, Reference, Tone, say};
use crate::source::{Diagnostic, Span, TokenClass};
use crate::timeline::{Fold, Inspection, Machine as _, Mark, Subject};

pub struct CircuitView {
    executable: Arc<Executable>,
    folds: Folds,
    /// The judgements of the typing derivation that are the other way from usual.
    judgements: BTreeSet<u64>,
    /// The line of each node, and of each instruction.
    node_lines: Vec<Option<u32>>,
    instruction_lines: Vec<Option<u32>>,
    /// A run that is only to give its result needs none of these.
    levels: OnceCell<Levels>,
    layout: OnceCell<whole::Layout>,
    examiners: OnceCell<Examiners>,
    formula: OnceCell<Option<Formula>>,
    inputs: OnceCell<Vec<Input>>,
    library_tokens: OnceCell<Vec<(Span, TokenClass)>>,
}

impl CircuitView {
    pub fn new(executable: Executable) -> Self {
        let program = &executable.program;
        let line = |place: Option<Span>| place.map(|span| program.source(Origin::File).line(span));
        let node_lines =
            executable.circuit.graph.node_weights().map(|node| line(node.place)).collect();
        let instruction_lines =
            executable.code.sites.iter().map(|site| line(program.place(site.term))).collect();
        Self {
            executable: Arc::new(executable),
            folds: Folds::default(),
            judgements: BTreeSet::new(),
            node_lines,
            instruction_lines,
            levels: OnceCell::new(),
            layout: OnceCell::new(),
            examiners: OnceCell::new(),
            formula: OnceCell::new(),
            inputs: OnceCell::new(),
            library_tokens: OnceCell::new(),
        }
    }

    fn levels(&self) -> &Levels {
        self.levels.get_or_init(|| Levels::new(&self.executable.circuit))
    }

    fn layout(&self) -> &whole::Layout {
        self.layout.get_or_init(|| whole::Layout::new(&self.executable, &self.folds))
    }

    fn examiners(&self) -> &Examiners {
        self.examiners.get_or_init(|| sentence::examiners(&self.executable.program))
    }

    fn teller<'a>(&'a self, machine: &'a Machine) -> Teller<'a> {
        Teller { machine, levels: self.levels(), examiners: self.examiners() }
    }

    fn formula(&self) -> Option<&Formula> {
        self.formula.get_or_init(|| self.executable.formula()).as_ref()
    }

    /// In the level on show.
    fn place(&self, wire: WireId) -> Place {
        match self.folds.mode() {
            Mode::OneLevel => self.levels().outermost_place(wire),
            Mode::Following | Mode::Whole => self.levels().place(wire),
        }
    }

    /// The sentence names no box but those on show.
    fn step(&self, machine: &mut Machine) -> Account {
        let levels = self.levels();
        let told_at = |token: Token| {
            let shown = self.place(token.wire);
            if levels.link(shown).is_some() { shown } else { levels.place(token.wire) }
        };
        let mut account = sentence::step(machine, levels, self.examiners(), told_at);
        let sentence = &mut account.story.sentence;
        if let Some(token) = machine.memory.token
            && let shown = self.place(token.wire)
            && shown != told_at(token)
        {
            sentence
                .retain_mentions(|own| !matches!(own, Reference::Node(key) if *key != keys::WORK));
            let part = levels.reached(shown, token.flow);
            let name = self.teller(machine).part(shown.level, part, Tone::Here);
            *sentence = say!("Inside {name}:", name).then(std::mem::take(sentence));
        }
        if self.folds.mode() == Mode::Whole
            && let Some(between_boxes) = whole::sentence(machine, self.layout())
        {
            *sentence = between_boxes;
        }
        account
    }

    /// The keys of the wire that a token has just got onto and of the box that it is heading for,
    /// if coarse steps stop there.
    fn stop(&self, Token { wire, flow, .. }: Token) -> Option<[Option<Key>; 2]> {
        if self.folds.mode() == Mode::Whole {
            let link = self.layout().stop_on(wire)?;
            return Some([link.key, self.layout().units[link.ends[flow as usize]].key].map(Some));
        }
        let (levels, place) = (self.levels(), self.place(wire));
        levels.progress(place, flow).filter(|&(done, _)| done == 0)?;
        let (level, link) = (&levels.all[place.level], levels.link(place)?);
        let receiver = &level.parts[link.ends[flow as usize]];
        // A box with a level is reached when the token enters that.
        let is_entered = link.ends[flow.reversed() as usize] == OUTSIDE && level.outer.is_some();
        let is_reached = receiver.inner.is_none() || self.folds.mode() == Mode::OneLevel;
        let way =
            if is_entered { keys::of_definition(level.wire) } else { keys::of_wire(link.wires[0]) };
        Some([Some(way), is_reached.then(|| receiver.key())])
    }

    /// Opens a box in place, and those around it.
    fn open(&mut self, wire: WireId) {
        let levels = self.levels();
        let innermost = Some(&levels.all[levels.place(wire).level]);
        let around = std::iter::successors(innermost, |own| Some(&levels.all[own.outer?.0]));
        let wires: BTreeSet<_> =
            around.filter(|own| own.outer.is_some()).map(|own| own.wire).collect();
        wires.into_iter().for_each(|own| self.folds.toggle(keys::of_definition(own)));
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
        let (memory, calls) = (&machine.memory, machine.memory.frames.len() as u64 - 1);
        let followed = memory.token.filter(|_| self.folds.mode() == Mode::Following);
        let level =
            followed.map_or(0, |token| self.levels().all[self.place(token.wire).level].depth);
        let plain = |line, coarse| Mark { line, elements: [None; 2], depth: calls + level, coarse };
        match (memory.last, memory.token) {
            (Last::Hop | Last::Arrival, Some(token)) => {
                let stop = (memory.last == Last::Hop).then(|| self.stop(token)).flatten();
                let node = self.executable.circuit.reached(token.wire, token.flow);
                Mark {
                    elements: stop.unwrap_or_default().map(|key| Some(key?.0)),
                    ..plain(self.node_lines[node.index()], stop.is_some() || machine.halted())
                }
            }
            (Last::Instruction(address), _) => {
                plain(self.instruction_lines[address as usize], calls == 0 || machine.halted())
            }
            _ => plain(None, true),
        }
    }

    fn opening(&self, machine: &Machine) -> Picture {
        self.picture(machine, sentence::opening(machine, self.formula()))
    }

    fn step_and_picture(&self, machine: &mut Machine) -> Picture {
        let account = self.step(machine);
        self.picture(machine, account)
    }

    fn toggle(&mut self, key: u64) {
        match keys::wire(&self.executable.circuit, Key(key)) {
            _ if key >= keys::FIRST_JUDGEMENT => super::flip(&mut self.judgements, key),
            Some(wire) if self.folds.mode() != Mode::Whole => self.open(wire),
            _ => self.folds.toggle(Key(key)),
        }
        self.layout.take();
    }

    fn folds(&self) -> Vec<Fold> {
        self.folds.names(&self.executable)
    }

    fn arrange(&mut self, folds: &[Fold]) {
        let wanted = Folds::named(&self.executable, folds);
        if wanted != self.folds {
            (self.layout, self.folds) = (OnceCell::new(), wanted);
        }
    }

    fn warnings(&self, _: &Machine) -> Vec<Diagnostic> {
        self.executable.unbounded().map(|why| why.warning().clone()).into_iter().collect()
    }

    fn inspect(&self, machine: &Machine, wish: Inspection, picture: &mut Picture) {
        picture.holders = vec![panels::holders::table(machine)];
        let selected = wish.selected.and_then(|key| keys::term(&self.executable.circuit, Key(key)));
        let typing = picture.tables.iter_mut().find(|table| table.id == PanelId::Typing);
        if let Some((table, term)) = typing.zip(selected) {
            *table = self.typing(term);
        }
    }
}
