//! Trying single literals before the search, to find what holds whatever is chosen.

use super::assignment::{Cause, Conflict, Truth};
use super::ground::{Decision, Literal};
use super::problem::Problem;
use super::propagation::Propagator;

/// The literals that each kind of probing may settle.
const MOST_WORK: usize = 1 << 20;

struct Prober<'a> {
    problem: &'a Problem,
    propagator: Propagator,
    certain: Vec<(Literal, Cause)>,
    work: usize,
}

pub fn certain(problem: &Problem) -> Vec<(Literal, Cause)> {
    let (propagator, Ok(())) = Propagator::new(problem) else { return Vec::new() };
    let mut prober = Prober { problem, propagator, certain: Vec::new(), work: 0 };
    // After a conflict there is no solution, as the search will find at once.
    _ = prober.find_dead_ends().and_then(|()| prober.find_certain_decisions());
    prober.certain
}

impl Prober<'_> {
    /// Reads what would follow from a literal: the new part of the trail, or the conflict.
    fn probe<T>(
        &mut self,
        literal: Literal,
        read: impl FnOnce(&Propagator, Result<&[Literal], Conflict>) -> T,
    ) -> T {
        let length = self.propagator.assignment.trail.len();
        let outcome = self.propagator.follow(self.problem, literal, Cause::Assumed);
        let new = &self.propagator.assignment.trail[length..];
        let found = read(&self.propagator, outcome.map(|()| new));
        self.work += 1 + new.len() + self.problem.recursion.size() / 4;
        self.propagator.undo(self.problem, length);
        found
    }

    fn settle(&mut self, literal: Literal, cause: Cause) -> Result<(), Conflict> {
        self.certain.push((literal, cause));
        self.propagator.follow(self.problem, literal, cause)
    }

    /// A derived tuple after which every value fails is forbidden. The last come first, so a running
    /// sum is given up as soon as it can no longer reach its goal.
    fn find_dead_ends(&mut self) -> Result<(), Conflict> {
        let problem = self.problem;
        let mut atoms: Vec<_> = problem.ground.tuples.iter().flatten().flatten().copied().collect();
        atoms.sort_unstable();
        for literal in atoms.into_iter().rev().map(Literal::of) {
            let is_open = self.propagator.assignment.truth(literal) == Truth::Open;
            if self.work > MOST_WORK {
                break;
            } else if !is_open || problem.clauses.literal(literal) != literal {
                continue;
            }
            let refutation = self.probe(literal, |propagator, outcome| {
                let conflict = outcome.err().filter(|conflict| conflict.cause != Cause::Joined)?;
                let check = problem.check_behind(
                    &propagator.assignment,
                    conflict.literal,
                    conflict.cause,
                )?;
                Some(Cause::Probed(check.0))
            });
            refutation.map_or(Ok(()), |cause| self.settle(!literal, cause))?;
        }
        Ok(())
    }

    /// Where each value of one decision leads to another decision, that one need not wait for it.
    /// So the rows of a board can be filled in any order, though each rule asks for the row before.
    fn find_certain_decisions(&mut self) -> Result<(), Conflict> {
        let Problem { ground, clauses, .. } = self.problem;
        let mut is_condition = vec![false; 2 * clauses.variables];
        ground
            .decisions
            .iter()
            .for_each(|own| is_condition[clauses.literal(own.condition).index()] = true);
        let mut waiting: Vec<_> = ground.decisions.iter().collect();
        self.work = 0;
        while self.work <= MOST_WORK {
            let truth = |decision: &Decision| {
                self.propagator.assignment.truth(clauses.literal(decision.condition))
            };
            let is_any_open = waiting.iter().any(|decision| truth(decision) == Truth::Open);
            let next = waiting.iter().position(|decision| truth(decision) == Truth::Holds);
            let Some(decision) = next.filter(|_| is_any_open).map(|next| waiting.remove(next))
            else {
                break;
            };
            self.work += waiting.len() / 8;
            let mut common: Option<Vec<Literal>> = None;
            for value in decision.values.clone().map(Literal::of) {
                if self.work > MOST_WORK {
                    return Ok(());
                }
                self.probe(value, |propagator, outcome| {
                    let Ok(new) = outcome else { return };
                    let conditions =
                        new.iter().copied().filter(|literal| is_condition[literal.index()]);
                    let common = common.get_or_insert_with(|| conditions.collect());
                    common.retain(|&literal| propagator.assignment.truth(literal) == Truth::Holds);
                });
            }
            common
                .into_iter()
                .flatten()
                .try_for_each(|literal| self.settle(literal, Cause::Assumed))?;
        }
        Ok(())
    }
}
