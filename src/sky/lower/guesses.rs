//! Putting each `CO*` in the form that the engine takes.

use super::Names;
use crate::sky::analysis::Analysis;
use crate::sky::goals::unbound_in;
use crate::sky::syntax::{Atom, Expr, Literal, Plain, Rule, Source};

/// A `CO*` outside any recursion becomes `CO`. One that needs a guess is about a ground atom, whose
/// variables are bound on its left.
pub fn prepare_guesses(plain: &mut Plain, analysis: &Analysis) {
    let taken = analysis.signatures.iter().map(|(name, _)| name.clone()).collect();
    let mut names = Names { taken, helpers: std::mem::take(&mut plain.helpers), counter: 0 };
    let mut projections: Vec<(Atom, Rule)> = Vec::new();
    for (rule, &head) in plain.rules.iter_mut().zip(&analysis.heads) {
        let mut late = Vec::new();
        for mut literal in std::mem::take(&mut rule.body) {
            if let Literal::Lacks { source, guessed } = &mut literal {
                *guessed &= matches!(source, Source::Atom(atom) if analysis.is_recursive(head, analysis.number(atom)));
            }
            let Literal::Lacks { source: Source::Atom(atom), guessed: true } = &mut literal else {
                rule.body.push(literal);
                continue;
            };
            if atom.arguments.contains(&Expr::Anonymous) {
                let shape = |argument: &Expr| {
                    if *argument == Expr::Anonymous { Expr::Dropped } else { Expr::Anonymous }
                };
                let pattern = Atom::new(&atom.name, atom.arguments.iter().map(shape).collect());
                let position = projections
                    .iter()
                    .position(|(own, _)| *own == pattern)
                    .unwrap_or(projections.len());
                projections.extend(
                    (position == projections.len())
                        .then(|| (pattern.clone(), names.projection(&pattern, rule.span).0)),
                );
                atom.name.clone_from(&projections[position].1.head.name);
                atom.arguments.retain(|argument| *argument != Expr::Anonymous);
            }
            let asked = Rule { head: atom.clone(), ..rule.clone() };
            let unbound = unbound_in(&asked);
            let is_ground = asked
                .head
                .arguments
                .iter()
                .flat_map(Expr::variables)
                .all(|name| !unbound.contains(&name));
            if is_ground { &mut rule.body } else { &mut late }.push(literal);
        }
        rule.body.extend(late);
    }
    plain.rules.extend(projections.into_iter().map(|(_, rule)| rule));
    plain.helpers = names.helpers;
}
