//! The relations and iterators as a join sees them.

use super::FEW;
use super::groups::Groups;
use super::iterator::Iter;
use super::relation::{Birth, Relation, SavedRelation};
use crate::sky::plan::{Age, Indexes, ManagerId};
use crate::sky::program::{Choosing, Origin, Program};
use crate::sky::value::Value;
use crate::timeline::{Ledger, Paged, Pages};

/// A relation's tuples are, in order: stable up to `stable`, recent up to `visible`, and after that
/// pending, which the pass that is adding them does not see.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    pub stable: u32,
    pub visible: u32,
}

impl Marks {
    /// For so many tuples, of which none is recent.
    #[inline]
    pub fn settled(tuples: usize) -> Self {
        Self { stable: tuples as u32, visible: tuples as u32 }
    }

    /// The position of the recent tuple, where there is just one.
    #[inline(always)]
    pub fn lone_recent(self) -> Option<usize> {
        (self.stable + 1 == self.visible).then_some(self.stable as usize)
    }

    #[inline]
    pub fn range(self, age: Age) -> std::ops::Range<usize> {
        let (stable, visible) = (self.stable as usize, self.visible as usize);
        match age {
            Age::Stable => 0..stable,
            Age::Recent => stable..visible,
            Age::Others if self.lone_recent().is_some() => 0..stable,
            Age::All | Age::Others => 0..visible,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Database {
    pub relations: Vec<Relation>,
    /// For each manager, the split values that have an iterator.
    pub tables: Vec<Relation>,
    /// For each generated origin, the positions of its tuples in ascending order.
    pub(super) orders: Vec<Paged<u32>>,
    pub iterators: Paged<Iter>,
    pub(super) groups: Groups,
    /// A level of a join with no more candidates than this takes no shortcut.
    pub(super) few: usize,
}

pub struct SavedDatabase(Vec<SavedRelation>, Vec<Pages<u32>>, Pages<Iter>);

impl Database {
    pub(super) fn new(program: &Program) -> Self {
        let indexes: Vec<_> = program.predicates.iter().map(|own| own.indexes.clone()).collect();
        let tables = program.managers.iter().map(|manager| Relation::new(manager.split_arity, 1));
        Self { tables: tables.collect(), ..Self::of_facts(program, &indexes) }
    }

    /// With a relation for each list of indexes, and no iterators.
    pub(super) fn empty(indexes: &Indexes) -> Self {
        Self {
            relations: indexes.iter().map(|own| Relation::new(own[0].len(), own.len())).collect(),
            tables: Vec::new(),
            orders: indexes.iter().map(|_| Paged::default()).collect(),
            iterators: Paged::default(),
            groups: Groups::new(indexes.iter().map(|_| 0)),
            few: FEW,
        }
    }

    pub(super) fn of_facts(program: &Program, indexes: &Indexes) -> Self {
        let mut database = Self::empty(indexes);
        for ((relation, predicate), own) in
            database.relations.iter_mut().zip(&program.predicates).zip(indexes)
        {
            predicate
                .facts
                .iter()
                .for_each(|fact| _ = relation.insert(fact, Birth::default(), own));
        }
        Self { groups: Groups::new(database.relations.iter().map(Relation::len)), ..database }
    }

    /// The position on the stack of a manager's iterator for these split values.
    #[inline(always)]
    pub fn iterator(
        &self,
        manager: ManagerId,
        split: impl Iterator<Item = Value> + Clone,
    ) -> Option<usize> {
        let table = &self.tables[manager];
        // Mostly the newest is wanted, since its pass is the one that is redone.
        let newest = table.len().checked_sub(1)?;
        let is_newest = table.tuple(newest).iter().zip(split.clone()).all(|(&a, b)| a == b);
        if is_newest { Some(newest) } else { table.find(split) }
            .map(|position| table.births[position].by as usize)
    }

    /// The split values of the iterator at this position on the stack.
    pub fn split(&self, depth: usize) -> &[Value] {
        let table = &self.tables[self.iterators[depth].manager];
        table.tuple(table.births.partition_point(|birth| (birth.by as usize) < depth))
    }

    /// Gives each column of a tuple of an iterator's value, and then its tag, while `take` agrees.
    #[inline(always)]
    pub fn member(
        &self,
        program: &Program,
        iterator: &Iter,
        nth: u64,
        mut take: impl FnMut(Value) -> bool,
    ) -> bool {
        let Choosing::Iterator { origin, .. } = &program.managers[iterator.manager].choosing else {
            return true;
        };
        let (position, tag) = iterator.domain.member(iterator.counter, nth);
        let fits = match *origin {
            Origin::Interval(_) => take(Value(iterator.domain.low.wrapping_add_unsigned(position))),
            Origin::Relation(relation) => {
                let position = self.orders[relation]
                    .get(position as usize)
                    .map_or(position as usize, |&sorted| sorted as usize);
                self.relations[relation].tuple(position).iter().all(|&value| take(value))
            }
            Origin::Universe(arity) => {
                // Counted from the last tuple, which works even where there are too many to number.
                let (from_end, count) =
                    (iterator.domain.size - 1 - position, program.universe.len());
                (0..arity as u32).rev().all(|power| {
                    let digit =
                        count.checked_pow(power).map_or(0, |weight| from_end / weight % count);
                    take(program.universe.value(count - 1 - digit))
                })
            }
        };
        fits && tag.is_none_or(|tag| take(Value(tag as i64)))
    }

    pub fn member_tuple(&self, program: &Program, iterator: &Iter, nth: u64) -> Vec<Value> {
        let mut tuple = Vec::new();
        self.member(program, iterator, nth, |value| {
            tuple.push(value);
            true
        });
        tuple
    }

    pub(super) fn bytes(&self) -> u64 {
        let tuples = self.relations.iter().chain(&self.tables).map(Relation::paged_bytes);
        tuples.chain(self.orders.iter().map(Paged::bytes)).sum::<u64>() + self.iterators.bytes()
    }

    pub(super) fn snapshot(&mut self, ledger: &Ledger) -> SavedDatabase {
        let relations = self
            .relations
            .iter_mut()
            .chain(&mut self.tables)
            .map(|relation| relation.snapshot(ledger))
            .collect();
        SavedDatabase(
            relations,
            self.orders.iter_mut().map(|order| order.snapshot(ledger)).collect(),
            self.iterators.snapshot(ledger),
        )
    }

    pub(super) fn restore(&mut self, SavedDatabase(relations, orders, iterators): &SavedDatabase) {
        self.relations
            .iter_mut()
            .chain(&mut self.tables)
            .zip(relations)
            .for_each(|(relation, saved)| relation.restore(saved));
        self.orders.iter_mut().zip(orders).for_each(|(order, saved)| order.restore(saved));
        self.iterators.restore(iterators);
        self.groups.forget_derived();
    }
}
