//! Which parts of a circuit are open, and the names by which a lesson keeps that.

use std::collections::{BTreeSet, HashMap};

use super::layout::definition_key;
use crate::intml::circuit::{Executable, WireId};
use crate::scene::Key;
use crate::timeline::Fold;

pub const PLUMBING_SWITCH: Key = Key(3);
pub const OPEN_ALL_SWITCH: Key = Key(7);

#[derive(Default, PartialEq, Eq)]
pub struct Folds {
    pub plumbing: bool,
    pub open_all: bool,
    /// The definitions that are the other way from the rest.
    exceptions: BTreeSet<u64>,
}

/// The key of each use of a definition, and its name: `box addL`, then `box addL 2`.
fn boxes(executable: &Executable) -> impl Iterator<Item = (u64, String)> {
    let (graph, mut uses) = (&executable.circuit.graph, HashMap::<_, u32>::new());
    graph.edge_indices().filter_map(move |wire| {
        let name = &executable.program.definitions[graph[wire].definition?.0.0].name;
        let nth = *uses.entry(name).and_modify(|nth| *nth += 1).or_insert(1);
        Some((
            definition_key(wire).0,
            if nth == 1 { format!("box {name}") } else { format!("box {name} {nth}") },
        ))
    })
}

impl Folds {
    pub fn toggle(&mut self, key: u64) {
        match Key(key) {
            PLUMBING_SWITCH => self.plumbing ^= true,
            OPEN_ALL_SWITCH => {
                *self = Self { open_all: !self.open_all, exceptions: BTreeSet::new(), ..*self }
            }
            _ => _ = self.exceptions.remove(&key) || self.exceptions.insert(key),
        }
    }

    pub fn is_exception(&self, wire: WireId) -> bool {
        self.exceptions.contains(&definition_key(wire).0)
    }

    pub fn names(&self, executable: &Executable) -> Vec<Fold> {
        let switches = [(self.open_all, "open all"), (self.plumbing, "plumbing")];
        let switched =
            switches.into_iter().filter(|(is_on, _)| *is_on).map(|(_, name)| name.to_owned());
        let exceptions = boxes(executable).filter(|(key, _)| self.exceptions.contains(key));
        switched
            .chain(exceptions.take(self.exceptions.len()).map(|(_, name)| name))
            .map(Fold)
            .collect()
    }

    pub fn named(executable: &Executable, folds: &[Fold]) -> Self {
        let exceptions = boxes(executable).filter(|(_, name)| Fold::is_among(name, folds));
        Self {
            plumbing: Fold::is_among("plumbing", folds),
            open_all: Fold::is_among("open all", folds),
            exceptions: exceptions.take(folds.len()).map(|(key, _)| key).collect(),
        }
    }
}
