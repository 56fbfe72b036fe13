//! Moving each bound into the rules that it limits.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{Bounded, Lowered, Names, Remarks};
use crate::sky::goals::unbound_in;
use crate::sky::near_misses::nearest;
use crate::sky::syntax::{
    Atom, Comparison, Expr, Facts, Literal, Rule, Section, Signature, Source,
};
use crate::source::Diagnostic;

/// Each predicate's bound as one rule. A union of several is a call of a helper.
struct Bounds(BTreeMap<Signature, Rule>);

pub fn apply(
    rules: &mut Vec<Rule>,
    facts: &Facts,
    names: &mut Names,
    remarks: &mut Remarks,
) -> Lowered<Bounded> {
    let mut stated: BTreeMap<Signature, Vec<Rule>> = BTreeMap::new();
    for bound in rules.extract_if(.., |rule| rule.section == Section::Bounds) {
        stated.entry(bound.head.signature()).or_default().push(bound);
    }
    let heads: BTreeSet<_> = rules.iter().map(|rule| rule.head.signature()).collect();
    let (mut asserted, mut negated) = (BTreeSet::new(), BTreeSet::new());
    for literal in rules.iter().flat_map(|rule| &rule.body) {
        match literal {
            Literal::Holds(Source::Atom(atom)) => _ = asserted.insert(atom.signature()),
            Literal::Lacks { source: Source::Atom(atom), .. } => {
                _ = negated.insert(atom.signature())
            }
            _ => {}
        }
    }
    // A set holds all that its bounds allow. This is how a union is written out.
    let is_set = |signature: &Signature| {
        signature.0.starts_with('_')
            && asserted.contains(signature)
            && !heads.contains(signature)
            && !facts.contains_key(signature)
    };
    for bound in stated.values().flatten() {
        let is_derived = |atom: &&Atom| {
            let signature = atom.signature();
            heads.contains(&signature) || (is_set(&signature) && stated.contains_key(&signature))
        };
        if let Some(derived) = bound.atoms().skip(1).chain(&bound.counted()).find(is_derived) {
            let message = format!(
                "a bound can use only the input and intervals, but `{}` is derived by a rule",
                derived.name
            );
            return Err(Diagnostic::error(bound.span, message));
        } else if bound.body.iter().any(|literal| matches!(literal, Literal::Iterate { .. })) {
            return Err(Diagnostic::error(
                bound.span,
                "a bound cannot have an iterator: move it to `[generate]`",
            ));
        }
    }
    let mut unions: Vec<_> =
        stated.extract_if(.., |signature, _| is_set(signature)).flat_map(|(_, own)| own).collect();
    names.helpers.extend(unions.iter().map(|rule| rule.head.name.clone()));
    remarks.is_corrected |= !unions.is_empty();
    let idle = stated
        .iter()
        .filter(|(signature, _)| !heads.contains(signature) && !negated.contains(signature));
    remarks.notes.extend(idle.map(|(_, own)| limits_nothing(&own[0], &heads)));
    let bounded = Bounded::new(&stated, rules, facts);
    let mut as_one = |(signature, mut alternatives): (Signature, Vec<Rule>)| {
        if alternatives.len() > 1 {
            let helper = names.helper(&format!("{}_bound", signature.0));
            let columns: Vec<_> =
                (1..=signature.1).map(|column| Expr::Variable(format!("C{column}"))).collect();
            let body = vec![Literal::Holds(Source::Atom(Atom::new(&helper, columns.clone())))];
            let call =
                Rule { head: Atom::new(&signature.0, columns), body, ..alternatives[0].clone() };
            unions.extend(
                alternatives
                    .drain(..)
                    .map(|bound| Rule { head: Atom::new(&helper, bound.head.arguments), ..bound }),
            );
            alternatives.push(call);
        }
        (signature, alternatives.remove(0))
    };
    let bounds = Bounds(stated.into_iter().map(&mut as_one).collect());
    for rule in rules.iter_mut() {
        rule.body.splice(0..0, bounds.of(&rule.head, names));
        bind_what_is_only_asked_about(rule, &bounds, names);
    }
    rules.splice(0..0, unions);
    Ok(bounded)
}

fn limits_nothing(bound: &Rule, heads: &BTreeSet<Signature>) -> Diagnostic {
    let (name, arity) = bound.head.signature();
    let hint = match heads.iter().find(|(other, _)| *other == name) {
        Some((_, other)) => format!(": the rules give `{name}` arity {other}"),
        None => nearest(&name, heads.iter().map(|(other, _)| other.as_str()))
            .map_or(String::new(), |near| format!(": did you mean `{near}`?")),
    };
    let message =
        format!("no rule derives `{name}` of arity {arity}, so this bound limits nothing{hint}");
    Diagnostic::warning(bound.span, message)
}

impl Bounds {
    fn of(&self, atom: &Atom, names: &mut Names) -> Vec<Literal> {
        self.0.get(&atom.signature()).map_or(Vec::new(), |bound| within(bound, atom, names))
    }
}

/// The literals that say that `atom` is within a bound.
pub fn within(bound: &Rule, atom: &Atom, names: &mut Names) -> Vec<Literal> {
    let (mut renamed, mut body) = (HashMap::new(), bound.body.clone());
    let mut equations = Vec::new();
    for (own, given) in bound
        .head
        .arguments
        .iter()
        .zip(&atom.arguments)
        .filter(|(_, given)| **given != Expr::Anonymous)
    {
        match own {
            Expr::Variable(name) if !renamed.contains_key(name) => {
                _ = renamed.insert(name.clone(), given.clone())
            }
            Expr::Anonymous => {}
            _ => equations.push((own.clone(), given.clone())),
        }
    }
    let mut rename = |expr: &mut Expr| {
        if let Expr::Variable(name) = expr {
            *expr = renamed
                .entry(name.clone())
                .or_insert_with_key(|name| Expr::Variable(names.fresh(name)))
                .clone();
        }
    };
    body.iter_mut().for_each(|literal| literal.walk(&mut rename));
    for (mut own, given) in equations {
        own.walk(&mut rename);
        body.push(Literal::Compare(Comparison::Equal, [given, own]));
    }
    body
}

/// A variable that only a `CO` mentions ranges over that predicate's bound, and one that only a
/// `count` mentions over the groups that there are.
fn bind_what_is_only_asked_about(rule: &mut Rule, bounds: &Bounds, names: &mut Names) {
    let mut position = 0;
    while position < rule.body.len() {
        let unbound = unbound_in(rule);
        if unbound.is_empty() {
            return;
        }
        let is_loose = |atom: &Atom| {
            atom.arguments.iter().flat_map(Expr::variables).any(|name| unbound.contains(&name))
        };
        let domain = match &rule.body[position] {
            Literal::Lacks { source: Source::Atom(atom), .. } if is_loose(atom) => {
                bounds.of(atom, names)
            }
            other => other
                .counted()
                .into_iter()
                .filter(is_loose)
                .map(|atom| Literal::Holds(Source::Atom(atom)))
                .collect(),
        };
        let added = domain.len();
        rule.body.splice(position..position, domain);
        position += added + 1;
    }
}
