//! The bounds of a choice, as checks on the number of its true atoms.

use super::helpers::Case;
use super::{Choice, Element, Group, Translator};
use crate::sky::datalog::rules::{constraint, holds, made_safe};
use crate::sky::syntax::{Comparison, Constant, Expr, FAIL_AT_END, Literal, Operator};

/// The bounds that a choice's iterator cannot break.
#[derive(Clone, Copy, Default)]
pub struct Assured {
    pub lower: bool,
    pub upper: bool,
}

impl Choice {
    /// The comparisons of the number of true atoms that reject a solution.
    fn breaches(&self) -> impl Iterator<Item = (Comparison, &Expr)> {
        self.bounds.iter().flat_map(|(comparison, value)| {
            let breaches = match comparison {
                Comparison::Equal => vec![Comparison::Greater, Comparison::Less],
                other => vec![other.negated()],
            };
            breaches.into_iter().map(move |breach| (breach, value))
        })
    }

    /// The least and the greatest number of true atoms, if its bounds are just that.
    pub(super) fn sizes(&self) -> Option<(i64, i64)> {
        let (mut least, mut most) = (0, i64::MAX);
        for (breach, value) in self.breaches() {
            let &Expr::Constant(Constant::Integer(number)) = value else { return None };
            match breach {
                Comparison::Less => least = least.max(number),
                Comparison::LessOrEqual => least = least.max(number + 1),
                Comparison::Greater => most = most.min(number),
                Comparison::GreaterOrEqual => most = most.min(number.saturating_sub(1)),
                Comparison::Equal | Comparison::NotEqual => return None,
            }
        }
        Some((least, most))
    }
}

impl Translator<'_> {
    /// How many of a group's atoms are true, with their conditions.
    fn count(&mut self, choice: &Choice, group: &Group) -> Expr {
        let is_one_atom = !group.pattern.arguments.contains(&Expr::Anonymous)
            && group.elements.iter().any(|element| element.condition.is_empty());
        if is_one_atom || group.is_told_by(&group.key) {
            return Expr::Count(Box::new(group.pattern.clone()));
        }
        let case = |element: &&Element| {
            let arguments = [group.key.clone(), group.open_arguments(element)].concat();
            let body = [&[holds(element.atom.clone())], &element.condition[..]].concat();
            Case { body: made_safe(&arguments, body, &choice.body), arguments, span: choice.span }
        };
        let open = group.pattern.arguments.iter().filter(|place| **place == Expr::Anonymous);
        let places: Vec<_> = group.key.iter().chain(open).cloned().collect();
        let (stem, cases) =
            (format!("held_{}", group.pattern.name), group.elements.iter().map(case));
        Expr::Count(Box::new(self.helper(&stem, &places, cases.collect())))
    }

    pub(super) fn check_bounds(&mut self, choice: &Choice, groups: &[Group], assured: Assured) {
        let is_possible = |(breach, value): &(Comparison, &Expr)| match breach {
            Comparison::Less if matches!(value, Expr::Constant(Constant::Integer(..=0))) => false,
            Comparison::Less | Comparison::LessOrEqual => !assured.lower,
            Comparison::Greater | Comparison::GreaterOrEqual => !assured.upper,
            Comparison::Equal | Comparison::NotEqual => true,
        };
        let breaches: Vec<_> = choice.breaches().filter(is_possible).collect();
        if breaches.is_empty() {
            return;
        }
        let add = |left, right| Expr::Binary(Operator::Add, Box::new([left, right]));
        let counts = groups.iter().map(|group| self.count(choice, group));
        let total = counts.reduce(add).unwrap_or(Expr::integer(0));
        for (breach, value) in breaches {
            let test = Literal::Compare(breach, [total.clone(), value.clone()]);
            let mut check = constraint([&choice.body[..], &[test]].concat(), choice.span);
            if !matches!(breach, Comparison::Greater | Comparison::GreaterOrEqual) {
                check.head.name = FAIL_AT_END.to_owned();
            }
            self.rules.push(check);
        }
    }
}
