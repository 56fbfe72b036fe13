//! Following the causes of a literal back to the rule for `fail` that demands it.

use std::collections::{HashSet, VecDeque};

use super::assignment::{Assignment, Cause, Truth};
use super::clauses::Source;
use super::ground::{Literal, Meaning};
use super::problem::Problem;

const MOST_FOLLOWED: usize = 4096;

impl Problem {
    /// The literals that hold and, with the cause, settle this one. What demands comes first.
    pub(super) fn grounds(
        &self,
        assignment: &Assignment,
        literal: Literal,
        cause: Cause,
    ) -> Vec<Literal> {
        let Self { ground, clauses, .. } = self;
        let as_it_holds = |own: Literal| match assignment.truth(own) {
            Truth::Holds => Some(own),
            Truth::Fails => Some(!own),
            Truth::Open => None,
        };
        let mut all: Vec<_> = match cause {
            Cause::Clause(id) => {
                let head = match clauses.sources[id as usize] {
                    Source::Rule(rule) => ground.rules[rule as usize].head,
                    Source::Support(atom) => Some(atom),
                    Source::Decision(_) | Source::Iterator => None,
                };
                head.map(|head| clauses.of_atom(head))
                    .into_iter()
                    .chain(clauses.literals[id as usize].iter().copied())
                    .collect()
            }
            Cause::Excluded(other) => vec![other],
            Cause::Count(id) => ground.counts[id as usize]
                .thresholds
                .iter()
                .map(|&(_, atom)| Literal::of(atom))
                .collect(),
            Cause::Assumed | Cause::Unfounded | Cause::Probed(_) | Cause::Joined => Vec::new(),
        };
        all.push(literal);
        all.into_iter().filter_map(as_it_holds).collect()
    }

    /// The nearest rule for `fail` among the causes of a literal, and the rules on the way to it.
    pub(super) fn check_behind(
        &self,
        assignment: &Assignment,
        literal: Literal,
        cause: Cause,
    ) -> Option<(u32, Vec<u32>)> {
        let Self { ground, clauses, .. } = self;
        let mut waiting = VecDeque::from([(literal, cause, Vec::new())]);
        let mut seen = HashSet::new();
        while let Some((literal, cause, mut through)) =
            waiting.pop_front().filter(|_| seen.len() < MOST_FOLLOWED)
        {
            if let Cause::Clause(id) = cause
                && let Source::Rule(rule) = clauses.sources[id as usize]
                && ground.rules[rule as usize].is_users()
            {
                if ground.rules[rule as usize].head.is_none() {
                    return Some((rule, through));
                }
                through.push(rule);
            } else if let Cause::Probed(check) = cause {
                return Some((check, Vec::new()));
            }
            let new = self
                .grounds(assignment, literal, cause)
                .into_iter()
                .filter(|&own| seen.insert(own));
            // Why a value was taken is another matter than why it leads here.
            let is_taken = |own: &Literal| {
                own.is_positive()
                    && matches!(ground.meanings.get(own.atom()), Some(Meaning::Value(_)))
            };
            waiting.extend(
                new.filter(|own| !is_taken(own))
                    .map(|own| (own, assignment.cause(own), through.clone())),
            );
        }
        None
    }
}
