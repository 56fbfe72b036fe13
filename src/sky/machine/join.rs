//! Running a plan. A join can pause anywhere, so that no step of the machine takes long.

use super::database::{Database, Marks};
use crate::sky::plan::{Column, Lookup, Op, Plan, Term};
use crate::sky::program::Program;
use crate::sky::syntax::Comparison;
use crate::sky::value::{Overflow, Value};

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub program: &'a Program,
    pub database: &'a Database,
    pub marks: &'a [Marks],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    /// The registers hold it.
    Match,
    Nothing,
    Paused,
}

/// How far an operation has got: the next of its candidates, and what bounds them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Cursor {
    next: u64,
    limit: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Join {
    pub registers: Vec<Value>,
    cursors: Vec<Cursor>,
    /// The operations that hold so far.
    level: usize,
    /// Whether the last of them must give its next candidate, rather than the next one its first.
    is_retrying: bool,
}

#[inline]
fn unify(column: Column, value: Value, registers: &mut [Value]) -> bool {
    match column {
        Column::Any => {}
        Column::Equals(register) => return registers[register as usize] == value,
        Column::Binds(register) => registers[register as usize] = value,
    }
    true
}

impl Comparison {
    #[inline]
    fn holds(self, left: Value, right: Value) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }
}

impl Context<'_> {
    #[inline]
    fn open(self, lookup: &Lookup, registers: &[Value]) -> Cursor {
        let range = self.marks[lookup.relation].range(lookup.age);
        let next = match &lookup.index {
            Some((index, key)) => self.database.relations[lookup.relation]
                .chain(*index, key.iter().map(|&r| registers[r as usize]))
                .into(),
            None => range.start as u64,
        };
        Cursor { next, limit: range.end as u64 }
    }

    /// Moves on to the next tuple that matches.
    #[inline]
    fn scan(
        self,
        lookup: &Lookup,
        cursor: &mut Cursor,
        registers: &mut [Value],
        fuel: &mut i64,
    ) -> bool {
        let relation = &self.database.relations[lookup.relation];
        loop {
            let position = match &lookup.index {
                Some((index, _)) => {
                    let Some((position, rest)) = relation.follow(*index, cursor.next as u32) else {
                        return false;
                    };
                    cursor.next = rest.into();
                    position
                }
                // Chains are not charged for: their lengths depend on the history of the table.
                None if cursor.next < cursor.limit => {
                    *fuel -= 1;
                    cursor.next += 1;
                    cursor.next as usize - 1
                }
                None => return false,
            };
            let mut columns = lookup.columns.iter().zip(relation.tuple(position));
            if (position as u64) < cursor.limit
                && columns.all(|(&column, &value)| unify(column, value, registers))
            {
                return true;
            }
        }
    }

    fn count(self, lookup: &Lookup, registers: &mut [Value]) -> i64 {
        if lookup.columns.iter().all(|&column| column == Column::Any) {
            return self.marks[lookup.relation].visible.into();
        }
        let mut cursor = self.open(lookup, registers);
        std::iter::from_fn(|| self.scan(lookup, &mut cursor, registers, &mut 0).then_some(()))
            .count() as i64
    }

    /// `None` where it is undefined.
    #[inline]
    pub fn value(self, term: &Term, registers: &mut [Value]) -> Result<Option<Value>, Overflow> {
        match term {
            Term::Register(register) => Ok(Some(registers[*register as usize])),
            compound => self.compute(compound, registers),
        }
    }

    fn compute(self, term: &Term, registers: &mut [Value]) -> Result<Option<Value>, Overflow> {
        Ok(match term {
            Term::Register(register) => Some(registers[*register as usize]),
            Term::Count(lookup) => Some(Value(self.count(lookup, registers))),
            Term::Binary(operator, operands) => match self.integers(operands, registers)? {
                Some((left, right)) => operator.apply(left, right)?.map(Value),
                None => None,
            },
        })
    }

    #[inline]
    pub fn integers(
        self,
        [left, right]: &[Term; 2],
        registers: &mut [Value],
    ) -> Result<Option<(i64, i64)>, Overflow> {
        Ok(self
            .value(left, registers)?
            .and_then(Value::integer)
            .zip(self.value(right, registers)?.and_then(Value::integer)))
    }

    /// Tries an operation for the first time, or again.
    #[inline]
    fn attempt(
        self,
        op: &Op,
        is_retry: bool,
        cursor: &mut Cursor,
        registers: &mut [Value],
        fuel: &mut i64,
    ) -> Result<bool, Overflow> {
        Ok(match op {
            Op::Scan(lookup) => {
                if !is_retry {
                    *cursor = self.open(lookup, registers);
                }
                self.scan(lookup, cursor, registers, fuel)
            }
            Op::Each { ends, member } => {
                if !is_retry {
                    let (low, high) = self
                        .integers(ends, registers)?
                        .filter(|(low, high)| low <= high)
                        .unwrap_or((1, 0));
                    *cursor = Cursor { next: low as u64, limit: (high + 1) as u64 };
                }
                registers[*member as usize] = Value(cursor.next as i64);
                let has_more = cursor.next != cursor.limit;
                cursor.next = cursor.next.wrapping_add(1);
                has_more
            }
            Op::Choice { manager, split, columns } => {
                if !is_retry {
                    let Some(depth) = self
                        .database
                        .iterator(*manager, split.iter().map(|&r| registers[r as usize]))
                    else {
                        return Ok(false);
                    };
                    *cursor = Cursor { next: 0, limit: depth as u64 };
                }
                let iterator = &self.database.iterators[cursor.limit as usize];
                while cursor.next < iterator.domain.members(iterator.counter) {
                    (cursor.next, *fuel) = (cursor.next + 1, *fuel - 1);
                    let mut columns = columns.iter();
                    let fits = |value| {
                        columns.next().is_some_and(|&column| unify(column, value, registers))
                    };
                    if self.database.member(self.program, iterator, cursor.next - 1, fits) {
                        return Ok(true);
                    }
                }
                false
            }
            _ if is_retry => false,
            Op::Absent(lookup) => {
                !self.scan(lookup, &mut self.open(lookup, registers), registers, fuel)
            }
            Op::Within { ends, member, holds } => {
                self.integers(ends, registers)?.is_some_and(|(low, high)| {
                    (low..=high).contains(&registers[*member as usize].0) == *holds
                })
            }
            Op::Test(comparison, [left, right]) => self
                .value(left, registers)?
                .zip(self.value(right, registers)?)
                .is_some_and(|(left, right)| comparison.holds(left, right)),
            Op::Assign(register, term) => self
                .value(term, registers)?
                .map(|value| registers[*register as usize] = value)
                .is_some(),
        })
    }
}

impl Join {
    #[inline]
    pub fn start(&mut self, plan: &Plan, registers: &[Value]) {
        self.registers.clear();
        self.registers.extend_from_slice(registers);
        if self.cursors.len() < plan.ops.len() {
            self.cursors.resize(plan.ops.len(), Cursor::default());
        }
        (self.level, self.is_retrying) = (0, false);
    }

    #[inline]
    pub fn next(
        &mut self,
        plan: &Plan,
        context: Context,
        fuel: &mut i64,
    ) -> Result<Found, Overflow> {
        let (mut level, mut is_retry) = (self.level, self.is_retrying);
        let found = loop {
            if is_retry && level == 0 {
                break Found::Nothing;
            } else if !is_retry && level == plan.ops.len() {
                (level, is_retry) = (plan.decisive, true);
                break Found::Match;
            } else if *fuel <= 0 {
                break Found::Paused;
            }
            *fuel -= 1;
            level -= usize::from(is_retry);
            is_retry = !context.attempt(
                &plan.ops[level],
                is_retry,
                &mut self.cursors[level],
                &mut self.registers,
                fuel,
            )?;
            level += usize::from(!is_retry);
        };
        (self.level, self.is_retrying) = (level, is_retry);
        Ok(found)
    }
}
