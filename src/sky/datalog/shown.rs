//! What a program asks to have printed.

use std::collections::BTreeSet;

use super::clauses::{Clauses, unused_name};
use super::rules::rule;
use super::syntax::{Document, Output};
use crate::sky::lower::{Names, Remarks};
use crate::sky::near_misses::nearest;
use crate::sky::syntax::{
    self, Atom, Comparison, Constant, Expr, Facts, Literal, Patterns, Rule, Signature, unescaped,
};
use crate::source::Diagnostic;

fn everything((name, arity): &Signature) -> Atom {
    Atom::new(name, vec![Expr::Anonymous; *arity])
}

/// For a predicate that is not among those `known`.
pub fn hint(name: &str, known: &BTreeSet<Signature>) -> String {
    match known.iter().find(|(other, _)| other == name) {
        Some((_, arity)) => format!("the other `{}` has arity {arity}", unescaped(name)),
        None => match nearest(name, known.iter().map(|(other, _)| other.as_str())) {
            Some(near) => format!("did you mean `{}`?", unescaped(near)),
            None => "give it facts or rules".to_owned(),
        },
    }
}

/// `size(p, 3)`.
fn size_rule(size: &str, signature: &Signature, output: &Output) -> Rule {
    let (number, count) = (Expr::Variable("N".into()), Expr::Count(everything(signature).into()));
    let name = Expr::Constant(Constant::Symbol(unescaped(&signature.0).to_owned()));
    let body = vec![Literal::Compare(Comparison::Equal, [number.clone(), count])];
    rule(Atom::new(size, vec![name, number]), body, output.span)
}

/// Where it asks for nothing: what its rules derive, or its facts if it has no rules.
pub fn patterns(
    document: &Document,
    clauses: &mut Clauses,
    facts: &Facts,
    names: &mut Names,
    remarks: &mut Remarks,
) -> Patterns {
    let heads = clauses.as_rules().into_iter().map(|rule| rule.head);
    let derived: BTreeSet<_> = heads
        .filter(|head| !head.is_failure() && !names.helpers.contains(&head.name))
        .map(|head| head.signature())
        .collect();
    if document.outputs.is_none() && clauses.queries.is_empty() {
        let all = if derived.is_empty() { facts.keys().cloned().collect() } else { derived };
        return syntax::patterns(all.iter().map(everything));
    }
    let known: BTreeSet<_> = (derived.into_iter().chain(facts.keys().cloned()))
        .chain(document.announced_predicates())
        .collect();
    let mut atoms: Vec<_> = clauses.queries.iter().map(|(atom, _)| atom.clone()).collect();
    let mut size = None;
    for output @ Output { name, arity, .. } in document.outputs.iter().flatten() {
        let (least, most) = (arity.unwrap_or(0), arity.unwrap_or(usize::MAX));
        let mut meant = known.range((name.clone(), least)..=(name.clone(), most)).peekable();
        if meant.peek().is_none() {
            let of_arity = arity.map_or(String::new(), |arity| format!(" of arity {arity}"));
            let message = format!(
                "nothing defines `{}`{of_arity}, so there is none to print: {}",
                unescaped(name),
                hint(name, &known)
            );
            remarks.notes.push(Diagnostic::warning(output.span, message));
        }
        for signature in meant {
            if output.is_size {
                let size = size.get_or_insert_with(|| unused_name("size", names));
                clauses.rules.push(size_rule(size, signature, output));
            } else {
                atoms.push(everything(signature));
            }
        }
    }
    atoms.extend(size.map(|size| everything(&(size, 2))));
    syntax::patterns(atoms)
}
