//! The predicates that are made up for choices.

use super::Translator;
use crate::sky::datalog::rules::{rule, variables_in};
use crate::sky::syntax::{Atom, Expr, Literal, Source};
use crate::source::Span;

/// One way for a helper to hold: its arguments, and what must hold of them.
pub struct Case {
    pub arguments: Vec<Expr>,
    pub body: Vec<Literal>,
    pub span: Span,
}

impl Translator<'_> {
    pub(super) fn fresh_variables(&mut self, count: usize) -> Vec<Expr> {
        (0..count).map(|_| Expr::Variable(self.names.fresh("V"))).collect()
    }

    /// The atom of a new predicate that holds in these cases.
    pub(super) fn helper(&mut self, stem: &str, variables: &[Expr], cases: Vec<Case>) -> Atom {
        let atom = Atom::new(self.names.helper(stem), variables.to_vec());
        let constant = |argument: &Expr| match argument {
            Expr::Constant(constant) => Some(constant.clone()),
            _ => None,
        };
        let as_fact = |case: &Case| {
            case.body.is_empty().then(|| case.arguments.iter().map(constant).collect())?
        };
        match cases.iter().map(as_fact).collect() {
            Some(tuples) => _ = self.facts.insert(atom.signature(), tuples),
            None => {
                self.derived.insert(atom.signature());
                let as_rule =
                    |case: Case| rule(Atom::new(&atom.name, case.arguments), case.body, case.span);
                self.rules.extend(cases.into_iter().map(as_rule));
            }
        }
        atom
    }

    /// What holds of these variables in just these cases: a helper, unless the program has it already.
    pub(super) fn relation(&mut self, stem: &str, variables: &[Expr], cases: Vec<Case>) -> Source {
        match &cases[..] {
            [Case { arguments, body, .. }]
                if arguments == variables
                    && let Some(source) = sole_source(body, variables) =>
            {
                source.clone()
            }
            _ => Source::Atom(self.helper(stem, variables, cases)),
        }
    }
}

/// The one atom or interval of a body, if its tuples are the values of these distinct variables.
pub fn sole_source<'a>(body: &'a [Literal], variables: &[Expr]) -> Option<&'a Source> {
    let [Literal::Holds(source)] = body else { return None };
    let arguments = source.arguments();
    let is_exact = arguments.len() == variables.len()
        && variables.iter().all(|variable| arguments.contains(variable))
        && variables_in(body).len() == variables.len();
    let has_ends = match source {
        Source::Interval { ends, .. } => ends.iter().all(|end| matches!(end, Expr::Constant(_))),
        _ => true,
    };
    (is_exact && has_ends).then_some(source)
}
