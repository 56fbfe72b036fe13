//! Putting the goals of a rule in order.
//!
//! How much a goal narrows depends on tuples that do not exist yet. So a plan has a usual order,
//! which goes by the form of the goals, and at each level the alternatives that a run may prefer.

use std::collections::{HashMap, VecDeque};

use super::goals::{Formula, Goal, Known, Pattern, Register};
use super::narrowing::{effect, projection};
use super::plan::{
    Age, Column, Effect, Generator, Grouping, Guard, Indexes, Level, Lookup, MATCHED, ManagerId,
    Plan, Plans, RelationId, Term,
};
use super::symmetry::{is_symmetric, must_differ};

pub struct Planner<'a> {
    /// For each atom of the goals, and for each literal that makes choices.
    pub relations: &'a [RelationId],
    pub managers: &'a [Option<ManagerId>],
    /// `None` plans without indexes.
    pub indexes: Option<&'a mut Indexes>,
    /// About how many levels a plan may have for alternatives. With 0 it has no shortcuts at all.
    pub spare_levels: usize,
}

/// The fewer tuples a goal is likely to give, the sooner it comes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Recent,
    Test,
    Assignment,
    Choice,
    KeyedScan,
    Scan,
    Interval,
}

/// How far an order has got.
#[derive(Clone)]
struct Progress {
    waiting: Vec<usize>,
    known: Known,
}

/// A plan while it is being made.
struct Draft<'a> {
    goals: &'a [Goal],
    ages: &'a [Age],
    given: Known,
    plan: Plan,
    /// The level with which an order goes on, by the goals that wait. Orders meet again there.
    continuations: HashMap<Vec<usize>, usize>,
    /// The levels that have yet to get their alternatives, each with its goal.
    open: VecDeque<(usize, usize, Progress)>,
}

impl Draft<'_> {
    fn best(
        &self,
        Progress { waiting, known }: &Progress,
        is_usual: bool,
    ) -> Option<(Rank, usize)> {
        let is_key =
            |register| known.contains(register) && (is_usual || !self.given.contains(register));
        let ranked = |&index: &usize| {
            let binds = self.goals[index].binds(known)?;
            let rank = match &self.goals[index] {
                _ if is_usual && self.ages[index] == Age::Recent => Rank::Recent,
                _ if binds.is_empty() => Rank::Test,
                Goal::Compare(..) => Rank::Assignment,
                Goal::Choice { .. } => Rank::Choice,
                Goal::Holds(_, registers) if registers.iter().any(is_key) => Rank::KeyedScan,
                Goal::Holds(..) => Rank::Scan,
                _ => Rank::Interval,
            };
            Some((rank, index))
        };
        waiting.iter().filter_map(ranked).min()
    }

    /// Lets a level pass over the tuples that can add nothing to what others of them give.
    fn project(&mut self, position: usize, goal: usize) {
        let level = &mut self.plan.levels[position];
        let (Some(lookup), Some(grouping)) = (
            level.generator.lookup(),
            projection(self.goals, goal, &self.given, &self.plan.results),
        ) else {
            return;
        };
        let has_inner = level.next != MATCHED;
        if grouping.columns != lookup.by_key.columns {
            level.distinct = (has_inner && level.is_decisive).then(|| Box::new(grouping));
        } else if has_inner || grouping.extreme.is_some() {
            level.shortcuts.get_or_insert_default().representative = Some(grouping);
        }
    }
}

enum Operation {
    Generate(Generator),
    Guard(Guard),
}

fn columns(pattern: impl Iterator<Item = Option<Register>>, known: &Known) -> Vec<Column> {
    let mut bound_here = Known::new();
    let column = |place| match place {
        None => Column::Any,
        Some(register) if known.contains(&register) || !bound_here.insert(register) => {
            Column::Equals(register)
        }
        Some(register) => Column::Binds(register),
    };
    pattern.map(column).collect()
}

/// The columns whose values are known, and the registers that hold them.
fn key(pattern: &Pattern, known: &Known) -> (Vec<usize>, Vec<Register>) {
    let keyed = pattern.iter().enumerate().filter_map(|(column, place)| {
        Some((column, place.filter(|register| known.contains(register))?))
    });
    keyed.unzip()
}

impl Planner<'_> {
    fn unindexed(&self, atom: usize, pattern: &Pattern, age: Age, known: &Known) -> Lookup {
        Lookup {
            relation: self.relations[atom],
            age,
            index: None,
            columns: columns(pattern.iter().copied(), known),
            by_key: Grouping { columns: key(pattern, known).0, extreme: None },
        }
    }

    fn lookup(&mut self, atom: usize, pattern: &Pattern, age: Age, known: &Known) -> Lookup {
        let (lookup, (keyed, key)) =
            (self.unindexed(atom, pattern, age, known), key(pattern, known));
        let index = self.indexes.as_mut().filter(|_| !key.is_empty() && age != Age::Recent).map(
            |indexes| {
                let own = &mut indexes[lookup.relation];
                let position = own.iter().position(|index| *index == keyed).unwrap_or(own.len());
                own.extend((position == own.len()).then_some(keyed));
                (position, key)
            },
        );
        Lookup { index, ..lookup }
    }

    pub fn term(&mut self, formula: &Formula, known: &Known) -> Term {
        match formula {
            Formula::Register(register) => Term::Register(*register),
            Formula::Count(atom, pattern) => {
                Term::Count(Box::new(self.lookup(*atom, pattern, Age::All, known)))
            }
            Formula::Binary(operator, operands) => {
                Term::Binary(*operator, Box::new(self.terms(operands, known)))
            }
        }
    }

    fn terms(&mut self, formulas: &[Formula; 2], known: &Known) -> [Term; 2] {
        [self.term(&formulas[0], known), self.term(&formulas[1], known)]
    }

    fn operation(&mut self, goal: &Goal, age: Age, known: &Known, is_usual: bool) -> Operation {
        match goal {
            Goal::Holds(atom, registers) => {
                let pattern = registers.iter().copied().map(Some).collect();
                let keyed = registers.iter().filter(|register| known.contains(register)).count();
                let is_indexed = keyed == registers.len() && age != Age::Recent;
                // An index would slow every insertion, for an order that may never be taken.
                Operation::Generate(if is_usual || keyed == 0 || is_indexed {
                    Generator::Scan(self.lookup(*atom, &pattern, age, known))
                } else {
                    Generator::Group(self.unindexed(*atom, &pattern, age, known))
                })
            }
            Goal::Choice { literal, split, members } => Operation::Generate(Generator::Choice {
                manager: self.managers[*literal].unwrap_or_default(),
                split: split.clone(),
                columns: columns(members.iter().copied().map(Some), known),
            }),
            &Goal::Interval { ref ends, member, holds } if known.contains(&member) => {
                Operation::Guard(match self.terms(ends, known) {
                    [Term::Register(low), Term::Register(high)] if holds => {
                        Guard::Between([low, member, high])
                    }
                    ends => Guard::Within { ends: Box::new(ends), member, holds },
                })
            }
            Goal::Interval { ends, member, .. } => Operation::Generate(Generator::Each {
                ends: self.terms(ends, known),
                member: *member,
            }),
            Goal::Lacks(atom, pattern) => Operation::Guard(Guard::Absent(Box::new(self.lookup(
                *atom,
                pattern,
                Age::All,
                known,
            )))),
            Goal::Compare(comparison, sides) => Operation::Guard(match goal.assignment(known) {
                Some((register, formula)) => {
                    Guard::assignment(register, self.term(&formula, known))
                }
                None => Guard::test(*comparison, self.terms(sides, known)),
            }),
        }
    }

    /// Adds the levels of one order: the usual one, or the one that goes on with the goal `first`.
    fn add_order(&mut self, draft: &mut Draft, mut progress: Progress, mut first: Option<usize>) {
        let (is_usual, start, mut goals) = (first.is_none(), draft.plan.levels.len(), Vec::new());
        loop {
            let (rank, index) = match (first.take(), draft.best(&progress, is_usual)) {
                (Some(index), _) => (None, index),
                (None, Some((rank, index))) => (Some(rank), index),
                (None, None) => break,
            };
            let (goal, levels) = (&draft.goals[index], &mut draft.plan.levels);
            match self.operation(goal, draft.ages[index], &progress.known, is_usual) {
                Operation::Guard(guard) => levels
                    .last_mut()
                    .map_or(&mut draft.plan.opening, |level| &mut level.guards)
                    .push(guard),
                Operation::Generate(generator) => {
                    let new = levels.len();
                    let position = match rank {
                        Some(_) => {
                            *draft.continuations.entry(progress.waiting.clone()).or_insert(new)
                        }
                        None => new,
                    };
                    if let Some(outer) = levels[start..].last_mut() {
                        outer.next = position;
                    }
                    if position != new {
                        break;
                    } else if rank == Some(Rank::Recent) || rank >= Some(Rank::KeyedScan) {
                        draft.open.push_back((position, index, progress.clone()));
                    }
                    goals.push(index);
                    levels.push(Level {
                        generator,
                        guards: Vec::new(),
                        sieve: None,
                        next: MATCHED,
                        is_decisive: draft
                            .plan
                            .results
                            .iter()
                            .any(|result| !progress.known.contains(result)),
                        shortcuts: None,
                        distinct: None,
                    });
                }
            }
            progress.known.extend(goal.binds(&progress.known).unwrap_or_default());
            progress.waiting.retain(|&other| other != index);
        }
        if self.spare_levels > 0 {
            (start..).zip(goals).for_each(|(position, goal)| draft.project(position, goal));
        }
    }

    /// Those nearest to the usual order come first, while there are levels to spare.
    fn add_alternatives(&mut self, draft: &mut Draft) {
        while let Some((position, own, progress)) = draft.open.pop_front() {
            for &other in progress.waiting.iter().filter(|&&other| other != own) {
                let alternative = draft.plan.levels.len();
                if alternative - draft.plan.usual >= self.spare_levels {
                    return;
                }
                let Progress { waiting, known } = &progress;
                let Some(effect) =
                    effect(draft.goals, [own, other], waiting, known, &draft.plan.results)
                else {
                    continue;
                };
                let is_pointless = match [own, other].map(|goal| &draft.goals[goal]) {
                    _ if effect == Effect::Filters => false,
                    [Goal::Holds(_, one), Goal::Holds(_, two)] => {
                        let key = |register| known.get(register);
                        self.same_relation(draft.goals, [own, other])
                            && one.iter().map(key).eq(two.iter().map(key))
                    }
                    // The outermost scan is made once, so there is little to save.
                    [Goal::Holds(..), _] => position == 0,
                    _ => false,
                };
                if !is_pointless {
                    self.add_order(draft, progress.clone(), Some(other));
                    let shortcuts = draft.plan.levels[position].shortcuts.get_or_insert_default();
                    shortcuts.alternatives.push((alternative, effect));
                }
            }
        }
    }

    /// Goals that cannot be carried out, as in the part of a rule left of an iterator, are left out.
    pub fn plan(
        &mut self,
        goals: &[Goal],
        ages: &[Age],
        known: Known,
        results: &[Register],
    ) -> Plan {
        let trigger = goals.iter().zip(ages).find_map(|pair| match pair {
            (Goal::Holds(atom, _), Age::Recent) => Some(self.relations[*atom]),
            _ => None,
        });
        let mut draft = Draft {
            goals,
            ages,
            given: known.clone(),
            plan: Plan { results: results.to_vec(), trigger, ..Plan::default() },
            continuations: HashMap::new(),
            open: VecDeque::new(),
        };
        self.add_order(&mut draft, Progress { waiting: (0..goals.len()).collect(), known }, None);
        draft.plan.usual = draft.plan.levels.len();
        draft.plan.decisive = draft.plan.levels.iter().filter(|level| level.is_decisive).count();
        self.add_alternatives(&mut draft);
        draft.plan.levels.iter_mut().for_each(|level| level.sieve = level.sieve());
        draft.plan
    }

    fn same_relation(&self, goals: &[Goal], atoms: [usize; 2]) -> bool {
        let [Goal::Holds(one, _), Goal::Holds(other, _)] = atoms.map(|atom| &goals[atom]) else {
            return false;
        };
        self.relations[*one] == self.relations[*other]
    }

    pub fn plans(
        &mut self,
        goals: &[Goal],
        known: &Known,
        results: &[Register],
        grows: impl Fn(RelationId) -> bool,
    ) -> Plans {
        let growing: Vec<_> = goals
            .iter()
            .map(|goal| matches!(goal, Goal::Holds(atom, _) if grows(self.relations[*atom])))
            .collect();
        let whole = self.plan(goals, &vec![Age::All; goals.len()], known.clone(), results);
        let mut starts: Vec<_> = (0..goals.len()).filter(|&index| growing[index]).collect();
        if let [first, second] = starts[..]
            && self.same_relation(goals, [first, second])
            && is_symmetric(goals, [first, second], known, results)
        {
            starts.pop();
        }
        let incremental = starts.into_iter().map(|recent| {
            let age = |index: usize| match index.cmp(&recent) {
                std::cmp::Ordering::Less if growing[index] => Age::Stable,
                std::cmp::Ordering::Equal => Age::Recent,
                _ if self.same_relation(goals, [recent, index])
                    && must_differ(goals, [recent, index]) =>
                {
                    Age::Others
                }
                _ => Age::All,
            };
            let ages: Vec<_> = (0..goals.len()).map(age).collect();
            self.plan(goals, &ages, known.clone(), results)
        });
        Plans { incremental: incremental.collect(), whole }
    }
}
