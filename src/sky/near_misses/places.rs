//! The operands of a rule, each with the part that it plays there.

use crate::sky::syntax::{Atom, Comparison, Expr, Literal, Rule, Source};

/// Each operand, with whether it stands in arithmetic.
fn operands<'a>(expr: &'a Expr, in_arithmetic: bool, found: &mut Vec<(&'a Expr, bool)>) {
    match expr {
        Expr::Binary(_, both) => both.iter().for_each(|operand| operands(operand, true, found)),
        Expr::Count(atom) => {
            atom.arguments.iter().for_each(|argument| operands(argument, false, found))
        }
        _ => found.push((expr, in_arithmetic)),
    }
}

/// Where an operand stands in its rule.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place<'a> {
    Head,
    Atom(&'a Atom),
    /// In arithmetic or as a member of an interval.
    Number,
    Ordering,
    /// Equated with a variable.
    Value,
    Other,
}

pub fn places(rule: &Rule) -> Vec<(&Expr, Place<'_>)> {
    let mut exprs: Vec<_> = rule.head.arguments.iter().map(|expr| (expr, Place::Head)).collect();
    for literal in &rule.body {
        match literal.source() {
            Some(Source::Atom(atom)) => {
                exprs.extend(atom.arguments.iter().map(|expr| (expr, Place::Atom(atom))))
            }
            Some(Source::Interval { ends, member }) => exprs.extend([
                (&ends[0], Place::Other),
                (&ends[1], Place::Other),
                (member, Place::Number),
            ]),
            Some(Source::Template { actuals, arguments, .. }) => {
                for actual in actuals {
                    exprs.extend(actual.arguments.iter().map(|expr| (expr, Place::Atom(actual))));
                }
                exprs.extend(arguments.iter().map(|expr| (expr, Place::Other)));
            }
            Some(Source::Universe(arguments)) => {
                exprs.extend(arguments.iter().map(|expr| (expr, Place::Other)))
            }
            None => {}
        }
        match literal {
            Literal::Compare(comparison, sides) => {
                let place = match comparison {
                    Comparison::Equal
                        if sides.iter().any(|side| matches!(side, Expr::Variable(_))) =>
                    {
                        Place::Value
                    }
                    Comparison::Equal
                        if sides
                            .iter()
                            .any(|side| matches!(side, Expr::Binary(..) | Expr::Count(_))) =>
                    {
                        Place::Number
                    }
                    Comparison::Equal | Comparison::NotEqual => Place::Other,
                    _ => Place::Ordering,
                };
                exprs.extend(sides.iter().map(|expr| (expr, place)));
            }
            Literal::Iterate { split, classes, tag, .. } => {
                exprs.extend(split.iter().chain(classes).map(|expr| (expr, Place::Other)));
                exprs.extend(tag.iter().map(|expr| (expr, Place::Number)));
            }
            _ => {}
        }
    }
    let mut all = Vec::new();
    for (expr, place) in exprs {
        let mut found = Vec::new();
        operands(expr, false, &mut found);
        let place =
            if matches!(expr, Expr::Binary(..) | Expr::Count(_)) { Place::Other } else { place };
        all.extend(
            found.into_iter().map(|(operand, is_number)| {
                (operand, if is_number { Place::Number } else { place })
            }),
        );
    }
    all
}
