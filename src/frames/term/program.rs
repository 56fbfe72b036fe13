//! What a front end makes of a file: top-level definitions, and the entries that can be run.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use crate::frames::term::escapes;
use crate::frames::term::{Binding, Group, Name, Outline, Term, TermId, Terms};
use crate::source::{Diagnostic, Source, Span};

/// What Block's library declares.
pub const FILTER: &str = "Filter";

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

/// A part of a file that is one run. Its names are cells of the top level.
#[derive(Clone, Debug)]
pub struct Phrase {
    pub term: TermId,
    pub span: Span,
    /// The name that has its value, unless its term gives that.
    pub answer: Option<Name>,
    pub outline: Outline,
    /// The earlier phrases whose names it uses, each with one of those.
    pub uses: Vec<(usize, Name)>,
    /// For a phrase with one name: an older one of the same spelling and type, which stays in force if it fails.
    pub fallback: Option<(usize, Name)>,
}

/// A text beside the program's own: a library, or a file that it uses. Its spans start at `base`.
#[derive(Clone, Debug)]
pub struct OtherText {
    pub base: u32,
    pub source: Arc<Source>,
}

impl OtherText {
    /// No span of the program's own text starts this late.
    pub const FIRST_BASE: u32 = 1 << 28;
    /// The library comes after all the others.
    pub const LIBRARY_BASE: u32 = 1 << 31;
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// Where the file is one run, it has these and no definitions.
    pub phrases: Vec<Phrase>,
    pub other_texts: Vec<OtherText>,
    pub terms: Terms,
    /// Each comes after those in its own environment.
    pub definitions: Vec<Definition>,
    pub entries: Vec<Entry>,
    /// Faults outside any entry.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether a string or a phrase in it was read another way for lessons of format 1.
    pub is_read_differently: bool,
    /// Whether its terms were picked out of an OCaml project, as constructors.
    pub is_project: bool,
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

    /// The other text that a span is in, and its place there.
    pub fn elsewhere(&self, span: Span) -> Option<(&Arc<Source>, Span)> {
        let text = self
            .other_texts
            .iter()
            .filter(|text| text.base <= span.start)
            .max_by_key(|text| text.base)?;
        Some((&text.source, Span { start: span.start - text.base, end: span.end - text.base }))
    }

    /// With its spans in the text that they belong to.
    pub fn located(&self, diagnostic: Diagnostic) -> Diagnostic {
        match self.elsewhere(diagnostic.span) {
            Some((source, span)) => {
                Diagnostic { span, related: Vec::new(), ..diagnostic }.in_source(source)
            }
            None => diagnostic,
        }
    }

    /// These phrases and all that they rest on, in order.
    pub fn needed_by(&self, phrases: impl Iterator<Item = usize>) -> BTreeSet<usize> {
        let (mut needed, mut pending) = (BTreeSet::new(), Vec::from_iter(phrases));
        while let Some(phrase) = pending.pop() {
            if needed.insert(phrase) {
                pending.extend(self.phrases[phrase].uses.iter().map(|&(used, _)| used));
            }
        }
        needed
    }

    /// Those of a phrase's statements that declare names.
    pub fn declarations_of(&self, phrase: usize) -> Vec<TermId> {
        let term = self.phrases[phrase].term;
        let all =
            if let Term::Sequence(all) = &self.terms[term] { all.clone() } else { vec![term] };
        all.into_iter().filter(|&id| !self.terms[id].declarations().is_empty()).collect()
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
        let defined = terms.all().filter_map(|term| {
            if let Term::Declare { name, value, .. } = *term {
                terms[value].as_function().map(|_| name)
            } else {
                None
            }
        });
        let defined = defined.filter(|_| !self.phrases.is_empty());
        let names: BTreeSet<_> =
            declared.chain(own_names).chain(defined).map(|name| terms.spelling(name)).collect();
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
