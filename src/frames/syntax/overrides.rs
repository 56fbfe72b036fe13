//! Replacing top-level constants from outside the program.

use std::collections::{BTreeMap, BTreeSet};

use crate::frames::term::escapes::unescaped;
use crate::frames::term::program::{Program, Runnable};
use crate::frames::term::{Group, Literal, Term, TermId, Terms};

#[derive(Clone, Debug, Default)]
pub struct Overrides {
    values: BTreeMap<String, Literal>,
    used: BTreeSet<String>,
    has_escapes: bool,
}

impl Overrides {
    pub fn insert(&mut self, name: &str, value: &str) -> Result<(), &'static str> {
        let quoted = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let literal = (value.parse().map(Literal::Int).ok())
            .or(value.parse().map(Literal::Bool).ok())
            .or(quoted.map(|text| Literal::Text(unescaped(text))))
            .ok_or(
                "the value must be a 64-bit integer, true, false, or a string in double quotes",
            )?;
        self.has_escapes |= value.contains('\\');
        self.values.insert(name.to_owned(), literal);
        Ok(())
    }

    /// For a constant that a front end resolves itself. Only its first definition is replaced.
    pub fn claim(&mut self, name: &str) -> Option<Literal> {
        let value = self.values.get(name)?;
        self.used.insert(name.to_owned()).then(|| value.clone())
    }

    /// Replaces, for each entry, the outermost binding of each name: among the definitions, or
    /// among the `let`s that the entry starts with. An inner one may be computed from it.
    pub fn apply(&mut self, program: &mut Program) {
        let entries: Vec<_> =
            program.entries.iter().filter_map(|e| e.content.clone().ok()).collect();
        for (name, literal) in &self.values {
            for &entry in &entries {
                if replace(program, entry, name, literal).is_some() {
                    self.used.insert(name.clone());
                }
            }
        }
    }

    /// Whether a string among them has an escape.
    pub fn has_escapes(&self) -> bool {
        self.has_escapes
    }

    pub fn unused(&self) -> Option<&str> {
        self.values.keys().find(|name| !self.used.contains(*name)).map(String::as_str)
    }
}

fn replace(program: &mut Program, entry: Runnable, name: &str, literal: &Literal) -> Option<()> {
    let constant_in = |terms: &Terms, group: &Group| {
        let mut bindings = group.bindings.iter().enumerate();
        let (position, binding) = bindings.find(|(_, b)| terms.spelling(b.name) == name)?;
        (!matches!(terms[binding.value], Term::Function(_))).then_some((position, binding.value))
    };
    let substitute = |terms: &mut Terms, old: TermId| {
        terms.add(Term::Literal(literal.clone()), terms.span(old)).ok()
    };
    let defined = program.chain(entry.environment).filter_map(|id| {
        Some((id, constant_in(&program.terms, &program.definitions[id.0].group)?))
    });
    if let Some((id, (position, old))) = defined.last() {
        program.definitions[id.0].group.bindings[position].value =
            substitute(&mut program.terms, old)?;
        return Some(());
    }
    let mut term = entry.term;
    while let Term::Let(group, body) = &program.terms[term] {
        if let Some((position, old)) = constant_in(&program.terms, group) {
            let value = substitute(&mut program.terms, old)?;
            program.terms.rebind(term, position, value);
            return Some(());
        }
        term = *body;
    }
    None
}
