//! Finding the facts and heads whose constants lie outside their bounds.
//!
//! A bound can be any rule over the input, so the question is put to the machine as a small program.

use std::collections::{BTreeMap, BTreeSet};

use super::bounds::within;
use super::{Names, value_of};
use crate::sky::syntax::{
    Atom, Constant, Constants, Expr, Facts, Literal, Plain, Rule, Section, Signature, Source,
};
use crate::sky::value::Value;
use crate::source::{Diagnostic, Span, shortened};

const MOST_WARNINGS: usize = 10;

/// Something with constants that has a bound.
struct Subject {
    atom: Atom,
    /// Of its rule, or for a fact of the input, of the bound.
    span: Span,
    is_input: bool,
}

#[derive(Default)]
pub struct Bounded {
    subjects: Vec<Subject>,
    /// Derives the position of each subject that is within its bound.
    question: Plain,
}

impl Bounded {
    pub fn new(bounds: &BTreeMap<Signature, Vec<Rule>>, rules: &[Rule], facts: &Facts) -> Self {
        let (mut bounded, mut seen) = (Self::default(), BTreeSet::new());
        // Where a table has yet to be given, everything is outside.
        let lacks_input = |bound: &Rule| {
            let counted = bound.counted();
            let mut used = bound.atoms().skip(1).chain(&counted);
            used.any(|atom| facts.get(&atom.signature()).is_none_or(BTreeSet::is_empty))
        };
        for rule in rules {
            let signature = rule.head.signature();
            let Some(own) = bounds.get(&signature).filter(|own| !own.iter().any(lacks_input))
            else {
                continue;
            };
            bounded.ask(
                Subject { atom: rule.head.clone(), span: rule.span, is_input: false },
                own,
                facts,
            );
            for tuple in facts
                .get(&signature)
                .filter(|_| seen.insert(signature.clone()))
                .into_iter()
                .flatten()
            {
                let atom =
                    Atom::new(&rule.head.name, tuple.iter().cloned().map(Expr::Constant).collect());
                bounded.ask(Subject { atom, span: own[0].span, is_input: true }, own, facts);
            }
        }
        bounded
    }

    fn ask(&mut self, subject: Subject, bounds: &[Rule], facts: &Facts) {
        let constants: Vec<_> = subject
            .atom
            .arguments
            .iter()
            .map(|argument| value_of(argument, &Constants::new()).ok())
            .collect();
        if constants.iter().all(Option::is_none) {
            return;
        }
        // No user's name has a space. Subjects with constants in the same columns share their rules.
        let place = |(column, constant): (usize, &Option<_>)| match constant {
            Some(_) => Expr::Variable(format!("column {column}")),
            None => Expr::Anonymous,
        };
        let pattern =
            Atom::new(&subject.atom.name, constants.iter().enumerate().map(place).collect());
        let position = Expr::Variable("the position".to_owned());
        let columns = pattern.arguments.iter().filter(|place| **place != Expr::Anonymous);
        let asked =
            Atom::new(format!("asked {pattern}"), columns.chain([&position]).cloned().collect());
        if !self.question.facts.contains_key(&asked.signature()) {
            for bound in bounds {
                let mut body = within(bound, &pattern, &mut Names::default());
                body.insert(0, Literal::Holds(Source::Atom(asked.clone())));
                let head = Atom::new("is within", vec![position.clone()]);
                self.question.rules.push(Rule {
                    section: Section::Generate,
                    head,
                    body,
                    span: bound.span,
                });
                for used in bound.atoms().skip(1).chain(&bound.counted()) {
                    self.question
                        .facts
                        .entry(used.signature())
                        .or_insert_with_key(|used| facts[used].clone());
                }
            }
        }
        let tuple =
            constants.into_iter().flatten().chain([Constant::Integer(self.subjects.len() as i64)]);
        self.question.facts.entry(asked.signature()).or_default().insert(tuple.collect());
        self.subjects.push(subject);
    }

    /// `derive` gives the tuples that a program derives, if it can.
    pub fn warnings(
        self,
        derive: impl FnOnce(Plain) -> Option<Vec<Vec<Value>>>,
    ) -> Vec<Diagnostic> {
        let Some(inside) = (!self.subjects.is_empty()).then(|| derive(self.question)).flatten()
        else {
            return Vec::new();
        };
        let inside: BTreeSet<_> = inside.iter().map(|tuple| tuple[0].0).collect();
        let outside = (0..).zip(&self.subjects).filter(|(position, _)| !inside.contains(position));
        let warning = |(_, Subject { atom, span, is_input }): (_, &Subject)| {
            let (name, atom) = (&atom.name, shortened(&atom.to_string(), 60));
            let message = match is_input {
                true => format!(
                    "the input has `{atom}`, which is outside this bound: it is kept, as a bound limits only what rules derive"
                ),
                false => format!(
                    "`{atom}` is outside the bound of `{name}`, so it is never derived: widen the bound"
                ),
            };
            Diagnostic::warning(*span, message)
        };
        outside.map(warning).take(MOST_WARNINGS).collect()
    }
}
