//! Running a plan: a loop for each level, one inside the other. A join can pause after any
//! candidate, so that no step of the machine takes long. It recurses no deeper than a rule is long.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use super::context::{Context, SMALL, matches, unify};
use crate::sky::goals::Register;
use crate::sky::plan::{Column, Generator, Level, Lookup, ManagerId, Plan, Term};
use crate::sky::program::{Program, RuleId};
use crate::sky::value::Value;

/// Why a level's loop was left early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The match that was found is all that is needed of it. The registers still hold that.
    Decided,
    Paused,
    Overflow,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Join {
    pub registers: Vec<Value>,
    /// The rule whose constants are in the registers.
    loaded: Option<RuleId>,
    /// While it is paused: the next candidate of each level that it is in, the outermost last.
    paused: Vec<u64>,
    /// The plan's results for each match of the last run.
    pub results: Vec<Value>,
    pub matches: usize,
}

/// A join at work.
pub struct Walk<'a> {
    pub context: Context<'a>,
    pub join: &'a mut Join,
    pub fuel: i64,
}

impl Join {
    /// Puts a rule's constants in the registers. A plan writes to no constant, and reads no other
    /// register before it has written it, so one load serves all the plans of a rule.
    #[inline]
    pub fn load(&mut self, program: &Program, rule: RuleId) {
        if self.loaded.replace(rule) != Some(rule) {
            let rule = &program.rules[rule];
            if self.registers.len() < rule.registers.len() {
                self.registers.resize(rule.registers.len(), Value::default());
            }
            rule.constants.iter().for_each(|&register| {
                self.registers[register as usize] = rule.registers[register as usize]
            });
        }
    }
}

impl Walk<'_> {
    /// Starts a plan, or goes on with the one that is paused.
    #[inline(always)]
    pub fn run(&mut self, plan: &Plan) -> ControlFlow<Halt> {
        if self.join.paused.is_empty() {
            match self.context.passes(&plan.opening, &mut self.join.registers) {
                Ok(true) => {}
                Ok(false) => return Continue(()),
                Err(_) => return Break(Halt::Overflow),
            }
        }
        self.enter(plan, 0)
    }

    #[inline(always)]
    fn enter(&mut self, plan: &Plan, depth: usize) -> ControlFlow<Halt> {
        match plan.levels.get(depth) {
            Some(level @ Level { generator: Generator::Scan(lookup), .. }) => match &lookup.index {
                Some((index, key)) => self.follow(plan, depth, level, lookup, *index, key),
                None => match self.context.marks[lookup.relation].range(lookup.age) {
                    range if range.len() == 1 && self.join.paused.is_empty() => {
                        self.single(plan, depth, level, lookup, range.start)
                    }
                    range => self.scan(plan, depth, level, lookup, range),
                },
            },
            Some(level @ Level { generator: Generator::Each { ends, member }, .. }) => {
                self.each(plan, depth, level, ends, *member)
            }
            Some(
                level @ Level { generator: Generator::Choice { manager, split, columns }, .. },
            ) => self.choice(plan, depth, level, *manager, split, columns),
            None => self.report(plan),
        }
    }

    #[inline(never)]
    fn report(&mut self, plan: &Plan) -> ControlFlow<Halt> {
        let Join { registers, results, matches, .. } = &mut *self.join;
        results.extend(plan.results.iter().map(|&register| registers[register as usize]));
        *matches += 1;
        Break(Halt::Decided)
    }

    /// Goes into the levels after this one, and notes `next` as its own place if they pause.
    #[inline(always)]
    fn descend(&mut self, plan: &Plan, depth: usize, next: u64) -> ControlFlow<Halt> {
        match self.enter(plan, depth + 1) {
            Break(Halt::Decided) if depth < plan.decisive => Continue(()),
            Break(Halt::Paused) => self.pause(next),
            other => other,
        }
    }

    #[cold]
    fn pause(&mut self, next: u64) -> ControlFlow<Halt> {
        self.join.paused.push(next);
        Break(Halt::Paused)
    }

    /// For a level that was paused: finishes the candidate that it was on, and gives its next.
    #[inline(always)]
    fn resume(&mut self, plan: &Plan, depth: usize) -> ControlFlow<Halt, Option<u64>> {
        if self.join.paused.is_empty() {
            Continue(None)
        } else {
            self.finish_candidate(plan, depth)
        }
    }

    #[cold]
    fn finish_candidate(&mut self, plan: &Plan, depth: usize) -> ControlFlow<Halt, Option<u64>> {
        let next = self.join.paused.pop();
        if let Some(next) = next.filter(|_| !self.join.paused.is_empty()) {
            self.descend(plan, depth, next)?;
        }
        Continue(next)
    }

    /// Deals with a candidate that is in the registers.
    #[inline(never)]
    fn judge(&mut self, plan: &Plan, depth: usize, level: &Level, next: u64) -> ControlFlow<Halt> {
        match self.context.passes(&level.guards, &mut self.join.registers) {
            Ok(true) => self.descend(plan, depth, next)?,
            Ok(false) => {}
            Err(_) => return Break(Halt::Overflow),
        }
        self.fuel -= 1;
        if self.fuel <= 0 { self.pause(next) } else { Continue(()) }
    }

    /// Most passes of a search add one tuple, which is not worth setting up a loop for.
    #[inline(always)]
    fn single(
        &mut self,
        plan: &Plan,
        depth: usize,
        level: &Level,
        lookup: &Lookup,
        position: usize,
    ) -> ControlFlow<Halt> {
        let tuple = self.context.database.relations[lookup.relation].tuple(position);
        if matches(&lookup.columns, tuple, &mut self.join.registers) {
            self.judge(plan, depth, level, position as u64 + 1)?;
        }
        Continue(())
    }

    fn scan(
        &mut self,
        plan: &Plan,
        depth: usize,
        level: &Level,
        lookup: &Lookup,
        range: Range<usize>,
    ) -> ControlFlow<Halt> {
        let relation = &self.context.database.relations[lookup.relation];
        let mut next = self.resume(plan, depth)?.map_or(range.start, |next| next as usize);
        while next < range.end {
            if let Some(sieve) = &level.sieve {
                let [(a, sign_a), (b, sign_b)] = sieve
                    .registers
                    .map(|(register, sign)| (self.join.registers[register as usize].0, sign));
                let [(first, first_sign), (second, second_sign)] = sieve.columns;
                let wanted = a.wrapping_mul(sign_a).wrapping_add(b.wrapping_mul(sign_b));
                let is_out = |tuple: &&[Value]| {
                    let (x, y) = (tuple[first].0, tuple[second].0);
                    (a | b | x | y) as u64 <= SMALL && x * first_sign + y * second_sign != wanted
                };
                let skipped = relation.tuples(next..range.end).take_while(is_out).count();
                (next, self.fuel) = (next + skipped, self.fuel - skipped as i64);
                if next == range.end {
                    break;
                }
            }
            next += 1;
            if matches(&lookup.columns, relation.tuple(next - 1), &mut self.join.registers) {
                self.judge(plan, depth, level, next as u64)?;
            } else {
                self.fuel -= 1;
            }
        }
        Continue(())
    }

    /// Links are not charged for: the length of a chain depends on the history of the table.
    fn follow(
        &mut self,
        plan: &Plan,
        depth: usize,
        level: &Level,
        lookup: &Lookup,
        index: usize,
        key: &[Register],
    ) -> ControlFlow<Halt> {
        let (relation, end) = (
            &self.context.database.relations[lookup.relation],
            self.context.marks[lookup.relation].range(lookup.age).end,
        );
        let mut chain = match self.resume(plan, depth)? {
            Some(rest) => rest as u32,
            None => relation
                .chain(index, key.iter().map(|&register| self.join.registers[register as usize])),
        };
        while let Some((position, rest)) = relation.follow(index, chain) {
            chain = rest;
            if position < end
                && matches(&lookup.columns, relation.tuple(position), &mut self.join.registers)
            {
                self.judge(plan, depth, level, rest.into())?;
            }
        }
        Continue(())
    }

    fn each(
        &mut self,
        plan: &Plan,
        depth: usize,
        level: &Level,
        ends: &[Term; 2],
        member: Register,
    ) -> ControlFlow<Halt> {
        let Ok(ends) = self.context.integers(ends, &mut self.join.registers) else {
            return Break(Halt::Overflow);
        };
        let (low, high) = ends.unwrap_or((1, 0));
        for number in self.resume(plan, depth)?.map_or(low, |next| next as i64)..=high {
            self.join.registers[member as usize] = Value(number);
            self.judge(plan, depth, level, (number + 1) as u64)?;
        }
        Continue(())
    }

    fn choice(
        &mut self,
        plan: &Plan,
        depth: usize,
        level: &Level,
        manager: ManagerId,
        split: &[Register],
        columns: &[Column],
    ) -> ControlFlow<Halt> {
        let Context { program, database, .. } = self.context;
        let key = split.iter().map(|&register| self.join.registers[register as usize]);
        let Some(iterator) =
            database.iterator(manager, key).map(|place| &database.iterators[place])
        else {
            return Continue(());
        };
        for nth in self.resume(plan, depth)?.unwrap_or(0)..iterator.domain.members(iterator.counter)
        {
            let mut columns = columns.iter();
            let fits = |value| {
                columns.next().is_some_and(|&column| unify(column, value, &mut self.join.registers))
            };
            if database.member(program, iterator, nth, fits) {
                self.judge(plan, depth, level, nth + 1)?;
            } else {
                self.fuel -= 1;
            }
        }
        Continue(())
    }
}
