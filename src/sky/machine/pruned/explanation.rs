//! The steps of the pruned search in terms of the user's rules.

use std::collections::HashSet;

use super::assignment::{Cause, Conflict, Truth};
use super::clauses::Source;
use super::ground::{Atom, Literal, Meaning};
use super::problem::Problem;
use super::{Machine, Subject};
use crate::sky::machine::{Answer, Choice, Fact, Instance};
use crate::sky::program::{Choosing, RuleId};
use crate::sky::syntax::Strategy;
use crate::sky::value::Value;

/// The values of one step that are explained.
const MOST_EXPLAINED: usize = 64;

/// A rule for `fail` or `fail*` that fires, or would.
#[derive(Clone, Debug, PartialEq)]
pub struct Clash {
    pub instance: Instance,
    /// The instances that would derive its premises.
    pub through: Vec<Instance>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Refutation {
    Rule(Clash),
    /// Each value of a decision is ruled out.
    NoValue(Vec<(Choice, Option<Clash>)>),
    /// A guess does not agree with what is derived.
    Guess {
        fact: Fact,
        is_derived: bool,
    },
    /// The rules give this tuple exactly where they do not.
    Paradox(Option<Fact>),
}

impl Refutation {
    /// The rule for `fail` that is to blame, or one of them.
    pub fn rule(&self) -> Option<RuleId> {
        match self {
            Self::Rule(clash) => Some(clash.instance.rule),
            Self::NoValue(values) => {
                values.iter().rev().find_map(|(_, clash)| Some(clash.as_ref()?.instance.rule))
            }
            Self::Guess { .. } | Self::Paradox(_) => None,
        }
    }
}

/// What a choice settles about the others.
#[derive(Clone, Debug, Default)]
pub struct Consequences {
    /// The last values that their decisions had left.
    pub forced: Vec<(Choice, Option<Clash>)>,
    pub ruled_out: Vec<(Choice, Clash)>,
    /// How many there are of each, since only the first are listed.
    pub totals: [usize; 2],
    /// How many of each come from the choice itself. The rest follow from a forced value.
    pub direct: [usize; 2],
    /// The other values of the directly forced decisions, which earlier choices had ruled out.
    pub ruled_out_before: Vec<Choice>,
}

impl Machine {
    pub(super) fn choice_of(&self, value: Atom) -> Choice {
        let Problem { program, ground, .. } = &*self.problem;
        let Meaning::Value(id) = ground.meanings[value as usize] else {
            unreachable!("it is a value")
        };
        let decision = &ground.decisions[id as usize];
        let nth = (value - decision.values.start) as usize;
        let member =
            |nth| ground.members(decision.manager).tuple(decision.first_member + nth).to_vec();
        let answer = match program.managers[decision.manager].choosing {
            Choosing::Iterator { strategy: Strategy::Subset | Strategy::Something, .. } => {
                Answer::Included(member(0), nth == 1)
            }
            Choosing::Iterator {
                strategy: Strategy::Partition | Strategy::Permutation, ..
            } => Answer::Tagged(member(nth)),
            _ => Answer::Members { first: vec![member(nth)], total: 1 },
        };
        Choice { manager: decision.manager, split: decision.split.to_vec(), answer }
    }

    /// The choice at this depth, as it is or would be with this value.
    pub fn choice(&self, depth: usize, counter: u64) -> Choice {
        match self.path.levels[depth].subject {
            subject @ Subject::Decision(_) => {
                self.choice_of(self.literal(subject, counter).atom() as Atom)
            }
            Subject::Guess(atom) => {
                let fact = self.fact(atom).expect("`CO*` asks about a tuple");
                let manager = self.problem.program.predicates[fact.relation].guesses;
                Choice {
                    manager: manager.expect("it is guessed"),
                    split: fact.tuple,
                    answer: Answer::Present(counter == 1),
                }
            }
        }
    }

    fn clash_behind(&self, literal: Literal, cause: Cause) -> Option<Clash> {
        let Problem { program, ground, .. } = &*self.problem;
        let (check, through) =
            self.problem.check_behind(&self.propagator.assignment, literal, cause)?;
        let instance = |rule: u32| ground.instance(program, rule as usize);
        Some(Clash {
            instance: instance(check)?,
            through: through.into_iter().filter_map(instance).collect(),
        })
    }

    fn why_not(&self, value: Atom) -> Option<Clash> {
        let absence = !Literal::of(value);
        self.clash_behind(absence, self.propagator.assignment.cause(absence))
    }

    /// Why the last step failed.
    pub fn refutation(&self) -> Option<Refutation> {
        let Problem { program, ground, clauses, .. } = &*self.problem;
        let Conflict { literal, cause, .. } = self.path.conflict?;
        if let (Cause::Joined, Some((rule, _))) = (cause, self.propagator.joiner.fired) {
            let registers = (0..).zip(self.propagator.joiner.join.registers.iter().copied());
            return Some(Refutation::Rule(Clash {
                instance: Instance::new(program, rule, registers),
                through: Vec::new(),
            }));
        }
        let source =
            if let Cause::Clause(id) = cause { Some(clauses.sources[id as usize]) } else { None };
        if let Some(Source::Decision(id)) = source {
            let values = ground.decisions[id as usize].values.clone().take(MOST_EXPLAINED);
            return Some(Refutation::NoValue(
                values.map(|value| (self.choice_of(value), self.why_not(value))).collect(),
            ));
        } else if let Some(clash) = self.clash_behind(literal, cause) {
            return Some(Refutation::Rule(clash));
        }
        let guessed = self.path.levels.iter().rev().find_map(|level| match level.subject {
            Subject::Guess(atom) => Some((self.fact(atom)?, level.frame.counter == 0)),
            Subject::Decision(_) => None,
        });
        let involved = self
            .problem
            .grounds(&self.propagator.assignment, literal, cause)
            .into_iter()
            .filter(|own| own.atom() < ground.meanings.len());
        Some(match guessed {
            Some((fact, is_derived)) if self.path.levels.len() == 1 => {
                Refutation::Guess { fact, is_derived }
            }
            _ => {
                Refutation::Paradox(involved.filter_map(|own| self.fact(own.atom() as Atom)).next())
            }
        })
    }

    /// For a choice that has just been made: the first values that it cannot take, and how many.
    pub fn excluded_values(&self) -> (Vec<(Choice, Option<Clash>)>, usize) {
        let Some(Subject::Decision(id)) = self.path.levels.last().map(|level| level.subject) else {
            return (Vec::new(), 0);
        };
        let values = self.problem.ground.decisions[id as usize].values.clone();
        let excluded = values
            .filter(|&value| self.propagator.assignment.truth(Literal::of(value)) == Truth::Fails);
        (
            excluded
                .clone()
                .take(MOST_EXPLAINED)
                .map(|value| (self.choice_of(value), self.why_not(value)))
                .collect(),
            excluded.count(),
        )
    }

    /// The first values of the current path that were taken without a choice, and how many.
    pub fn forced_values(&self) -> (Vec<Choice>, usize) {
        let (ground, assignment) = (&self.problem.ground, &self.propagator.assignment);
        let is_value = |own: &Literal| {
            own.is_positive() && matches!(ground.meanings.get(own.atom()), Some(Meaning::Value(_)))
        };
        let forced = assignment
            .trail
            .iter()
            .filter(|own| is_value(own) && assignment.cause(**own) != Cause::Assumed);
        (
            forced
                .clone()
                .take(MOST_EXPLAINED)
                .map(|own| self.choice_of(own.atom() as Atom))
                .collect(),
            forced.count(),
        )
    }

    pub fn consequences(&self) -> Consequences {
        let (Problem { ground, .. }, assignment) = (&*self.problem, &self.propagator.assignment);
        let (mut all, recent): (_, HashSet<_>) =
            (Consequences::default(), self.recent().iter().collect());
        let mut indirect = HashSet::new();
        for &literal in self.recent() {
            let (Some(&Meaning::Value(id)), value) =
                (ground.meanings.get(literal.atom()), literal.atom() as Atom)
            else {
                continue;
            };
            let decision = &ground.decisions[id as usize];
            let is_inclusion = |choice: Choice| matches!(choice.answer, Answer::Included(..));
            match assignment.cause(literal) {
                Cause::Assumed | Cause::Excluded(_) => {}
                cause if literal.is_positive() => {
                    if all.direct[0] == all.totals[0] && !indirect.contains(&id) {
                        all.direct[0] += 1;
                        let is_old = |&other: &Atom| {
                            other != value && !recent.contains(&!Literal::of(other))
                        };
                        let room = MOST_EXPLAINED - all.ruled_out_before.len();
                        let old = decision.values.clone().filter(is_old).take(room);
                        let old = old.filter(|&other| self.why_not(other).is_some());
                        all.ruled_out_before.extend(old.map(|other| self.choice_of(other)));
                    }
                    all.totals[0] += 1;
                    if all.forced.len() < MOST_EXPLAINED {
                        let others = decision
                            .values
                            .clone()
                            .filter(|&other| recent.contains(&!Literal::of(other)));
                        let clash = match cause {
                            Cause::Clause(clause) if clause == id => others
                                .rev()
                                .take(MOST_EXPLAINED)
                                .find_map(|other| self.why_not(other)),
                            Cause::Clause(clause)
                                if self.problem.clauses.sources[clause as usize]
                                    == Source::Iterator =>
                            {
                                None
                            }
                            _ => self.clash_behind(literal, cause),
                        };
                        all.forced.push((self.choice_of(value), clash));
                    }
                }
                // To rule out one answer of two is to force the other.
                _ if is_inclusion(self.choice_of(value)) => {}
                _ if all.ruled_out.len() == MOST_EXPLAINED => all.totals[1] += 1,
                _ => {
                    all.ruled_out
                        .extend(self.why_not(value).map(|clash| (self.choice_of(value), clash)));
                    all.totals[1] = all.ruled_out.len();
                }
            }
            if all.totals[0] == 0 {
                all.direct[1] = all.totals[1];
            } else if !literal.is_positive() {
                indirect.insert(id);
            }
        }
        all
    }

    /// The first tuple that some choices would have derived, but for its negative value.
    pub fn dropped(&self) -> Option<(RuleId, &[Value])> {
        self.problem.ground.dropped.as_ref().map(|(rule, tuple)| (*rule, &tuple[..]))
    }
}
