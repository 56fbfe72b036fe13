//! Iterators as decisions: one for a `range`, and one for each tuple of the others.

use super::grounder::Grounder;
use super::{Atom, Decision, Literal, Meaning, Obstacle, Tag};
use crate::sky::machine::context::Context;
use crate::sky::machine::database::Marks;
use crate::sky::machine::relation::{Birth, Relation};
use crate::sky::plan::{ManagerId, RelationId};
use crate::sky::program::{Choosing, Origin, Program};
use crate::sky::syntax::Strategy;
use crate::sky::value::Value;

/// The iterators that a manager may come to have.
struct Table {
    splits: Relation,
    /// For each: that it exists, and its first value.
    atoms: Vec<[Atom; 2]>,
    /// For each tuple of the origin, in ascending order, that it is there.
    origin: Vec<Literal>,
    /// How many members each of those makes.
    tags: usize,
}

pub struct Iterators(Vec<Table>);

impl Iterators {
    pub fn new(program: &Program) -> Self {
        let table = |arity| Table {
            splits: Relation::new(arity, 1),
            atoms: Vec::new(),
            origin: Vec::new(),
            tags: 1,
        };
        Self(program.managers.iter().map(|manager| table(manager.split_arity)).collect())
    }

    pub fn existence(
        &self,
        manager: ManagerId,
        split: impl Iterator<Item = Value> + Clone,
    ) -> Atom {
        let table = &self.0[manager];
        table.atoms[table.splits.find(split).expect("each split value has its iterator")][0]
    }
}

fn is_tagged(strategy: Strategy) -> bool {
    matches!(strategy, Strategy::Partition | Strategy::Permutation)
}

pub fn member_arity(program: &Program, manager: ManagerId) -> usize {
    let Choosing::Iterator { strategy, origin, .. } = &program.managers[manager].choosing else {
        return 0;
    };
    usize::from(is_tagged(*strategy))
        + match *origin {
            Origin::Relation(relation) => program.predicates[relation].arity,
            Origin::Interval(_) => 1,
            Origin::Universe(arity) => arity,
        }
}

impl<'a> Grounder<'a> {
    fn iterator(&self, manager: ManagerId) -> (Strategy, &'a Origin) {
        match &self.program.managers[manager].choosing {
            Choosing::Iterator { strategy, origin, .. } => (*strategy, origin),
            Choosing::Guess(_) => unreachable!("a guess has no members"),
        }
    }

    fn tuples_in_order(&self, relation: RelationId) -> Vec<(Vec<Value>, Literal)> {
        let (tuples, atoms) = (&self.database.relations[relation], &self.ground.tuples[relation]);
        let is_there = |position: usize| {
            atoms.as_ref().map_or(Literal::TRUE, |atoms| Literal::of(atoms[position]))
        };
        let mut all: Vec<_> =
            (0..tuples.len()).map(|nth| (tuples.tuple(nth).to_vec(), is_there(nth))).collect();
        all.sort_unstable();
        all
    }

    /// Fills the manager's relation with all that its iterators can give.
    pub(super) fn list_members(&mut self, id: ManagerId) -> Result<(), Obstacle> {
        let (program, (strategy, origin)) = (self.program, self.iterator(id));
        let manager = &program.managers[id];
        let is_fixed = |atom: &crate::sky::syntax::Atom| {
            let mut named = program.predicates.iter().zip(&self.ground.tuples);
            named.all(|(own, atoms)| {
                atoms.is_none() || (&own.name, own.arity) != (&atom.name, atom.arguments.len())
            })
        };
        if !program.plain.rules[manager.rule].body[manager.literal].counted().iter().all(is_fixed) {
            return Err(Obstacle::VaryingSize);
        }
        self.join.load(&program.rules[manager.rule].constants);
        let context = Context { program, database: &self.database, marks: &self.marks };
        let domain = context.domain(id, &mut self.join.registers).map_err(|_| Obstacle::Fault)?;
        let size = if strategy == Strategy::Any { domain.size.min(1) } else { domain.size };
        let tags = match strategy {
            Strategy::Partition => domain.classes,
            Strategy::Permutation => size,
            _ => 1,
        };
        self.budget.take(size.saturating_mul(tags))?;
        let mut tuples = match *origin {
            Origin::Relation(relation) => self.tuples_in_order(relation),
            Origin::Interval(_) => (0..size)
                .map(|nth| (vec![Value(domain.low.wrapping_add_unsigned(nth))], Literal::TRUE))
                .collect(),
            Origin::Universe(arity) => {
                let base = program.universe.len();
                let digit = |nth: u64, power| program.universe.value(nth / base.pow(power) % base);
                let tuple = |nth| (0..arity as u32).rev().map(|power| digit(nth, power)).collect();
                (0..size).map(|nth| (tuple(nth), Literal::TRUE)).collect()
            }
        };
        if strategy == Strategy::Any
            && tuples.first().is_some_and(|(_, is_there)| *is_there == Literal::TRUE)
        {
            tuples.truncate(1);
        }
        let relation = program.predicates.len() + id;
        for (tuple, _) in &tuples {
            for tag in 1..=tags {
                let tag = is_tagged(strategy).then_some(Value(tag as i64));
                let member: Vec<_> = tuple.iter().copied().chain(tag).collect();
                self.database.relations[relation].insert(
                    &member,
                    Birth::default(),
                    &self.indexes[relation],
                );
            }
        }
        self.marks[relation] = Marks::settled(self.database.relations[relation].len());
        let table = &mut self.iterators.0[id];
        (table.origin, table.tags) =
            (tuples.into_iter().map(|(_, is_there)| is_there).collect(), tags as usize);
        Ok(())
    }

    pub(super) fn add_iterator(
        &mut self,
        manager: ManagerId,
        split: &[Value],
    ) -> Result<(), Obstacle> {
        let ((strategy, from), table) = (self.iterator(manager), &self.iterators.0[manager]);
        let (origin, tags) = (table.origin.clone(), table.tags);
        self.budget.take((origin.len() * tags) as u64)?;
        let existence = self.ground.add_atom(Meaning::Auxiliary);
        let exists = Literal::of(existence);
        // The condition of each decision, and its values.
        let (conditions, size) = match strategy {
            Strategy::Range | Strategy::Any if origin.is_empty() => (Vec::new(), 0),
            Strategy::Range | Strategy::Any => {
                let has_any = self.any_of(&origin);
                (vec![self.both(exists, has_any)], origin.len())
            }
            _ => {
                let conditions = origin.iter().map(|&is_there| self.both(exists, is_there));
                (conditions.collect(), if is_tagged(strategy) { tags } else { 2 })
            }
        };
        let first = self.ground.meanings.len() as Atom;
        for (nth, condition) in conditions.into_iter().enumerate() {
            let (start, number) = (self.ground.meanings.len(), self.ground.decisions.len() as u32);
            self.ground.meanings.resize(start + size, Meaning::Value(number));
            let values = start as Atom..(start + size) as Atom;
            self.ground.decisions.push(Decision {
                manager,
                split: split.into(),
                first_member: nth * tags,
                condition,
                values,
            });
        }
        match (strategy, from) {
            (Strategy::Range | Strategy::Any, _) => self.keep_to_origin(first, &origin, strategy),
            (Strategy::Permutation, &Origin::Relation(relation))
                if self.ground.tuples[relation].is_some() =>
            {
                let count = self.count_of(
                    relation,
                    &vec![None; self.program.predicates[relation].arity],
                    &[],
                );
                self.use_each_tag_once(first, exists, tags, Some(count));
            }
            (Strategy::Permutation, _) => self.use_each_tag_once(first, exists, tags, None),
            _ => {}
        }
        let table = &mut self.iterators.0[manager];
        table.splits.insert(split, Birth::default(), &[(0..split.len()).collect()]);
        table.atoms.push([existence, first]);
        Ok(())
    }

    /// Forbids the tuples that other choices leave out of the origin, and for `any` all but the least.
    fn keep_to_origin(&mut self, first: Atom, origin: &[Literal], strategy: Strategy) {
        let mut has_earlier = Literal::FALSE;
        for (value, &is_there) in
            (first..).zip(origin).filter(|(_, is_there)| **is_there != Literal::TRUE)
        {
            self.ground.add_rule(None, &[Literal::of(value), !is_there], None);
            if strategy == Strategy::Any {
                self.ground.add_rule(None, &[Literal::of(value), has_earlier], None);
                has_earlier = self.any_of(&[has_earlier, is_there]);
            }
        }
    }

    /// Where the origin varies, its `count` is the greatest tag.
    fn use_each_tag_once(
        &mut self,
        first: Atom,
        exists: Literal,
        tags: usize,
        count: Option<usize>,
    ) {
        for tag in 0..tags {
            let values: Vec<_> = (0..tags).map(|nth| first + (nth * tags + tag) as Atom).collect();
            let is_in_use =
                count.map_or(Literal::TRUE, |count| self.at_least(count, tag as u32 + 1));
            for &value in values.iter().filter(|_| count.is_some()) {
                self.ground.add_rule(None, &[Literal::of(value), !is_in_use], None);
            }
            let condition = self.both(exists, is_in_use);
            self.ground.tags.push(Tag { values, condition });
        }
    }

    /// That the iterator for these split values gives this member.
    pub(super) fn chosen(
        &self,
        manager: ManagerId,
        split: impl Iterator<Item = Value> + Clone,
        member: impl Iterator<Item = Value> + Clone,
    ) -> Literal {
        let (table, members) = (
            &self.iterators.0[manager],
            &self.database.relations[self.program.predicates.len() + manager],
        );
        let Some((iterator, position)) = table.splits.find(split).zip(members.find(member)) else {
            return Literal::FALSE;
        };
        let offset = match self.iterator(manager).0 {
            Strategy::Subset | Strategy::Something => 2 * position + 1,
            _ => position,
        };
        Literal::of(table.atoms[iterator][1] + offset as Atom)
    }
}
