//! The picture of SKY: the search tree, and the tables of its iterators and relations.

mod folds;
mod holders;
mod labels;
mod panels;
mod passes;
mod relation;
mod scene;
mod sentence;
mod shape;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use relation::Form;
use serde::Serialize;

use super::{Observation, View};
use crate::scene::{Key, Picture, SpaceScale, Story};
use crate::sky::machine::{Event, Machine};
use crate::sky::plan::RelationId;
use crate::sky::program::Program;
use crate::source::{Diagnostic, Source, counted, grouped};
use crate::timeline::{Fold, Inspection, Machine as _, Mark, Subject};

/// What a key of this picture stands for. A node of the tree goes by the step of its choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    Choice(u64),
    /// The folded subtree below a choice.
    Subtree(u64),
    Caption(u64),
    Tuple(RelationId, usize),
    Form(RelationId, Form),
    FoldAll,
    Failure,
    Backtrack,
    Solution,
}

impl Part {
    fn key(self) -> Key {
        let (tag, number) = match self {
            Self::Choice(step) => (0, step),
            Self::Subtree(step) => (1, step),
            Self::Caption(depth) => (2, depth),
            Self::Tuple(relation, position) => (3, (relation as u64) << 32 | position as u64),
            Self::Form(relation, form) => (4, (relation as u64) << 32 | form as u64),
            Self::FoldAll => (5, 0),
            Self::Failure => (6, 0),
            Self::Backtrack => (6, 1),
            Self::Solution => (6, 2),
        };
        Key(number << 3 | tag)
    }

    /// Those that a click can change.
    fn toggled(key: u64) -> Option<Self> {
        let (number, relation, low) =
            (key >> 3, (key >> 35) as RelationId, (key >> 3) as u32 as usize);
        match key & 7 {
            1 => Some(Self::Subtree(number)),
            3 => Some(Self::Tuple(relation, low)),
            4 => Some(Self::Form(relation, *Form::ALL.get(low)?)),
            5 => Some(Self::FoldAll),
            _ => None,
        }
    }
}

pub struct TreeView {
    program: Arc<Program>,
    finds_all: bool,
    /// For each rule.
    lines: Vec<u32>,
    /// The choices whose subtrees the user has opened.
    opened: BTreeSet<u64>,
    folds_all: bool,
    forms: BTreeMap<RelationId, Form>,
    /// The tuple that the user wants explained.
    asked: Option<(RelationId, usize)>,
    /// What replaying has found below each opened choice.
    replayed: RefCell<HashMap<u64, shape::Level>>,
}

impl TreeView {
    pub fn new(program: Arc<Program>, source: &Source, finds_all: bool) -> Self {
        let lines = program.plain.rules.iter().map(|rule| source.line(rule.span)).collect();
        let (opened, forms, replayed) = Default::default();
        Self { program, finds_all, lines, opened, folds_all: false, forms, asked: None, replayed }
    }

    fn picture(&self, machine: &Machine) -> Picture {
        let scene = if self.program.managers.is_empty() {
            passes::scene(machine)
        } else {
            scene::scene(self, machine)
        };
        Picture::new(scene, sentence::story(self, machine), panels::tables(self, machine))
    }
}

impl Subject for TreeView {
    type Machine = Machine;
    type Picture = Picture;

    fn start(&self) -> Machine {
        Machine::new(Arc::clone(&self.program), self.finds_all)
    }

    fn mark(&self, machine: &Machine) -> Mark {
        let event = machine.control.event;
        let part = match event {
            Event::Failed { .. } => Some(Part::Failure),
            Event::Advanced { .. } => Some(Part::Backtrack),
            Event::Solved => Some(Part::Solution),
            _ => None,
        };
        Mark {
            line: sentence::rule_of(machine).map(|rule| self.lines[rule]),
            elements: [part.map(|part| part.key().0), None],
            depth: machine.database.iterators.len() as u64,
            coarse: part.is_some() || event == Event::Created || machine.halted(),
        }
    }

    fn opening(&self, machine: &Machine) -> Picture {
        self.picture(machine)
    }

    fn step_and_picture(&self, machine: &mut Machine) -> Picture {
        machine.step();
        self.picture(machine)
    }

    fn toggle(&mut self, key: u64) {
        match Part::toggled(key) {
            Some(Part::Subtree(step)) => _ = self.opened.insert(step),
            Some(Part::Tuple(relation, position)) => {
                self.asked = Some((relation, position)).filter(|&asked| Some(asked) != self.asked)
            }
            Some(Part::Form(relation, form)) => _ = self.forms.insert(relation, form),
            Some(Part::FoldAll) => {
                (self.folds_all, self.opened) =
                    (!(self.folds_all && self.opened.is_empty()), BTreeSet::new())
            }
            _ => {}
        }
    }

    fn folds(&self) -> Vec<Fold> {
        folds::names(self)
    }

    fn arrange(&mut self, folds: &[Fold]) {
        folds::arrange(self, folds);
    }

    fn warnings(&self, machine: &Machine) -> Vec<Diagnostic> {
        machine.warning().into_iter().collect()
    }

    fn inspect(&self, machine: &Machine, _: Inspection, picture: &mut Picture) {
        picture.holders = vec![holders::table(machine)];
    }
}

#[derive(Serialize)]
pub struct Figures {
    solutions: u64,
    choices: u64,
    facts: Vec<String>,
    space: Peaks,
}

#[derive(Serialize)]
struct Peaks {
    peak_iterators: u64,
    peak_tuples: u64,
}

impl View for TreeView {
    type Figures = Figures;

    fn scale(&self) -> SpaceScale {
        SpaceScale {
            unit: "item",
            parts: ["tuples", "iterators", "", ""],
            working_part: None,
            bound: None,
        }
    }

    fn step_and_tell(&self, machine: &mut Machine) -> Story {
        machine.step();
        sentence::story(self, machine)
    }

    fn step_and_observe(&self, machine: &mut Machine) -> Option<Observation> {
        machine.step();
        match machine.control.event {
            Event::Created | Event::Advanced { .. } => Some(Observation::Choice(labels::choice(
                machine,
                machine.database.iterators.len() - 1,
            ))),
            Event::Failed { .. } => Some(Observation::Failure),
            Event::Solved => Some(Observation::Solution),
            _ => None,
        }
    }

    fn result(&self, machine: &Machine) -> Option<Result<String, Diagnostic>> {
        machine.halted().then(|| match machine.control.event {
            Event::Faulted(rule, fault) => Err(machine.explain(rule, fault)),
            _ => Ok(if machine.control.tally.solutions > 0 { "YES" } else { "NO" }.to_owned()),
        })
    }

    #[inline]
    fn finding(&self, machine: &Machine) -> Option<String> {
        (machine.control.event == Event::Solved).then(|| {
            let facts: String = machine.facts().iter().flat_map(|fact| [" ", fact, "."]).collect();
            format!("solution {}:{facts}", machine.control.tally.solutions)
        })
    }

    fn figures(&self, machine: &Machine) -> Figures {
        let control = &machine.control;
        Figures {
            solutions: control.tally.solutions,
            choices: control.tally.choices,
            facts: control.first_solution.as_deref().unwrap_or_default().to_vec(),
            space: Peaks {
                peak_iterators: control.peak_iterators,
                peak_tuples: control.peak_tuples,
            },
        }
    }

    fn peak(&self, machine: &Machine) -> String {
        let control = &machine.control;
        let (tuples, iterators) =
            (counted(control.peak_tuples, "tuple"), counted(control.peak_iterators, "iterator"));
        format!(
            "{tuples}, {iterators}; {} found in {}",
            grouped(control.tally.solutions),
            counted(control.tally.choices, "choice")
        )
    }
}
