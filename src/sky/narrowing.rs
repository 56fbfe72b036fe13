//! What the form of a rule says about how its goals narrow one another.

use std::cmp::Ordering;

use super::goals::{Formula, Goal, Known, Register};
use super::plan::{Effect, Extreme, Grouping};
use super::syntax::{Comparison, Operator};

/// `Greater` where a sum rises with the register, and `Less` where it falls.
fn slope(formula: &Formula, register: Register) -> Option<Ordering> {
    match formula {
        Formula::Register(own) => (*own == register).then_some(Ordering::Greater),
        Formula::Binary(operator @ (Operator::Add | Operator::Subtract), operands) => {
            let sign =
                |slope: Ordering| if *operator == Operator::Add { slope } else { slope.reverse() };
            slope(&operands[0], register).or_else(|| slope(&operands[1], register).map(sign))
        }
        Formula::Binary(..) | Formula::Count(..) => None,
    }
}

/// The value of a column's register for which a comparison holds, if it holds for any.
fn favoured(goal: &Goal, column: usize, register: Register) -> Option<Extreme> {
    let Goal::Compare(comparison, sides) = goal else { return None };
    let [greater, lesser] = match comparison {
        Comparison::Greater | Comparison::GreaterOrEqual => [&sides[0], &sides[1]],
        Comparison::Less | Comparison::LessOrEqual => [&sides[1], &sides[0]],
        Comparison::Equal | Comparison::NotEqual => return None,
    };
    let order =
        slope(greater, register).or_else(|| slope(lesser, register).map(Ordering::reverse))?;
    let occurs_once = goal.registers().iter().filter(|&&other| other == register).count() == 1;
    let is_summand = !sides.contains(&Formula::Register(register));
    occurs_once.then_some(Extreme { column, order, is_summand })
}

/// Groups of an atom's tuples, such that whatever result one of a group gives, its representative
/// gives too. They differ in columns that nothing reads, and in one that need only be great or small
/// enough, as `Y` in `beaten(X) <- p(X), p(Y), Y > X`. `None` where each column matters.
pub fn projection(
    goals: &[Goal],
    atom: usize,
    given: &Known,
    results: &[Register],
) -> Option<Grouping> {
    let Goal::Holds(_, registers) = &goals[atom] else { return None };
    let mut grouping = Grouping { columns: Vec::new(), extreme: None };
    for (column, register) in registers.iter().enumerate() {
        let is_own = !given.contains(register)
            && !results.contains(register)
            && registers.iter().filter(|&other| other == register).count() == 1;
        let mut uses = (goals.iter().enumerate())
            .filter(|&(index, goal)| index != atom && goal.registers().contains(register))
            .map(|(_, goal)| favoured(goal, column, *register));
        match is_own.then(|| uses.next()) {
            Some(None) => {}
            Some(Some(Some(extreme)))
                if grouping.extreme.is_none() && uses.all(|other| other == Some(extreme)) =>
            {
                grouping.extreme = Some(extreme)
            }
            _ => grouping.columns.push(column),
        }
    }
    (grouping.columns.len() < registers.len()).then_some(grouping)
}

/// What it does for the first of two waiting goals if the second goes before it. `None` where the
/// second gives no candidates yet.
pub fn effect(
    goals: &[Goal],
    [own, other]: [usize; 2],
    waiting: &[usize],
    known: &Known,
    results: &[Register],
) -> Option<Effect> {
    if !matches!(goals[other], Goal::Holds(..) | Goal::Interval { .. }) {
        return None;
    }
    let (own_binds, other_binds) = (goals[own].binds(known)?, goals[other].binds(known)?);
    let rest =
        || waiting.iter().filter(|&&goal| goal != own && goal != other).map(|&goal| &goals[goal]);
    let after = |binds: &[Register]| {
        let mut known: Known = known.iter().chain(binds).copied().collect();
        while let Some((register, _)) = rest().find_map(|goal| goal.assignment(&known)) {
            known.insert(register);
        }
        known
    };
    let (after_own, after_other) = (after(&own_binds), after(&other_binds));
    if own_binds.iter().all(|register| after_other.contains(register)) {
        return Some(Effect::Binds);
    }
    let unknown = |goal: &Goal| -> Known {
        goal.registers().into_iter().filter(|register| !known.contains(register)).collect()
    };
    let links: Vec<_> = rest()
        .filter(|goal| !matches!(goal, Goal::Lacks(..)))
        .filter(|goal| !matches!(goal, Goal::Compare(comparison, _) if *comparison != Comparison::Equal))
        .map(unknown)
        .collect();
    let mut connected = unknown(&goals[own]);
    while let Some(link) =
        links.iter().find(|link| !link.is_disjoint(&connected) && !link.is_subset(&connected))
    {
        connected.extend(link);
    }
    if other_binds.iter().any(|register| connected.contains(register)) {
        return Some(Effect::Narrows);
    }
    // Each register that follows from an equation uses that one up. Any goal beyond those is a test.
    let has_test = |binds: &[Register], after: &Known| {
        let assigned =
            after.iter().filter(|register| !known.contains(register) && !binds.contains(register));
        rest().filter(|goal| unknown(goal).is_subset(after)).count() > assigned.count()
    };
    // A goal that binds no result is done with at its first match, but only if it comes last.
    let is_enumerated = results.iter().all(|result| known.contains(result))
        || results.iter().any(|result| !known.contains(result) && after_other.contains(result));
    let is_alone = connected.is_subset(&after_own) && !has_test(&own_binds, &after_own);
    Some(if is_alone && is_enumerated && has_test(&other_binds, &after_other) {
        Effect::Filters
    } else {
        Effect::Nothing
    })
}
