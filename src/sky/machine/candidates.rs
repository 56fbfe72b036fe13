//! The candidates that each kind of generator gives, one at a time.

use super::FEW;
use super::context::{Context, SMALL, matches, unify};
use super::relation::{Chain, Relation};
use crate::sky::goals::Register;
use crate::sky::plan::{Age, Column, Generator, Level, Lookup, ManagerId, Sieve};
use crate::sky::value::{Overflow, Value};

/// What a generator has left: positions, integers or members, from `next` up to but not `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    next: i64,
    end: i64,
}

/// A candidate that was found is in the registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    Nothing,
    Last,
    More(Cursor),
}

impl Cursor {
    #[inline(always)]
    fn after(self, candidate: i64) -> Found {
        let next = candidate + 1;
        if next < self.end { Found::More(Self { next, ..self }) } else { Found::Last }
    }
}

impl Sieve {
    /// How many of these tuples, from the first on, surely fail the equation.
    #[inline(always)]
    fn rejects(&self, relation: &Relation, cursor: Cursor, registers: &[Value]) -> usize {
        let [(a, sign_a), (b, sign_b)] =
            self.registers.map(|(register, sign)| (registers[register as usize].0, sign));
        if (a | b) as u64 > SMALL {
            return 0;
        }
        let [(first, first_sign), (second, second_sign)] = self.columns;
        let (wanted, sign) = ((a * sign_a + b * sign_b) * first_sign, first_sign * second_sign);
        let is_out = |tuple: &&[Value]| {
            let (x, y) = (tuple[first].0, tuple[second].0);
            (x | y) as u64 <= SMALL && x + y * sign != wanted
        };
        relation.tuples(cursor.next as usize..cursor.end as usize).take_while(is_out).count()
    }
}

impl Context<'_> {
    /// For a scan of recent tuples where there is just one: whether that one matches.
    #[inline(always)]
    pub fn only_recent(&self, level: &Level, registers: &mut [Value]) -> Option<bool> {
        let Generator::Scan(lookup @ Lookup { age: Age::Recent, .. }) = &level.generator else {
            return None;
        };
        let position = self.marks[lookup.relation].lone_recent()?;
        Some(matches(
            &lookup.columns,
            &self.database.relations[lookup.relation],
            position,
            registers,
        ))
    }

    /// The first, or the next from where it was. Each one that does not match costs one of `fuel`.
    #[inline(always)]
    pub fn candidate(
        &self,
        level: &Level,
        cursor: Option<Cursor>,
        registers: &mut [Value],
        fuel: &mut i64,
    ) -> Result<Found, Overflow> {
        Ok(match &level.generator {
            Generator::Scan(lookup @ Lookup { index: Some((index, key)), .. }) => {
                self.follow(lookup, *index, key, cursor, registers)
            }
            Generator::Scan(lookup) => {
                self.scan(lookup, level.sieve.as_ref(), cursor, registers, fuel)
            }
            Generator::Group(lookup) => { *self }.member(lookup, cursor, registers),
            Generator::Each { ends, member } => {
                let cursor = match cursor {
                    Some(cursor) => cursor,
                    None => match self.integers(ends, registers)? {
                        Some((low, high)) if low <= high => Cursor { next: low, end: high + 1 },
                        _ => return Ok(Found::Nothing),
                    },
                };
                registers[*member as usize] = Value(cursor.next);
                cursor.after(cursor.next)
            }
            Generator::Choice { manager, split, columns } => {
                self.choice(*manager, split, columns, cursor, registers, fuel)
            }
        })
    }

    #[inline(always)]
    fn scan(
        &self,
        lookup: &Lookup,
        sieve: Option<&Sieve>,
        cursor: Option<Cursor>,
        registers: &mut [Value],
        fuel: &mut i64,
    ) -> Found {
        let relation = &self.database.relations[lookup.relation];
        let mut cursor = cursor.unwrap_or_else(|| {
            let range = self.marks[lookup.relation].range(lookup.age);
            Cursor { next: range.start as i64, end: range.end as i64 }
        });
        loop {
            if let Some(sieve) = sieve {
                let rejected = sieve.rejects(relation, cursor, registers) as i64;
                (cursor.next, *fuel) = (cursor.next + rejected, *fuel - rejected);
            }
            if cursor.next >= cursor.end {
                return Found::Nothing;
            } else if matches(&lookup.columns, relation, cursor.next as usize, registers) {
                return cursor.after(cursor.next);
            }
            (cursor.next, *fuel) = (cursor.next + 1, *fuel - 1);
        }
    }

    #[inline(never)]
    fn member(&self, lookup: &Lookup, cursor: Option<Cursor>, registers: &mut [Value]) -> Found {
        let relation = &self.database.relations[lookup.relation];
        let mut next = cursor.map_or(0, |cursor| cursor.next);
        loop {
            let (member, end) = self.group(lookup, &lookup.by_key, registers, |members| {
                (members.get(next as usize).copied(), members.len() as i64)
            });
            let Some(member) = member else { return Found::Nothing };
            if matches(&lookup.columns, relation, member.position as usize, registers) {
                return Cursor { next, end }.after(next);
            }
            next += 1;
        }
    }

    /// The position of the newest tuple with the key that the lookup can see.
    #[inline(never)]
    fn newest(&self, lookup: &Lookup, registers: &[Value]) -> Option<usize> {
        self.group(lookup, &lookup.by_key, registers, |members| {
            Some(members.last()?.position as usize)
        })
    }

    /// A chain goes from newer tuples to older. The cursor ends at the last one that matched: the
    /// table may grow while the join is paused, and only that one is sure to stay in this chain.
    /// Links are not charged for, since the length of a chain depends on the history of the table.
    #[inline(always)]
    fn follow(
        &self,
        lookup: &Lookup,
        index: usize,
        key: &[Register],
        cursor: Option<Cursor>,
        registers: &mut [Value],
    ) -> Found {
        let relation = &self.database.relations[lookup.relation];
        let end = self.marks[lookup.relation].range(lookup.age).end;
        let mut chain = match cursor {
            Some(cursor) => relation.chain_after(index, cursor.end as usize),
            None => relation.chain(index, key.iter().map(|&register| registers[register as usize])),
        };
        let mut too_new = 0;
        while let Some((position, rest)) = relation.follow(index, chain) {
            if position >= end {
                too_new += 1;
                if too_new > FEW {
                    let Some(newest) = { *self }.newest(lookup, registers) else { break };
                    chain = Chain::starting_at(newest);
                    continue;
                }
            } else if matches(&lookup.columns, relation, position, registers) {
                let older = Cursor { next: 0, end: position as i64 };
                return if rest.is_empty() { Found::Last } else { Found::More(older) };
            }
            chain = rest;
        }
        Found::Nothing
    }

    #[inline(always)]
    fn choice(
        &self,
        manager: ManagerId,
        split: &[Register],
        columns: &[Column],
        cursor: Option<Cursor>,
        registers: &mut [Value],
        fuel: &mut i64,
    ) -> Found {
        let Self { program, database, .. } = self;
        let key = split.iter().map(|&register| registers[register as usize]);
        let Some(depth) = database.iterator(manager, key) else { return Found::Nothing };
        let iterator = &database.iterators[depth];
        let cursor = cursor.unwrap_or_else(|| {
            let members = iterator.domain.members(iterator.counter);
            Cursor { next: 0, end: members.try_into().unwrap_or(i64::MAX) }
        });
        for nth in cursor.next..cursor.end {
            let mut columns = columns.iter();
            let fits =
                |value| columns.next().is_some_and(|&column| unify(column, value, registers));
            if database.member(program, iterator, nth as u64, fits) {
                return cursor.after(nth);
            }
            *fuel -= 1;
        }
        Found::Nothing
    }
}
