//! The names of panels, apart from their titles. Lessons store these names.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum PanelId {
    #[default]
    Environment,
    CentralTable,
    HiddenStack,
    Output,
    Heap,
    Cases,
    Memo,
    Calls,
    Derivation,
    Fixpoint,
    Variations,
    Display,
    Counts,
    Input,
    Word,
    Dialogue,
    Token,
    Bound,
    Typing,
    /// By its predicate's name.
    Relation(String),
    Failure,
    Why,
    Iterators,
    /// The table of one iterator constructor, counted from 1.
    Manager(usize),
    Passes,
    Plot,
    Holders,
    Keepers,
    Growth,
}

const NAMED: [(PanelId, &str, &str); 27] = [
    (PanelId::Environment, "environment", "Environment"),
    (PanelId::CentralTable, "central-table", "Central table"),
    (PanelId::HiddenStack, "hidden-stack", "Hidden stack"),
    (PanelId::Output, "output", "Output"),
    (PanelId::Heap, "store", "Heap"),
    (PanelId::Cases, "cases", "Cases"),
    (PanelId::Memo, "memo", "Memo table"),
    (PanelId::Calls, "calls", "Calls"),
    (PanelId::Derivation, "derivation", "Derivation"),
    (PanelId::Fixpoint, "fixpoint", "Fixpoint"),
    (PanelId::Variations, "variations", "Every answer"),
    (PanelId::Display, "display", "Display"),
    (PanelId::Counts, "counts", "Counts"),
    (PanelId::Input, "input", "Input"),
    (PanelId::Bound, "bound", "What sets the bound"),
    (PanelId::Typing, "typing", "Typing"),
    (PanelId::Word, "word", "Word"),
    (PanelId::Dialogue, "dialogue", "Dialogue"),
    (PanelId::Token, "token", "Token"),
    (PanelId::Failure, "failure", "Why this node fails"),
    (PanelId::Why, "reason", "Why it holds"),
    (PanelId::Iterators, "iterators", "Iterators"),
    (PanelId::Passes, "passes", "Passes"),
    (PanelId::Plot, "plot", "Space over time"),
    (PanelId::Holders, "holders", "Who holds this space?"),
    (PanelId::Keepers, "keepers", "What keeps it"),
    (PanelId::Growth, "growth", "Growth"),
];

impl PanelId {
    /// The usual one. A panel may have a more telling one at some step.
    pub fn title(&self) -> String {
        match (self, NAMED.iter().find(|(id, ..)| id == self)) {
            (_, Some((.., title))) => (*title).to_owned(),
            (Self::Relation(name), _) => name.clone(),
            _ => self.to_string(),
        }
    }

    /// Whether it needs the width of the screen, and not that of a column.
    pub fn is_wide(&self) -> bool {
        matches!(
            self,
            Self::Derivation
                | Self::Fixpoint
                | Self::Variations
                | Self::Bound
                | Self::Typing
                | Self::Why
                | Self::Plot
                | Self::Growth
        )
    }

    /// Whether it goes with an inspection of who holds the space.
    pub fn needs_inspection(&self) -> bool {
        matches!(self, Self::Plot | Self::Holders | Self::Keepers)
    }
}

impl fmt::Display for PanelId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Relation(name) => write!(out, "relation {name}"),
            Self::Manager(nth) => write!(out, "iterator {nth}"),
            _ => {
                out.write_str(NAMED.iter().find(|(id, ..)| id == self).map_or("", |named| named.1))
            }
        }
    }
}

impl From<PanelId> for String {
    fn from(id: PanelId) -> Self {
        id.to_string()
    }
}

impl TryFrom<String> for PanelId {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let found = match name.split_once(' ') {
            Some(("relation", predicate)) => Some(Self::Relation(predicate.to_owned())),
            Some(("iterator", nth)) => nth.parse().ok().map(Self::Manager),
            _ => NAMED.iter().find(|named| named.1 == name).map(|named| named.0.clone()),
        };
        found.ok_or_else(|| format!("there is no panel `{name}`"))
    }
}

/// How the chosen panel shares the screen with the stage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Placement {
    #[default]
    Beside,
    /// Each has the other's place
    Swapped,
    /// It has the places of the stage and the source too
    Enlarged,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct PanelChoice {
    /// `None` for whichever comes first at each step.
    pub panel: Option<PanelId>,
    pub placement: Placement,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_reads_back() {
        let others = [PanelId::Relation("edge".to_owned()), PanelId::Manager(2)];
        for id in NAMED.into_iter().map(|(id, ..)| id).chain(others) {
            assert_eq!(PanelId::try_from(id.to_string()), Ok(id));
        }
    }
}
