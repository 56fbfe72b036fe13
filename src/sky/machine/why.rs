//! Why a rule fired or a tuple holds. Nothing is recorded for it but each tuple's rule and pass.

use std::collections::BTreeSet;

use super::Machine;
use super::context::Context;
use super::database::Marks;
use super::join::Join;
use crate::sky::goals::Goal;
use crate::sky::plan::RelationId;
use crate::sky::program::RuleId;
use crate::sky::syntax::Section;
use crate::sky::value::Value;

/// The tuples that finding one derivation may look at, and the derivations that are followed.
const FUEL: i64 = 2_000_000;
const MOST_FOLLOWED: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Premise {
    Tuple {
        relation: RelationId,
        position: usize,
    },
    Absence {
        relation: RelationId,
        pattern: Vec<Option<Value>>,
    },
    /// The iterator at this depth.
    Choice(usize),
}

impl Machine {
    fn premises(&self, rule: RuleId, registers: &[Value]) -> Vec<Premise> {
        let rule = &self.program.rules[rule];
        let value = |register: &u32| registers[*register as usize];
        let premise = |goal: &Goal| match goal {
            Goal::Holds(atom, columns) => {
                let relation = rule.relations[*atom];
                Some(Premise::Tuple {
                    relation,
                    position: self.database.relations[relation].find(columns.iter().map(value))?,
                })
            }
            Goal::Lacks(atom, pattern) => Some(Premise::Absence {
                relation: rule.relations[*atom],
                pattern: pattern.iter().map(|place| place.as_ref().map(value)).collect(),
            }),
            Goal::Choice { literal, split, .. } => self
                .database
                .iterator(rule.managers[*literal]?, split.iter().map(value))
                .map(Premise::Choice),
            Goal::Interval { .. } | Goal::Compare(..) => None,
        };
        rule.goals.body.iter().filter_map(premise).collect()
    }

    /// What made the rule fire on which the last step failed.
    pub fn failure_premises(&self, rule: RuleId) -> Vec<Premise> {
        self.premises(rule, &self.control.join.registers)
    }

    /// The rule that derived a tuple, and from what. `None` for a fact of the input.
    pub fn derivation(
        &self,
        relation: RelationId,
        position: usize,
    ) -> Option<(RuleId, Vec<Premise>)> {
        let predicate = &self.program.predicates[relation];
        let birth = *self.database.relations[relation]
            .births
            .get(position)
            .filter(|_| position >= predicate.facts.len())?;
        let (id, sees_own_pass) = (birth.by as usize, predicate.section == Some(Section::Check));
        let then = self.database.relations.iter().map(|other| {
            let visible = other
                .births
                .partition_point(|other| other.pass < birth.pass.max(1) + u32::from(sees_own_pass))
                as u32;
            Marks { stable: visible, visible }
        });
        let (marks, rule, mut join): (Vec<_>, _, _) =
            (then.collect(), &self.program.rules[id], Join::new(&self.program));
        join.load(&rule.constants);
        for (&register, &value) in
            rule.goals.head.iter().zip(self.database.relations[relation].tuple(position))
        {
            join.registers[register as usize] = value;
        }
        let context = Context { program: &self.program, database: &self.database, marks: &marks };
        _ = join.run(&context, &rule.why, false, &mut { FUEL });
        Some((id, if join.matches > 0 { self.premises(id, &join.registers) } else { Vec::new() }))
    }

    /// The depths of the choices that these premises rest on, directly or not.
    pub fn choices_behind(&self, premises: &[Premise]) -> BTreeSet<usize> {
        let (mut all, mut next) = (premises.to_vec(), 0);
        while let Some(premise) = all.get(next).filter(|_| next < MOST_FOLLOWED) {
            if let Premise::Tuple { relation, position } = *premise {
                let deeper = self
                    .derivation(relation, position)
                    .map(|(_, premises)| premises)
                    .unwrap_or_default();
                let new: Vec<_> =
                    deeper.into_iter().filter(|premise| !all.contains(premise)).collect();
                all.extend(new);
            }
            next += 1;
        }
        all.into_iter()
            .filter_map(
                |premise| if let Premise::Choice(depth) = premise { Some(depth) } else { None },
            )
            .collect()
    }
}
