//! What the comparisons of a rule say about two of its atoms that are of one relation.

use std::collections::BTreeMap;

use super::goals::{Formula, Goal, Known, Register};
use super::syntax::{Comparison, Operator};

struct Exchange(BTreeMap<Register, Register>);

impl Exchange {
    fn between(first: &[Register], second: &[Register]) -> Option<Self> {
        let mut partners = BTreeMap::new();
        let mut pairs = first.iter().zip(second).flat_map(|(&a, &b)| [(a, b), (b, a)]);
        pairs.all(|(from, to)| *partners.entry(from).or_insert(to) == to).then_some(Self(partners))
    }

    fn of(&self, register: Register) -> Register {
        self.0.get(&register).copied().unwrap_or(register)
    }

    fn turns(&self, from: &Formula, into: &Formula) -> bool {
        match (from, into) {
            (Formula::Register(from), Formula::Register(into)) => self.of(*from) == *into,
            (Formula::Binary(operator, from), Formula::Binary(other, into))
                if operator == other =>
            {
                self.turns_both(from, into, matches!(operator, Operator::Add | Operator::Multiply))
            }
            _ => false,
        }
    }

    fn turns_both(&self, [a, b]: &[Formula; 2], [c, d]: &[Formula; 2], commutes: bool) -> bool {
        (self.turns(a, c) && self.turns(b, d)) || (commutes && self.turns(a, d) && self.turns(b, c))
    }
}

/// Whether no tuple can stand for both atoms, as in `p(X), p(Y), X < Y`.
pub fn must_differ(goals: &[Goal], atoms: [usize; 2]) -> bool {
    use Comparison::{Greater, Less, NotEqual};
    let [Goal::Holds(_, first), Goal::Holds(_, second)] = atoms.map(|atom| &goals[atom]) else {
        return false;
    };
    let share_a_column =
        |a, b| first.iter().zip(second).any(|pair| pair == (a, b) || pair == (b, a));
    goals.iter().any(|goal| match goal {
        Goal::Compare(Less | Greater | NotEqual, [Formula::Register(a), Formula::Register(b)]) => {
            share_a_column(a, b)
        }
        _ => false,
    })
}

/// Whether the goals read the same with the two atoms exchanged, as `p(X), p(Y), X != Y` does. What
/// such a rule finds from a new tuple in one atom, it finds from that tuple in the other.
///
/// The goals must have just these two atoms; any others must be comparisons.
pub fn is_symmetric(
    goals: &[Goal],
    atoms: [usize; 2],
    constants: &Known,
    results: &[Register],
) -> bool {
    let [Goal::Holds(_, first), Goal::Holds(_, second)] = atoms.map(|atom| &goals[atom]) else {
        return false;
    };
    let Some(exchange) = Exchange::between(first, second) else { return false };
    let has_image = |goal: &Goal| {
        let Goal::Compare(comparison, sides) = goal else { return false };
        let commutes = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        goals.iter().any(|other| matches!(other, Goal::Compare(same, image) if same == comparison && exchange.turns_both(sides, image, commutes)))
    };
    constants.iter().chain(results).all(|&register| exchange.of(register) == register)
        && goals.iter().enumerate().all(|(index, goal)| atoms.contains(&index) || has_image(goal))
}
