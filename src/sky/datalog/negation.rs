//! Negation as SKY has it: of one atom, with `_` for a variable that is its own.

use std::rc::Rc;

use super::Translated;
use super::expansion::{Expander, Part};
use super::rules::{distinct, lacks, made_safe, rule, variables_in, variables_of};
use super::syntax::LoneVariable;
use crate::sky::syntax::{Atom, Expr, Literal, Rule, Source};

/// Those that are not negated.
pub fn asserted(parts: &[Part]) -> Vec<Literal> {
    let literal = |part: &Part| match part {
        Part::Literal(literal) => Some(literal.clone()),
        Part::Denial(..) => None,
    };
    parts.iter().filter_map(literal).collect()
}

/// None of its cases holds.
#[derive(Debug)]
pub struct Denial {
    cases: Vec<Vec<Part>>,
    lone: LoneVariable,
    variables: Vec<Expr>,
}

impl Denial {
    pub fn of(cases: Vec<Vec<Part>>, lone: LoneVariable) -> Part {
        let of_part = |part: &Part| match part {
            Part::Literal(literal) => variables_in(std::slice::from_ref(literal)),
            Part::Denial(inner) => inner.variables.clone(),
        };
        let variables = distinct(cases.iter().flatten().flat_map(of_part));
        Part::Denial(Rc::new(Self { cases, lone, variables }))
    }
}

/// The one atom of a denial, with `_` for its own variables, if that means the same.
fn as_pattern(cases: &[Vec<Part>], shared: &[Expr]) -> Option<Atom> {
    let [case] = cases else { return None };
    let [Part::Literal(Literal::Holds(Source::Atom(atom)))] = &case[..] else { return None };
    let (mut pattern, all) = (atom.clone(), variables_of(&atom.arguments));
    for own in all.iter().filter(|variable| !shared.contains(variable)) {
        // One that occurs again, or in arithmetic, has no place left.
        *pattern.arguments.iter_mut().find(|argument| *argument == own)? = Expr::Anonymous;
        if all.iter().filter(|other| *other == own).count() > 1 {
            return None;
        }
    }
    Some(pattern)
}

impl Expander<'_> {
    /// The literals of a conjunction. `results` are what its rule makes of its variables, and
    /// `context` is what holds around it. A denial of more than an atom adds to `helpers`.
    pub fn conjunction(
        &mut self,
        parts: &[Part],
        results: &[Expr],
        context: &[Literal],
        helpers: &mut Vec<Rule>,
    ) -> Translated<Vec<Literal>> {
        self.check_length(parts.len())?;
        let context = [context, &asserted(parts)].concat();
        let outside = [results, &variables_in(&context)].concat();
        let mut literals = Vec::new();
        for part in parts {
            let Denial { cases, lone, variables } = match part {
                Part::Literal(literal) => {
                    literals.push(literal.clone());
                    continue;
                }
                Part::Denial(denial) => &**denial,
            };
            let is_shared = |&variable: &&Expr| {
                let is_marked = matches!(variable, Expr::Variable(name) if name.starts_with('_'));
                outside.contains(variable) || (*lone == LoneVariable::IsUnsafe && !is_marked)
            };
            let shared: Vec<_> = variables.iter().filter(is_shared).cloned().collect();
            if let Some(pattern) = as_pattern(cases, &shared) {
                literals.push(lacks(pattern));
                continue;
            }
            self.spend(cases.len())?;
            let head = Atom::new(self.names.helper("denied"), shared.clone());
            for case in cases {
                let body = self.conjunction(case, &shared, &context, helpers)?;
                helpers.push(rule(head.clone(), made_safe(&shared, body, &context), self.span));
            }
            literals.push(lacks(head));
        }
        Ok(literals)
    }
}
