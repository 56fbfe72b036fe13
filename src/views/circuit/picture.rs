//! Putting one step's stage, panels and source together.

use std::sync::Arc;

use super::folds::Mode;
use super::levels::{Place, Spot};
use super::sentence::{Account, first_line};
use super::speech::Speech;
use super::stage::{Outline, Stage, Strip, Visitor, work};
use super::values::Values;
use super::{CircuitView, keys, names, panels, whole};
use crate::intml::machine::{Machine, Status};
use crate::intml::syntax::{Class, Origin, TermId};
use crate::intml::{self, At};
use crate::scene::{Diagram, Emphasis, LibraryCode, PanelId, Picture, Prose, Reference, Table};

impl CircuitView {
    /// The circuit that the token is in, or else the entry's own.
    fn root(&self, machine: &Machine) -> Option<usize> {
        let executable = &*self.executable;
        let own = executable.circuit.roots.iter().position(|root| root.at == executable.at);
        let own = own.filter(|_| executable.definition().class == Class::Upper);
        machine.memory.token.map(|token| token.root.0 as usize).or(own)
    }

    fn outline(&self, machine: &Machine, root: usize, sentence: &Prose) -> Outline {
        let (levels, memory) = (self.levels(), &machine.memory);
        let level = memory.token.map_or(root, |token| self.place(token.wire).level);
        let (journal, style) = (Some(&machine.journal), self.folds.style());
        let mut outline = Outline::new(&self.executable, levels, level, journal, sentence, style);
        let Some(token) = memory.token else { return outline };
        let mut place = self.place(token.wire);
        if let Some((link, verdict)) =
            levels.link(place).zip(names::verdict(&self.executable, token.wire, token.flow))
            && memory.status == Status::Travelling
        {
            outline.blocks[link.ends[token.flow.reversed() as usize]].remark =
                Some(format!("→ {verdict}"));
        }
        if memory.status != Status::Travelling {
            let part = levels.reached(place, token.flow);
            place = Place { spot: Spot::Inside(part), ..place };
            let emphasis = &mut outline.blocks[part].emphasis;
            match memory.status {
                Status::Failed(_) => *emphasis = Emphasis::Failed,
                _ if *emphasis == Emphasis::None => *emphasis = Emphasis::Current,
                _ => {}
            }
        }
        let speech = Speech::of(Values::of(machine), token.wire, token.flow, token.message);
        let visitor = Visitor::new(levels, place, token.flow, speech.kind(), speech.short());
        let teller = self.teller(machine);
        let next = teller.next_wire(token).filter(|_| memory.status == Status::Travelling);
        let next =
            next.map(|(wire, flow)| (self.place(wire), flow)).filter(|own| own.0.level == level);
        Outline {
            visitor: Some(visitor),
            expected: next.map(|(place, flow)| levels.reached(place, flow)),
            ..outline
        }
    }

    fn stage(&self, machine: &Machine, account: &Account, strip: Strip) -> Diagram {
        let (sentence, root, memory) =
            (&account.story.sentence, self.root(machine), &machine.memory);
        let has_work = root.is_none()
            || account.outcome.is_some()
            || (memory.status != Status::Travelling && memory.frames.len() > 1);
        let cards = has_work
            .then(|| work::cards(machine, account.outcome.as_ref(), sentence, root.is_some()));
        let stage = Stage {
            outline: root.map(|root| self.outline(machine, root, sentence)),
            cards: cards.unwrap_or_default(),
            forecast: self.teller(machine).forecast(),
            strip,
            switches: if self.levels().all.is_empty() { Vec::new() } else { self.folds.switches() },
        };
        let most_rows = self.levels().all.iter().map(|level| level.rows.len()).max().unwrap_or(0);
        Diagram { whole: stage.whole(most_rows), folding: Some(Arc::new(stage)) }
    }

    pub(super) fn typing(&self, term: At) -> Table {
        panels::typing::table(&self.executable, term, &self.judgements, self.folds.style())
    }

    /// That of the box which the token is at, or else the entry.
    fn term_in_hand(&self, machine: &Machine) -> At {
        let Some(token) = machine.memory.token else { return self.executable.at };
        let (levels, place) = (self.levels(), self.place(token.wire));
        let part = &levels.all[place.level].parts[levels.reached(place, token.flow)];
        self.executable.circuit.answerer(part.wire).at
    }

    fn tables(&self, machine: &Machine, strip: Strip) -> Vec<Table> {
        let (executable, levels) = (&self.executable, self.levels());
        let wide = [
            self.folds.bound.then(|| {
                panels::bound::table(executable, levels, self.formula(), self.folds.style())
            }),
            self.folds.typing.then(|| self.typing(self.term_in_hand(machine))),
        ];
        let inputs = self.inputs.get_or_init(|| panels::inputs::find(executable));
        let root = self.root(machine).or((!levels.all.is_empty()).then_some(0));
        let dialogue = root.map(|root| panels::dialogue::table(machine, levels, root));
        let mut tables = Vec::from_iter(panels::inputs::table(machine, inputs));
        tables.extend(dialogue);
        // Where the stage has the strip and the variables, these are only for those who ask.
        let (token, rows) =
            (root.map(|_| panels::drawn(PanelId::Token, strip)), panels::tables(machine));
        match self.folds.mode() {
            Mode::Whole => drop(tables.splice(0..0, token.into_iter().chain(rows))),
            _ => tables.extend(rows.into_iter().chain(token).map(|table| Table {
                is_on_request: root.is_some()
                    && matches!(table.id, PanelId::Token | PanelId::Environment | PanelId::Word),
                ..table
            })),
        }
        wide.into_iter().flatten().chain(tables).collect()
    }

    fn library(&self, term: TermId) -> Option<LibraryCode> {
        let program = &self.executable.program;
        let source = program.source(Origin::Library);
        let tokens = || self.library_tokens.get_or_init(|| intml::highlight(source.text())).clone();
        (program.syntax[term].origin == Origin::Library).then(|| LibraryCode {
            source: Arc::clone(source),
            tokens: tokens(),
            span: first_line(program, term),
        })
    }

    pub(super) fn picture(&self, machine: &Machine, mut account: Account) -> Picture {
        let whole = self.root(machine).filter(|_| self.folds.mode() == Mode::Whole);
        if whole.is_some() {
            account.story.sentence.retain_mentions(|own| matches!(own, Reference::Source(_)));
        }
        let level = machine
            .memory
            .token
            .map(|token| &self.levels().all[self.levels().place(token.wire).level]);
        let outside = level.map_or(0, |own| self.executable.circuit.height(own.wire));
        let strip = Strip::new(machine, self.formula(), outside, &account.story.sentence);
        let scene = match whole {
            Some(root) => whole::scene(machine, self.layout(), &self.folds, root).into(),
            None => self.stage(machine, &account, strip.clone()),
        };
        account.story.library = account.term.and_then(|term| self.library(term));
        let mut on_demand = vec![(PanelId::Typing, keys::TYPING_SWITCH)];
        on_demand
            .extend(self.executable.widest.tokens.first().map(|_| (PanelId::Bound, keys::STRIP)));
        Picture { on_demand, ..Picture::new(scene, account.story, self.tables(machine, strip)) }
    }
}
