//! The paper's search, asked about its past. Nothing is recorded but each tuple's rule and pass.

use super::context::Context;
use super::database::Marks;
use super::join::Join;
use super::{Answer, Choice, Instance, Machine};
use crate::sky::plan::RelationId;
use crate::sky::syntax::Section;

/// The tuples that finding one derivation may look at.
const FUEL: i64 = 2_000_000;
/// The tuples of one value that are listed.
const MOST_MEMBERS: u64 = 400;

impl Machine {
    /// The instance that derived a tuple. `None` if it takes too long to find.
    pub(super) fn derivation(&self, relation: RelationId, position: usize) -> Option<Instance> {
        let birth = self.database.relations[relation].births[position];
        let sees_own_pass = self.program.predicates[relation].section == Some(Section::Check);
        let limit = birth.pass.max(1) + u32::from(sees_own_pass);
        let then = (self.database.relations.iter())
            .map(|other| Marks::settled(other.births.partition_point(|other| other.pass < limit)));
        let (marks, rule, mut join): (Vec<_>, _, _) =
            (then.collect(), &self.program.rules[birth.by as usize], Join::new(&self.program));
        join.load(&rule.constants);
        for (&register, &value) in
            rule.goals.head.iter().zip(self.database.relations[relation].tuple(position))
        {
            join.registers[register as usize] = value;
        }
        let context = Context { program: &self.program, database: &self.database, marks: &marks };
        _ = join.run(&context, &rule.why, false, &mut { FUEL });
        (join.matches > 0)
            .then(|| Instance::new(&self.program, birth.by as usize, (0..).zip(join.registers)))
    }

    /// The choice at this depth, as it is or was with this value.
    pub(super) fn choice(&self, depth: usize, counter: u64) -> Choice {
        let iterator = self.database.iterators[depth].at(counter);
        let total = iterator.domain.members(counter);
        let member = |nth| self.database.member_tuple(&self.program, &iterator, nth);
        let answer = match iterator.domain.strategy {
            None => Answer::Present(counter == 1),
            Some(_) => {
                Answer::Members { first: (0..total.min(MOST_MEMBERS)).map(member).collect(), total }
            }
        };
        Choice { manager: iterator.manager, split: self.database.split(depth).to_vec(), answer }
    }
}
