//! What a front end makes of a file: top-level definitions, and the entries that can be run.

use std::collections::{BTreeSet, HashMap};

use crate::frames::term::escapes;
use crate::frames::term::{Binding, Group, Name, Term, TermId, Terms};
use crate::source::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DefinitionId(pub usize);

/// A block that stays open to the end of the run.
#[derive(Clone, Debug)]
pub struct Definition {
    pub group: Group,
    pub span: Span,
    pub previous: Environment,
    /// From this one on, each definition up to here has the one just before it as `previous`.
    first_in_line: DefinitionId,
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
    /// Whether a string or a phrase in it was read another way for lessons of format 1.
    pub is_read_differently: bool,
    /// For each name, the definitions that bind it and its position there, in order.
    pub binders: HashMap<Name, Vec<(DefinitionId, usize)>>,
}

impl Program {
    pub fn define(&mut self, group: Group, span: Span, previous: Environment) -> Environment {
        let id = DefinitionId(self.definitions.len());
        for (position, name) in group.names().enumerate() {
            self.binders.entry(name).or_default().push((id, position));
        }
        let just_before = previous.filter(|previous| previous.0 + 1 == id.0);
        let first_in_line =
            just_before.map_or(id, |before| self.definitions[before.0].first_in_line);
        self.definitions.push(Definition { group, span, previous, first_in_line });
        Some(id)
    }

    /// The definitions of an environment, newest first.
    pub fn chain(&self, environment: Environment) -> impl Iterator<Item = DefinitionId> {
        std::iter::successors(environment, |newer| self.definitions[newer.0].previous)
    }

    /// Those of every definition, `let` and group of functions.
    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        let groups = self.terms.all().filter_map(Term::group);
        groups
            .chain(self.definitions.iter().map(|definition| &definition.group))
            .flat_map(|group| &group.bindings)
    }

    /// Warns of the strings in quotes at these places that hold a backslash but no escape.
    pub fn check_strings(&mut self, text: &str, strings: impl Iterator<Item = Span>) {
        for span in strings.filter(|span| text[span.range()].contains('\\')) {
            self.diagnostics.extend(escapes::stray_backslash(text, span));
            self.is_read_differently |= escapes::differs_as_characters(text, span);
        }
    }

    /// The names under which functions are declared, sorted.
    pub fn function_names(&self) -> Vec<String> {
        let terms = &self.terms;
        let declared = self
            .bindings()
            .filter(|binding| matches!(terms[binding.value], Term::Function(_)))
            .map(|binding| binding.name);
        let own_names = terms.all().filter_map(|term| term.as_function()?.own_name);
        let names: BTreeSet<_> =
            declared.chain(own_names).map(|name| terms.spelling(name)).collect();
        names.into_iter().map(str::to_owned).collect()
    }

    /// The definition that binds `name`, and its position there.
    pub fn resolve(&self, environment: Environment, name: Name) -> Option<(DefinitionId, usize)> {
        let (binders, mut newest) = (self.binders.get(&name)?, environment?);
        loop {
            let first = self.definitions[newest.0].first_in_line;
            let &found = binders[..binders.partition_point(|(id, _)| id.0 <= newest.0)].last()?;
            if found.0.0 >= first.0 {
                return Some(found);
            }
            newest = self.definitions[first.0].previous?;
        }
    }
}
