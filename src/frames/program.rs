//! What a front end makes of a file: top-level definitions, and the entries that can be run.

use super::core::{Group, Name, TermId, Terms};
use crate::source::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DefinitionId(pub usize);

/// A block that stays open to the end of the run.
#[derive(Clone, Debug)]
pub struct Definition {
    pub group: Group,
    pub span: Span,
    pub previous: Environment,
}

/// The newest of a chain of definitions; `None` is the empty environment.
pub type Environment = Option<DefinitionId>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Runnable {
    pub environment: Environment,
    pub term: TermId,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: Option<String>,
    pub span: Span,
    /// A warning says why the entry is unsupported; an error, why it is wrong.
    pub content: Result<Runnable, Diagnostic>,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub terms: Terms,
    /// Each comes after those in its own environment.
    pub definitions: Vec<Definition>,
    pub entries: Vec<Entry>,
    /// Faults outside any entry.
    pub diagnostics: Vec<Diagnostic>,
}

impl Program {
    pub fn define(&mut self, group: Group, span: Span, previous: Environment) -> Environment {
        self.definitions.push(Definition { group, span, previous });
        Some(DefinitionId(self.definitions.len() - 1))
    }

    /// The definitions of an environment, newest first.
    pub fn chain(&self, environment: Environment) -> impl Iterator<Item = DefinitionId> {
        std::iter::successors(environment, |newer| self.definitions[newer.0].previous)
    }

    /// The definition that binds `name`, and its position there.
    pub fn resolve(&self, environment: Environment, name: Name) -> Option<(DefinitionId, usize)> {
        self.chain(environment).find_map(|id| {
            let bindings = &self.definitions[id.0].group.bindings;
            Some((id, bindings.iter().rposition(|binding| binding.name == name)?))
        })
    }
}
