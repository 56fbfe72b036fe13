//! An entry on its own, which the passes can rewrite.

use super::{lift, purity};
use crate::frames::passes::resolve::Resolution;
use crate::frames::settings::{Mode, Settings};
use crate::frames::term::program::{Program, Runnable};
use crate::frames::term::{Binding, Group, Literal, Term, TermId, Terms};
use crate::source::Diagnostic;

/// An entry as one term with its definitions around it, in which no subterm is shared.
pub struct Standalone {
    pub terms: Terms,
    pub root: TermId,
    pub resolution: Resolution,
}

impl Standalone {
    pub fn of(program: &Program, entry: Runnable, settings: &Settings) -> Result<Self, Diagnostic> {
        let (mut terms, mut root) = (program.terms.clone(), entry.term);
        for id in program.chain(entry.environment) {
            let definition = &program.definitions[id.0];
            root = terms.add(Term::Let(definition.group.clone(), root), definition.span)?;
        }
        let root = terms.unshared(root)?;
        let resolution = Resolution::of(&terms, root, settings.pass);
        Ok(Self { terms, root, resolution })
    }

    /// A phrase of a file that is one run, with the definitions that it rests on.
    pub fn of_phrase(program: &Program, phrase: usize) -> Result<Self, Diagnostic> {
        let (mut terms, span) = (program.terms.clone(), program.phrases[phrase].span);
        let is_expression = program.declarations_of(phrase).is_empty();
        let mut root = if is_expression {
            program.phrases[phrase].term
        } else {
            terms.add(Term::Literal(Literal::Unit), span)?
        };
        let needed = program.needed_by([phrase].into_iter());
        for statement in needed.into_iter().flat_map(|own| program.declarations_of(own)).rev() {
            let span = terms.span(statement);
            let group = if let Term::Declare { name, value, .. } = terms[statement] {
                Some(Group::single(Binding { name, span, value }, false))
            } else {
                terms[statement].group().cloned()
            };
            root = group.map_or(Ok(root), |group| terms.add(Term::Let(group, root), span))?;
        }
        let root = terms.unshared(root)?;
        let resolution = Resolution::of(&terms, root, Mode::Value);
        Ok(Self { terms, root, resolution })
    }

    /// In the order of their declarations.
    pub fn functions_named(&self, wanted: &str) -> Vec<TermId> {
        let named = self
            .resolution
            .variables
            .iter()
            .filter(|variable| self.terms.spelling(variable.name) == wanted);
        named.filter_map(|variable| variable.function).collect()
    }

    /// The names of the program's own functions that use themselves, directly or through others.
    pub fn recursive_functions(&self) -> Vec<(String, TermId)> {
        let resolution = &self.resolution;
        let graph = resolution.call_graph();
        let is_cycle =
            |group: &Vec<TermId>| group.len() > 1 || graph.contains_edge(group[0], group[0]);
        let mut recursive: std::collections::BTreeSet<_> =
            petgraph::algo::kosaraju_scc(&graph).into_iter().filter(is_cycle).flatten().collect();
        let variables = resolution
            .variables
            .iter()
            .filter_map(|variable| Some((variable.name, variable.function?)));
        variables
            .filter(|(_, function)| {
                recursive.remove(function) && !self.terms.is_library_function(*function)
            })
            .map(|(name, function)| (self.terms.spelling(name).to_owned(), function))
            .collect()
    }

    /// `refusal` says what an impure function cannot have.
    pub fn memoise(
        &mut self,
        function: TermId,
        settings: &Settings,
        refusal: &str,
    ) -> Result<(), Diagnostic> {
        purity::check(&self.terms, &self.resolution, function, settings).map_err(|impurity| {
            Diagnostic::error(impurity.span, format!("{refusal}: it {}", impurity.deed))
        })?;
        self.terms.memoise(function);
        Ok(())
    }

    pub fn lift(&mut self) -> Result<(), Diagnostic> {
        self.root = lift::lift(&mut self.terms, self.root, &self.resolution)?;
        Ok(())
    }
}
