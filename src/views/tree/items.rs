//! The tuples that a picture shows, apart from the machine.

use super::keys;
use super::names::{Names, known};
use crate::scene::{Anchor, Emphasis, Handle, Key, Node, Reference, Tone};
use crate::sky::machine::{Fact, State};
use crate::sky::plan::RelationId;
use crate::sky::value::Value;

/// Of one relation, only so many of the newest are shown.
pub const MOST_ITEMS: usize = 640;
const TEXT_SIZE: f64 = 15.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Absent,
    /// The pruned search knows that a rule forbids it.
    RuledOut,
    /// It has been chosen or is needed, and is not derived yet.
    Proposed,
    Holds,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub key: Key,
    pub relation: RelationId,
    /// `None` is any value.
    pub pattern: Vec<Option<Value>>,
    pub text: String,
    /// Its last value, for a form that has no place for that column.
    pub last: String,
    pub status: Status,
    /// The pass that derived it, or 0.
    pub pass: u32,
    /// If the sentence names it.
    pub tone: Option<Tone>,
}

impl Item {
    pub fn new(
        state: &State,
        names: &Names,
        relation: RelationId,
        pattern: Vec<Option<Value>>,
        status: Status,
    ) -> Self {
        let prefix = if status == Status::Absent { "no " } else { "" };
        Self {
            key: keys::tuple(relation, &pattern),
            text: format!("{prefix}{}", names.pattern(state.program, relation, &pattern)),
            last: pattern
                .last()
                .copied()
                .flatten()
                .map(|own| state.program.write(own))
                .unwrap_or_default(),
            relation,
            pattern,
            status,
            pass: 0,
            tone: None,
        }
    }

    pub fn held(state: &State, names: &Names, relation: RelationId, position: usize) -> Self {
        let tuples = state.relation(relation);
        let pass = if state.searcher.paper().is_some() { tuples.births[position].pass } else { 0 };
        Self {
            pass,
            ..Self::new(state, names, relation, known(tuples.tuple(position)), Status::Holds)
        }
    }

    /// As it is held, or else with this status.
    pub fn of(state: &State, names: &Names, fact: &Fact, otherwise: Status) -> Self {
        match state.position(fact) {
            Some(position) => Self::held(state, names, fact.relation, position),
            None => Self::new(state, names, fact.relation, known(&fact.tuple), otherwise),
        }
    }

    pub fn fact(&self) -> Option<Fact> {
        Some(Fact {
            relation: self.relation,
            tuple: self.pattern.iter().copied().collect::<Option<_>>()?,
        })
    }

    /// Makes a node show it: the sentence's mention leads there, and a click asks why.
    pub fn attach_to(&self, node: &mut Node) {
        node.anchors.push(Anchor::new(Reference::Tuple(self.key), node.frame, TEXT_SIZE));
        node.emphasis = self.tone.map_or(node.emphasis, Emphasis::Named);
        let state = match self.status {
            Status::RuledOut => " is ruled out",
            Status::Proposed => " is not derived yet",
            Status::Absent | Status::Holds => "",
        };
        let toggles = node.key == self.key && !self.pattern.contains(&None);
        let hint =
            format!("{}{state}{}", self.text, if toggles { "\nClick to see why." } else { "" });
        node.handle = Handle { hint: Some(hint), toggles, ..Handle::default() };
    }
}

/// Those of one relation. The `marked` ones are among them, and take the place of their like.
pub fn of_relation(
    state: &State,
    names: &Names,
    relation: RelationId,
    marked: &[Item],
    most: usize,
) -> Vec<Item> {
    let count = state.relation(relation).len();
    let held = (count.saturating_sub(most)..count)
        .map(|position| Item::held(state, names, relation, position));
    let ruled_out = state.ruled_out(relation).into_iter().take(most);
    let mut all: Vec<_> = held
        .chain(
            ruled_out
                .map(|tuple| Item::new(state, names, relation, known(tuple), Status::RuledOut)),
        )
        .collect();
    for item in marked.iter().filter(|item| item.relation == relation) {
        match all.iter_mut().find(|own| own.key == item.key) {
            Some(own) => own.clone_from(item),
            None => all.push(item.clone()),
        }
    }
    all
}
