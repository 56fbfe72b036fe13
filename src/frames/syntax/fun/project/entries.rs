//! Deciding which of a project's terms are its entries.

use super::environment::Environment;
use super::{Item, Meaning, Reader, Refusal};
use crate::frames::term::program::{Entry, Program, Runnable};
use crate::source::{Diagnostic, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Evaluation,
    Bare,
    /// An entry only in a file with no evaluation.
    Named,
}

pub struct Candidate {
    origin: Origin,
    /// The name in `let name = …`.
    pub bound_to: Option<String>,
    /// The name in `eval name …`.
    term_name: Option<String>,
    span: Span,
    content: Result<Runnable, Refusal>,
}

pub fn is_evaluator(name: &str) -> bool {
    name == "eval" || name == "sem"
}

impl Reader<'_> {
    pub(super) fn evaluation(&mut self, arguments: &[Item], span: Span) -> Meaning {
        if self.in_function {
            return Meaning::unknown(&[]);
        }
        let parts: Vec<_> = arguments.iter().flat_map(Item::parts).collect();
        let (term, environment) = match parts[..] {
            [first, second, ..]
                if !self.is_term(&first.meaning) && self.is_term(&second.meaning) =>
            {
                (second, Some(first))
            }
            _ => (parts[0], parts.get(1).copied()),
        };
        let content = self.term_of(term).and_then(|term| match environment {
            Some(Item { meaning: Meaning::Broken(error), .. }) => {
                Err(Refusal::Stated(error.clone()))
            }
            Some(item) => {
                let environment = self.environment_of(item);
                self.close(term, &environment)
            }
            None => self.close(term, &Environment::default()),
        });
        let written = self.text[term.span.range()].trim_matches(['(', ')']);
        self.candidates.push(Candidate {
            origin: Origin::Evaluation,
            bound_to: None,
            term_name: self.scope.get(None, written).is_some().then(|| written.to_owned()),
            span,
            content: content.clone(),
        });
        Meaning::Evaluated(content)
    }

    pub(super) fn warn_of_indirect_evaluation(&mut self, function: &Item, arguments: &[Item]) {
        let evaluates =
            |item: &&Item| matches!(item.meaning, Meaning::Function { evaluates: true, .. });
        let message = "`eval` is called inside this function, so these tests are not entries: write `eval TERM ENV` for each";
        let is_news = !self.in_function
            && self.program.diagnostics.iter().all(|told| told.message != message);
        if let Some(helper) =
            [function].into_iter().chain(arguments).find(evaluates).filter(|_| is_news)
        {
            self.program.diagnostics.push(Diagnostic::warning(helper.span, message));
        }
    }

    pub(super) fn add_term(&mut self, name: Option<&str>, item: &Item, origin: Origin) {
        let content = self.term_of(item).map(|term| Runnable { environment: None, term });
        let bound_to = name.map(str::to_owned);
        self.candidates.push(Candidate {
            origin,
            bound_to,
            term_name: None,
            span: item.span,
            content,
        });
    }

    pub(super) fn refuse_since(&mut self, first: usize, refusal: &Refusal) {
        for candidate in self.candidates[first..].iter_mut().filter(|c| c.content.is_ok()) {
            candidate.content = Err(refusal.clone());
        }
    }

    pub(super) fn finish(mut self) -> Option<Program> {
        let evaluates = self.candidates.iter().any(|c| c.origin == Origin::Evaluation);
        let declares_terms = !self.own_constructors.is_empty();
        if self.candidates.is_empty() && !declares_terms {
            return None;
        }
        let entries =
            self.candidates.into_iter().filter(|c| !(evaluates && c.origin == Origin::Named));
        self.program.entries.extend(entries.map(|candidate| {
            Entry {
                name: candidate.bound_to.or(candidate.term_name),
                span: candidate.span,
                content: candidate
                    .content
                    .map_err(|refusal| refusal.into_diagnostic(evaluates || declares_terms)),
            }
        }));
        self.program.is_project = true;
        Some(self.program)
    }
}
