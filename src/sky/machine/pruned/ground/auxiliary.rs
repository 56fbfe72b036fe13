//! The atoms that stand for several tuples at once: that any of them holds, or at least so many.

use std::collections::HashMap;

use super::grounder::Grounder;
use super::{Atom, Count, Literal, Meaning};
use crate::sky::goals::Pattern;
use crate::sky::plan::RelationId;
use crate::sky::value::Value;

/// The tuples of a relation that agree in some columns.
#[derive(Default)]
struct Group {
    members: Vec<Atom>,
    any: Option<Literal>,
    count: Option<usize>,
}

#[derive(Default)]
pub struct Auxiliaries {
    /// By the relation and the columns, and then by their values.
    groups: HashMap<(RelationId, Vec<usize>), HashMap<Vec<Value>, Group>>,
    thresholds: HashMap<(usize, u32), Atom>,
}

impl Grounder<'_> {
    fn group(
        &mut self,
        relation: RelationId,
        pattern: &Pattern,
        registers: &[Value],
    ) -> &mut Group {
        let columns: Vec<_> =
            (0..pattern.len()).filter(|&column| pattern[column].is_some()).collect();
        let (tuples, atoms) = (&self.database.relations[relation], &self.ground.tuples[relation]);
        let groups = self.auxiliaries.groups.entry((relation, columns)).or_insert_with_key(
            |(_, columns)| {
                let mut groups = HashMap::<_, Group>::new();
                for (position, &atom) in atoms.iter().flatten().enumerate() {
                    let key =
                        columns.iter().map(|&column| tuples.tuple(position)[column]).collect();
                    groups.entry(key).or_default().members.push(atom);
                }
                groups
            },
        );
        groups
            .entry(pattern.iter().flatten().map(|&own| registers[own as usize]).collect())
            .or_default()
    }

    /// That some tuple matches.
    pub(super) fn any_match(
        &mut self,
        relation: RelationId,
        pattern: &Pattern,
        registers: &[Value],
    ) -> Literal {
        if pattern.iter().all(Option::is_some) {
            let tuple = pattern.iter().flatten().map(|&own| registers[own as usize]);
            let found = self.database.relations[relation]
                .find(tuple)
                .zip(self.ground.tuples[relation].as_ref());
            return found.map_or(Literal::FALSE, |(position, atoms)| Literal::of(atoms[position]));
        }
        let group = self.group(relation, pattern, registers);
        if let Some(any) = group.any {
            return any;
        }
        let members: Vec<_> = group.members.iter().map(|&member| Literal::of(member)).collect();
        let any = self.any_of(&members);
        *self.group(relation, pattern, registers).any.insert(any)
    }

    pub(super) fn any_of(&mut self, literals: &[Literal]) -> Literal {
        if literals.is_empty() {
            return Literal::FALSE;
        } else if literals.contains(&Literal::TRUE) {
            return Literal::TRUE;
        }
        let any = self.ground.add_atom(Meaning::Auxiliary);
        literals.iter().for_each(|&literal| self.ground.add_rule(Some(any), &[literal], None));
        Literal::of(any)
    }

    pub(super) fn both(&mut self, one: Literal, other: Literal) -> Literal {
        if other == Literal::TRUE {
            return one;
        }
        let both = self.ground.add_atom(Meaning::Auxiliary);
        self.ground.add_rule(Some(both), &[one, other], None);
        Literal::of(both)
    }

    /// The number of the count of the tuples that match.
    pub(super) fn count_of(
        &mut self,
        relation: RelationId,
        pattern: &Pattern,
        registers: &[Value],
    ) -> usize {
        let next = self.ground.counts.len();
        let group = self.group(relation, pattern, registers);
        let count = *group.count.get_or_insert(next);
        if count == next {
            let members = group.members.clone();
            self.ground.counts.push(Count { members, thresholds: Vec::new() });
        }
        count
    }

    pub(super) fn at_least(&mut self, count: usize, least: u32) -> Literal {
        if least == 0 {
            return Literal::TRUE;
        } else if least as usize > self.ground.counts[count].members.len() {
            return Literal::FALSE;
        }
        Literal::of(*self.auxiliaries.thresholds.entry((count, least)).or_insert_with(|| {
            let atom = self.ground.add_atom(Meaning::AtLeast);
            self.ground.counts[count].thresholds.push((least, atom));
            atom
        }))
    }
}
