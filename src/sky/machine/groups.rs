//! The tuples of relations in groups, worked out when a join first asks and kept up from then on.
//!
//! They follow from the relations alone, so they are no part of the machine's state.

use std::cell::RefCell;
use std::ops::Range;

use super::relation::{Birth, Relation};
use crate::sky::plan::{Grouping, RelationId};
use crate::sky::value::Value;

#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub position: u32,
    /// The position of the tuple that represents the group as far as this member.
    pub representative: u32,
}

#[derive(Clone, Debug)]
struct Grouped {
    grouping: Grouping,
    /// A tuple for each group, and the one index of those.
    keys: Relation,
    indexes: [Vec<usize>; 1],
    /// For each group, oldest first.
    members: Vec<Vec<Member>>,
    /// For each tuple that has been entered, its group. Those from `intact` on have been undone.
    entered: Vec<u32>,
    intact: usize,
}

impl Grouped {
    fn new(grouping: &Grouping) -> Self {
        Self {
            grouping: grouping.clone(),
            keys: Relation::new(grouping.columns.len(), 1),
            indexes: [(0..grouping.columns.len()).collect()],
            members: Vec::new(),
            entered: Vec::new(),
            intact: 0,
        }
    }

    fn catch_up(&mut self, relation: &Relation, end: usize) {
        for group in self.entered.drain(self.intact..).rev() {
            self.members[group as usize].pop();
        }
        while self.members.pop_if(|members| members.is_empty()).is_some() {}
        self.keys.truncate(self.members.len());
        let mut key = Vec::new();
        for position in self.intact..end {
            let tuple = relation.tuple(position);
            key.clear();
            key.extend(self.grouping.columns.iter().map(|&column| tuple[column]));
            let group = self.keys.find(key.iter().copied()).unwrap_or_else(|| {
                self.keys.insert(&key, Birth::default(), &self.indexes);
                self.members.push(Vec::with_capacity(1));
                self.members.len() - 1
            });
            let stays = |&earlier: &u32| {
                self.grouping
                    .extreme
                    .is_some_and(|extreme| extreme.prefers(relation.tuple(earlier as usize), tuple))
            };
            let (members, position) = (&mut self.members[group], position as u32);
            let earlier = members.last().map(|member| member.representative);
            members.push(Member {
                position,
                representative: earlier.filter(stays).unwrap_or(position),
            });
            self.entered.push(group as u32);
        }
        self.intact = self.entered.len();
    }
}

#[derive(Clone, Debug)]
pub struct Groups {
    /// For each relation: the number of its facts, and each grouping that has been asked for.
    relations: Vec<(usize, RefCell<Vec<Grouped>>)>,
}

impl PartialEq for Groups {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Groups {
    /// Given the number of facts of each relation.
    pub fn new(facts: impl Iterator<Item = usize>) -> Self {
        Self { relations: facts.map(|facts| (facts, RefCell::default())).collect() }
    }

    /// To be called when a relation is cut back to this length.
    #[inline(always)]
    pub fn cut(&mut self, relation: RelationId, length: usize) {
        for grouped in self.relations[relation].1.get_mut() {
            grouped.intact = grouped.intact.min(length);
        }
    }

    pub fn forget_derived(&mut self) {
        (0..self.relations.len())
            .for_each(|relation| self.cut(relation, self.relations[relation].0));
    }

    /// Reads the members of one group that are at these positions.
    pub fn read<T>(
        &self,
        (id, relation): (RelationId, &Relation),
        grouping: &Grouping,
        key: impl Iterator<Item = Value> + Clone,
        Range { start, end }: Range<usize>,
        read: impl FnOnce(&[Member]) -> T,
    ) -> T {
        let mut all = self.relations[id].1.borrow_mut();
        let position =
            all.iter().position(|grouped| grouped.grouping == *grouping).unwrap_or_else(|| {
                all.push(Grouped::new(grouping));
                all.len() - 1
            });
        let grouped = &mut all[position];
        if grouped.intact < end {
            grouped.catch_up(relation, end);
        }
        // What has been undone lies past `end`.
        let members = grouped.keys.find(key).map_or(&[][..], |group| &grouped.members[group]);
        let before = |limit| members.partition_point(|member| (member.position as usize) < limit);
        read(&members[before(start)..before(end)])
    }
}
