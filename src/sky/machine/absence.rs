//! Trying a rule for one given tuple, goal by goal, to see how far it gets.

use super::{Fact, Instance, State};
use crate::sky::goals::{Formula, Goal, Known, Pattern, Register};
use crate::sky::program::RuleId;
use crate::sky::syntax::Comparison;
use crate::sky::value::Value;
use crate::source::nesting;

/// The candidates that one rule may try.
const MOST_TRIED: u32 = 20_000;

/// How far a rule gets.
#[derive(Clone, Debug, PartialEq)]
pub struct Obstruction {
    pub instance: Instance,
    /// The positions of the goals that hold, and of the one that then does not. Without such a goal
    /// the rule is about to derive the tuple.
    pub passed: Vec<usize>,
    pub goal: Option<usize>,
    /// Whether every way was tried.
    pub is_sure: bool,
}

struct Attempt<'a> {
    state: &'a State<'a>,
    rule: RuleId,
    /// Only tuples of the relations that are older than this take part.
    before: Option<u32>,
    tries_left: u32,
    furthest: Option<Obstruction>,
}

fn pattern(instance: &Instance, pattern: &Pattern) -> Vec<Option<Value>> {
    pattern.iter().map(|place| instance.registers[(*place)? as usize]).collect()
}

fn known(instance: &Instance) -> Known {
    (0..)
        .zip(&instance.registers)
        .filter(|(_, value)| value.is_some())
        .map(|(own, _)| own)
        .collect()
}

/// `None` where a register has another value already.
fn bound(instance: &Instance, registers: &[Register], values: &[Value]) -> Option<Instance> {
    let mut instance = instance.clone();
    let mut pairs = registers.iter().zip(values);
    pairs
        .all(|(&register, &value)| {
            *instance.registers[register as usize].get_or_insert(value) == value
        })
        .then_some(instance)
}

impl State<'_> {
    /// For each rule whose head fits the tuple.
    pub fn obstructions(&self, fact: &Fact) -> Vec<Obstruction> {
        let own = (0..self.program.rules.len())
            .filter(|&rule| self.program.rules[rule].head == fact.relation);
        own.filter_map(|rule| self.attempt(fact, rule, None)).collect()
    }

    /// The instance that derived a tuple of the ground program's fixed part, in this round.
    pub(super) fn derived_before(&self, fact: &Fact, rule: RuleId, round: u32) -> Option<Instance> {
        self.attempt(fact, rule, Some(round))
            .filter(|found| found.goal.is_none())
            .map(|found| found.instance)
    }

    fn attempt(&self, fact: &Fact, rule: RuleId, before: Option<u32>) -> Option<Obstruction> {
        let blank = Instance::new(self.program, rule, std::iter::empty());
        let instance = bound(&blank, &self.program.rules[rule].goals.head, &fact.tuple)?;
        self.go_on_from(instance, before)
    }

    /// How far its rule gets with what an instance has so far.
    pub fn obstruction(&self, instance: Instance) -> Option<Obstruction> {
        self.go_on_from(instance, None)
    }

    fn go_on_from(&self, instance: Instance, before: Option<u32>) -> Option<Obstruction> {
        let mut attempt = Attempt {
            state: self,
            rule: instance.rule,
            before,
            tries_left: MOST_TRIED,
            furthest: None,
        };
        attempt.go_on(instance, &mut Vec::new());
        attempt.furthest.map(|found| Obstruction { is_sure: attempt.tries_left > 0, ..found })
    }

    /// Adds what the rule's equations give.
    pub fn solved(&self, mut instance: Instance) -> Instance {
        let goals = &self.program.rules[instance.rule].goals.body;
        while let Some((register, value)) = goals.iter().find_map(|goal| {
            let (register, formula) = goal.assignment(&known(&instance))?;
            Some((register, self.value(&instance, &formula)?))
        }) {
            instance.registers[register as usize] = Some(value);
        }
        instance
    }

    /// `None` where it is undefined.
    pub fn value(&self, instance: &Instance, formula: &Formula) -> Option<Value> {
        match formula {
            Formula::Register(register) => instance.registers[*register as usize],
            Formula::Count(atom, places) => {
                let relation = self.program.rules[instance.rule].relations[*atom];
                Some(Value(self.matching(relation, &pattern(instance, places)).count() as i64))
            }
            Formula::Binary(operator, operands) => {
                let [left, right] = operands
                    .each_ref()
                    .map(|own| nesting::descend(|| self.value(instance, own)?.integer()));
                operator.apply(left?, right?).ok()?.map(Value)
            }
        }
    }
}

impl Attempt<'_> {
    /// Tells whether all the goals hold.
    fn go_on(&mut self, instance: Instance, passed: &mut Vec<usize>) -> bool {
        let goals = &self.state.program.rules[self.rule].goals.body;
        let known = known(&instance);
        // An interval that would have to be listed waits until nothing else can go.
        let ready = (0..goals.len()).filter(|goal| !passed.contains(goal)).filter_map(|goal| {
            let binds = goals[goal].binds(&known)?;
            Some((matches!(goals[goal], Goal::Interval { .. }) && !binds.is_empty(), goal))
        });
        let goal = ready.min().map(|(_, goal)| goal);
        if goal.is_none()
            || self.furthest.as_ref().is_none_or(|found| passed.len() > found.passed.len())
        {
            self.furthest = Some(Obstruction {
                instance: instance.clone(),
                passed: passed.clone(),
                goal,
                is_sure: true,
            });
        }
        let Some(goal) = goal else { return true };
        passed.push(goal);
        let holds = self.ways(&goals[goal], &instance, &known).into_iter().any(|way| {
            self.tries_left = self.tries_left.saturating_sub(1);
            self.tries_left > 0 && nesting::descend(|| self.go_on(way, passed))
        });
        passed.pop();
        holds
    }

    /// The ways in which a goal holds.
    fn ways(&mut self, goal: &Goal, instance: &Instance, known: &Known) -> Vec<Instance> {
        let (state, most) = (self.state, self.tries_left as usize);
        let rule = &state.program.rules[self.rule];
        let only_if = |holds: bool| holds.then(|| instance.clone()).into_iter().collect();
        let value = |formula| state.value(instance, formula);
        match goal {
            Goal::Holds(atom, columns) => {
                let (id, places) = (
                    rule.relations[*atom],
                    pattern(instance, &columns.iter().copied().map(Some).collect()),
                );
                let relation = state.relation(id);
                self.tries_left = self.tries_left.saturating_sub(
                    relation.len() as u32 / 256 * u32::from(places.contains(&None)),
                );
                let is_older = |tuple: &&[Value]| {
                    let born = || {
                        relation
                            .find(tuple.iter().copied())
                            .map_or(0, |own| relation.births[own].pass)
                    };
                    self.before.is_none_or(|round| born() < round)
                };
                state
                    .matching(id, &places)
                    .filter(is_older)
                    .filter_map(|tuple| bound(instance, columns, tuple))
                    .take(most)
                    .collect()
            }
            Goal::Lacks(atom, places) => only_if(
                state.matching(rule.relations[*atom], &pattern(instance, places)).next().is_none(),
            ),
            Goal::Interval { ends, member, holds } => {
                let [Some(low), Some(high)] = ends.each_ref().map(|end| value(end)?.integer())
                else {
                    return Vec::new();
                };
                match instance.registers[*member as usize] {
                    Some(given) => only_if((low..=high).contains(&given.0) == *holds),
                    None => (low..=high)
                        .take(most)
                        .filter_map(|own| bound(instance, &[*member], &[Value(own)]))
                        .collect(),
                }
            }
            Goal::Compare(comparison, [left, right]) => match goal.assignment(known) {
                Some((register, formula)) => state
                    .value(instance, &formula)
                    .and_then(|own| bound(instance, &[register], &[own]))
                    .into_iter()
                    .collect(),
                None => only_if(value(left).zip(value(right)).is_some_and(|(left, right)| {
                    match comparison {
                        Comparison::Equal => left == right,
                        Comparison::NotEqual => left != right,
                        Comparison::Less => left < right,
                        Comparison::LessOrEqual => left <= right,
                        Comparison::Greater => left > right,
                        Comparison::GreaterOrEqual => left >= right,
                    }
                })),
            },
            Goal::Choice { literal, split, members } => {
                let Some((manager, tuple)) = rule.managers[*literal].zip(instance.values(split))
                else {
                    return Vec::new();
                };
                match state.program.managers[manager].guessed() {
                    Some(relation) => only_if(state.position(&Fact { relation, tuple }).is_none()),
                    None => {
                        let given = state.members(manager, &tuple).unwrap_or_default();
                        given.iter().filter_map(|member| bound(instance, members, member)).collect()
                    }
                }
            }
        }
    }
}
