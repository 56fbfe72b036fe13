//! What the relations hold at one step of either search, and why.

use std::borrow::Cow;

use super::relation::Relation;
use super::searcher::Engine;
use super::{Answer, Choice, Fact, Instance, Searcher};
use crate::sky::goals::{Formula, Goal};
use crate::sky::plan::{ManagerId, RelationId};
use crate::sky::program::{Choosing, Program};
use crate::sky::syntax::Strategy;
use crate::sky::value::Value;

/// So many tuples are looked through for one that fits a pattern.
const MOST_SCANNED: usize = 100_000;

/// What a goal of a rule comes to in one instance.
#[derive(Clone, Debug, PartialEq)]
pub enum Premise {
    Tuple(Fact),
    /// `None` is any value.
    Absence {
        relation: RelationId,
        pattern: Vec<Option<Value>>,
    },
    Choice(Choice),
}

pub struct State<'a> {
    pub program: &'a Program,
    pub searcher: &'a Searcher,
    /// Each with the position from which its tuples are new.
    relations: Vec<(Cow<'a, Relation>, usize)>,
}

impl<'a> State<'a> {
    /// A tuple is new in its pass, or in the pruned search until the next choice.
    pub fn of(searcher: &'a Searcher) -> Self {
        let program = searcher.program();
        let relations = match &searcher.engine {
            Engine::Pruned(machine) => machine.relations(),
            Engine::Paper(machine) => {
                let pass = machine.last_pass().max(1);
                let with_new = |relation: &'a Relation| {
                    (
                        Cow::Borrowed(relation),
                        relation.births.partition_point(|birth| birth.pass < pass),
                    )
                };
                machine.database.relations.iter().map(with_new).collect()
            }
        };
        Self { program, searcher, relations }
    }

    pub fn relation(&self, id: RelationId) -> &Relation {
        &self.relations[id].0
    }

    /// The position of its first new tuple.
    pub fn first_new(&self, id: RelationId) -> usize {
        self.relations[id].1
    }

    pub fn fact(&self, relation: RelationId, position: usize) -> Fact {
        Fact { relation, tuple: self.relation(relation).tuple(position).to_vec() }
    }

    pub fn position(&self, fact: &Fact) -> Option<usize> {
        self.relation(fact.relation).find(fact.tuple.iter().copied())
    }

    pub fn is_given(&self, fact: &Fact) -> bool {
        self.program.predicates[fact.relation].facts.binary_search(&fact.tuple).is_ok()
    }

    pub fn matching<'b>(
        &'b self,
        id: RelationId,
        pattern: &'b [Option<Value>],
    ) -> impl Iterator<Item = &'b [Value]> {
        let relation = self.relation(id);
        let whole: Option<Vec<_>> = pattern.iter().copied().collect();
        let positions = match whole.map(|tuple| relation.find(tuple.into_iter())) {
            Some(found) => found.map_or(0..0, |position| position..position + 1),
            None => 0..relation.len().min(MOST_SCANNED),
        };
        let fits = |tuple: &&[Value]| {
            pattern.iter().zip(*tuple).all(|(wanted, found)| wanted.is_none_or(|own| own == *found))
        };
        positions.map(|position| relation.tuple(position)).filter(fits)
    }

    /// The tuples that the pruned search knows a rule to forbid.
    pub fn ruled_out(&self, relation: RelationId) -> Vec<&[Value]> {
        match &self.searcher.engine {
            Engine::Pruned(machine) => machine.ruled_out(relation),
            Engine::Paper(_) => Vec::new(),
        }
    }

    /// What the iterator for these split values gives. `None` if there is none yet.
    pub fn members(&self, manager: ManagerId, split: &[Value]) -> Option<Vec<Vec<Value>>> {
        match &self.searcher.engine {
            Engine::Pruned(machine) => machine.members(manager, split),
            Engine::Paper(machine) => {
                let depth = machine.database.iterator(manager, split.iter().copied())?;
                Some(self.searcher.choice(depth).answer.members())
            }
        }
    }

    /// The instance that derived a tuple. `None` for a fact of the input, or a tuple that is absent.
    pub fn derivation(&self, fact: &Fact) -> Option<Instance> {
        let position = self.position(fact).filter(|_| !self.is_given(fact))?;
        let birth = self.relation(fact.relation).births[position];
        match &self.searcher.engine {
            Engine::Paper(machine) => machine.derivation(fact.relation, position),
            Engine::Pruned(machine) => machine
                .instance(fact.relation, birth)
                .or_else(|| self.derived_before(fact, birth.by as usize, birth.pass)),
        }
    }

    /// The tuples that its comparisons count.
    pub fn counted(&self, instance: &Instance) -> Vec<Fact> {
        let rule = &self.program.rules[instance.rule];
        let sides = rule
            .goals
            .body
            .iter()
            .flat_map(|goal| if let Goal::Compare(_, sides) = goal { &sides[..] } else { &[] });
        let (mut waiting, mut counted): (Vec<_>, _) = (sides.collect(), Vec::new());
        while let Some(formula) = waiting.pop() {
            match formula {
                Formula::Register(_) => {}
                Formula::Binary(_, operands) => waiting.extend(operands.iter()),
                Formula::Count(atom, places) => {
                    let pattern: Vec<_> =
                        places.iter().map(|own| instance.registers[(*own)? as usize]).collect();
                    let relation = rule.relations[*atom];
                    counted.extend(
                        self.matching(relation, &pattern)
                            .map(|tuple| Fact { relation, tuple: tuple.to_vec() }),
                    );
                }
            }
        }
        counted
    }

    /// In the order of the rule. Comparisons and intervals have none.
    pub fn premises(&self, instance: &Instance) -> Vec<Premise> {
        self.premises_among(
            instance,
            &Vec::from_iter(0..self.program.rules[instance.rule].goals.body.len()),
        )
    }

    /// Those of the goals at these positions.
    pub fn premises_among(&self, instance: &Instance, goals: &[usize]) -> Vec<Premise> {
        let rule = &self.program.rules[instance.rule];
        let value = |register: &u32| instance.registers[*register as usize];
        let premise = |goal: &Goal| match goal {
            Goal::Holds(atom, columns) => {
                let (relation, pattern): (_, Vec<_>) =
                    (rule.relations[*atom], columns.iter().map(value).collect());
                let tuple = instance
                    .values(columns)
                    .or_else(|| self.matching(relation, &pattern).next().map(<[_]>::to_vec));
                Some(Premise::Tuple(Fact { relation, tuple: tuple? }))
            }
            Goal::Lacks(atom, pattern) => Some(Premise::Absence {
                relation: rule.relations[*atom],
                pattern: pattern.iter().map(|place| place.as_ref().and_then(value)).collect(),
            }),
            Goal::Choice { literal, split, members } => {
                let (manager, member) = (rule.managers[*literal]?, instance.values(members)?);
                let answer = match self.program.managers[manager].choosing {
                    Choosing::Guess(relation) => {
                        return Some(Premise::Absence {
                            relation,
                            pattern: split.iter().map(value).collect(),
                        });
                    }
                    Choosing::Iterator { strategy, .. } => match strategy {
                        Strategy::Range | Strategy::Any => {
                            Answer::Members { first: vec![member], total: 1 }
                        }
                        Strategy::Subset | Strategy::Something => Answer::Included(member, true),
                        Strategy::Partition | Strategy::Permutation => Answer::Tagged(member),
                    },
                };
                Some(Premise::Choice(Choice { manager, split: instance.values(split)?, answer }))
            }
            Goal::Interval { .. } | Goal::Compare(..) => None,
        };
        goals.iter().filter_map(|&goal| premise(&rule.goals.body[goal])).collect()
    }
}
