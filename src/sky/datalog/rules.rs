//! Making rules of SKY, and asking which variables they have.

use crate::sky::analysis::loose_variable;
use crate::sky::goals::Goals;
use crate::sky::lower::put_in;
use crate::sky::syntax::{Atom, Constants, Expr, FAIL, Literal, Rule, Section, Source};
use crate::source::Span;

pub fn rule(head: Atom, body: Vec<Literal>, span: Span) -> Rule {
    Rule { section: Section::Generate, head, body, span }
}

pub fn fact(head: Atom, span: Span) -> Rule {
    rule(head, Vec::new(), span)
}

pub fn constraint(body: Vec<Literal>, span: Span) -> Rule {
    Rule { section: Section::Check, head: Atom::new(FAIL, Vec::new()), body, span }
}

pub fn holds(atom: Atom) -> Literal {
    Literal::Holds(Source::Atom(atom))
}

pub fn lacks(atom: Atom) -> Literal {
    Literal::Lacks { source: Source::Atom(atom), guessed: false }
}

/// The literals that can bind a variable.
pub fn positive(body: &[Literal]) -> Vec<Literal> {
    body.iter().filter(|literal| !matches!(literal, Literal::Lacks { .. })).cloned().collect()
}

/// Each as often as it occurs.
pub fn variables_in(literals: &[Literal]) -> Vec<Expr> {
    let mut found = Vec::new();
    for literal in literals {
        literal.clone().walk(&mut |expr| {
            if let Expr::Variable(_) = expr {
                found.push(expr.clone());
            }
        });
    }
    found
}

pub fn variables_of(exprs: &[Expr]) -> Vec<Expr> {
    exprs.iter().flat_map(Expr::variables).map(Expr::Variable).collect()
}

/// In the order of their first occurrences.
pub fn distinct(exprs: impl IntoIterator<Item = Expr>) -> Vec<Expr> {
    let mut found = Vec::new();
    for expr in exprs {
        if !found.contains(&expr) {
            found.push(expr);
        }
    }
    found
}

/// A variable of these results or of this body that the body does not bind.
pub fn unbound(results: &[Expr], body: &[Literal]) -> Option<String> {
    let mut rule = rule(Atom::new("", results.to_vec()), body.to_vec(), Span::default());
    rule.walk(&mut |expr| put_in(expr, &Constants::new()));
    loose_variable(&Goals::of(&rule, |_| false))
}

/// The body, with its context before it if it needs that to bind its variables.
pub fn made_safe(results: &[Expr], body: Vec<Literal>, context: &[Literal]) -> Vec<Literal> {
    if unbound(results, &body).is_some() { [context, &body].concat() } else { body }
}
