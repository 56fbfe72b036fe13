//! What is on show of a circuit, and the names by which a lesson keeps that.

use std::collections::{BTreeSet, HashMap};

use super::keys;
use crate::intml::Style;
use crate::intml::circuit::{Executable, WireId};
use crate::scene::{Key, Switch};
use crate::timeline::Fold;
use crate::views::flip;

pub const INDEXES_FOLD: &str = "indexes";
const ONE_LEVEL: &str = "one level";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// The level that the token is in.
    Following,
    /// The entry's own level, wherever the token goes.
    OneLevel,
    /// All levels at once, with boxes opened in place.
    Whole,
}

#[derive(Default, PartialEq, Eq)]
pub struct Folds {
    stays: bool,
    pub plumbing: bool,
    pub open_all: bool,
    /// The definitions that are the other way from the rest.
    exceptions: BTreeSet<u64>,
    indexes: bool,
    pub bound: bool,
    pub typing: bool,
}

/// The key of each use of a definition, and its name: `box addL`, then `box addL 2`.
fn boxes(executable: &Executable) -> impl Iterator<Item = (u64, String)> {
    let (graph, mut uses) = (&executable.circuit.graph, HashMap::<_, u32>::new());
    graph.edge_indices().filter_map(move |wire| {
        let name = &executable.program.definitions[graph[wire].definition?.id.0].name;
        let nth = *uses.entry(name).and_modify(|nth| *nth += 1).or_insert(1);
        Some((
            keys::of_definition(wire).0,
            if nth == 1 { format!("box {name}") } else { format!("box {name} {nth}") },
        ))
    })
}

impl Folds {
    pub fn mode(&self) -> Mode {
        match self.plumbing || self.open_all || !self.exceptions.is_empty() {
            true => Mode::Whole,
            false if self.stays => Mode::OneLevel,
            false => Mode::Following,
        }
    }

    pub fn style(&self) -> Style {
        if self.indexes { Style::Indexed } else { Style::Short }
    }

    pub fn switches(&self) -> Vec<Switch> {
        let mode = self.mode();
        let switches = [
            (keys::FOLLOW_SWITCH, "Follow the token", mode == Mode::Following),
            (keys::OPEN_ALL_SWITCH, "Open all", self.open_all),
            (keys::INDEXES_SWITCH, "Indexes", self.indexes),
        ];
        let plumbing =
            (mode == Mode::Whole).then_some((keys::PLUMBING_SWITCH, "Plumbing", self.plumbing));
        switches
            .into_iter()
            .chain(plumbing)
            .map(|(key, label, is_on)| Switch { key, label, is_on })
            .collect()
    }

    pub fn toggle(&mut self, key: Key) {
        match key {
            keys::INDEXES_SWITCH => self.indexes ^= true,
            keys::STRIP => self.bound ^= true,
            keys::TYPING_SWITCH => self.typing ^= true,
            keys::FOLLOW_SWITCH => {
                self.stays = self.mode() == Mode::Following;
                (self.plumbing, self.open_all, self.exceptions) = Default::default();
            }
            keys::PLUMBING_SWITCH => self.plumbing ^= true,
            keys::OPEN_ALL_SWITCH => {
                (self.open_all, self.exceptions) = (!self.open_all, BTreeSet::new())
            }
            Key(key) => flip(&mut self.exceptions, key),
        }
    }

    pub fn is_exception(&self, wire: WireId) -> bool {
        self.exceptions.contains(&keys::of_definition(wire).0)
    }

    pub fn names(&self, executable: &Executable) -> Vec<Fold> {
        let switches = [
            (self.stays, ONE_LEVEL),
            (self.open_all, "open all"),
            (self.plumbing, "plumbing"),
            (self.indexes, INDEXES_FOLD),
            (self.bound, "bound"),
            (self.typing, "typing"),
        ];
        let switched =
            switches.into_iter().filter(|(is_on, _)| *is_on).map(|(_, name)| name.to_owned());
        let exceptions = boxes(executable).filter(|(key, _)| self.exceptions.contains(key));
        switched
            .chain(exceptions.take(self.exceptions.len()).map(|(_, name)| name))
            .map(Fold)
            .collect()
    }

    pub fn named(executable: &Executable, folds: &[Fold]) -> Self {
        let is_on = |name: &str| Fold::is_among(name, folds);
        let exceptions = boxes(executable).filter(|(_, name)| is_on(name));
        Self {
            stays: is_on(ONE_LEVEL),
            plumbing: is_on("plumbing"),
            open_all: is_on("open all"),
            exceptions: exceptions.take(folds.len()).map(|(key, _)| key).collect(),
            indexes: is_on(INDEXES_FOLD),
            bound: is_on("bound"),
            typing: is_on("typing"),
        }
    }
}
