//! What terms and guards come to, given the registers and the tuples that a pass can see.

use super::FEW;
use super::database::{Database, Marks};
use super::relation::Relation;
use crate::sky::goals::Register;
use crate::sky::plan::{Column, Guard, Lookup, Term};
use crate::sky::program::Program;
use crate::sky::value::{Overflow, Value};

/// Sums of integers up to this cannot overflow, and no symbol is so small.
pub const SMALL: u64 = (1 << 60) - 1;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub program: &'a Program,
    pub database: &'a Database,
    pub marks: &'a [Marks],
}

#[inline(always)]
pub fn unify(column: Column, value: Value, registers: &mut [Value]) -> bool {
    match column {
        Column::Any => {}
        Column::Equals(register) => return registers[register as usize] == value,
        Column::Binds(register) => registers[register as usize] = value,
    }
    true
}

#[inline(always)]
pub fn matches(
    columns: &[Column],
    relation: &Relation,
    position: usize,
    registers: &mut [Value],
) -> bool {
    if let &[a, b] = columns {
        let [first, second] = relation.fixed_tuple(position);
        return unify(a, first, registers) && unify(b, second, registers);
    }
    let mut pairs = columns.iter().zip(relation.tuple(position));
    pairs.all(|(&column, &value)| unify(column, value, registers))
}

impl Context<'_> {
    /// How many tuples match, up to `most`.
    fn count(&self, lookup: &Lookup, registers: &mut [Value], most: usize) -> usize {
        let (relation, visible) = (
            &self.database.relations[lookup.relation],
            self.marks[lookup.relation].visible as usize,
        );
        if lookup.columns.iter().all(|&column| column == Column::Any) {
            return visible.min(most);
        }
        if most > FEW && visible > FEW {
            return self.group(lookup, &lookup.by_key, registers, <[_]>::len);
        }
        let first = lookup.index.as_ref().map(|(index, key)| {
            (*index, relation.chain(*index, key.iter().map(|&r| registers[r as usize])))
        });
        let fits = |&position: &usize| {
            position < visible && matches(&lookup.columns, relation, position, registers)
        };
        match first {
            Some((index, chain)) => {
                let links = std::iter::successors(relation.follow(index, chain), |&(_, rest)| {
                    relation.follow(index, rest)
                });
                links.map(|(position, _)| position).filter(fits).take(most).count()
            }
            None => (0..visible).filter(fits).take(most).count(),
        }
    }

    /// `None` where it is undefined.
    #[inline(always)]
    pub fn value(&self, term: &Term, registers: &mut [Value]) -> Result<Option<Value>, Overflow> {
        match term {
            Term::Register(register) => Ok(Some(registers[*register as usize])),
            compound => { *self }.compute(compound, registers),
        }
    }

    fn compute(&self, term: &Term, registers: &mut [Value]) -> Result<Option<Value>, Overflow> {
        Ok(match term {
            Term::Register(register) => Some(registers[*register as usize]),
            Term::Count(lookup) => Some(Value(self.count(lookup, registers, usize::MAX) as i64)),
            Term::Binary(operator, operands) => match self.integers(operands, registers)? {
                Some((left, right)) => operator.apply(left, right)?.map(Value),
                None => None,
            },
        })
    }

    #[inline(always)]
    pub fn integers(
        &self,
        [left, right]: &[Term; 2],
        registers: &mut [Value],
    ) -> Result<Option<(i64, i64)>, Overflow> {
        Ok(self
            .value(left, registers)?
            .and_then(Value::integer)
            .zip(self.value(right, registers)?.and_then(Value::integer)))
    }

    #[inline(always)]
    pub fn passes(&self, guards: &[Guard], registers: &mut [Value]) -> Result<bool, Overflow> {
        for guard in guards {
            let holds = match guard {
                Guard::Compare(orders, [left, right]) => {
                    orders.accept(registers[*left as usize].0, registers[*right as usize].0)
                }
                Guard::Between(operands) => {
                    let [low, member, high] = operands.map(|register| registers[register as usize]);
                    low <= member && member <= high && high.integer().is_some()
                }
                Guard::Balance(orders, operands, _)
                    if let [a, b, c, d] =
                        operands.map(|register| registers[register as usize].0)
                        && (a | b | c | d) as u64 <= SMALL =>
                {
                    orders.accept(a + b, c + d)
                }
                &Guard::AssignSum(register, ref operands, _)
                    if let [(a, _), (b, second), (c, third)] =
                        operands.map(|(register, sign)| {
                            (registers[register as usize].0, i64::from(sign))
                        })
                        && (a | b | c) as u64 <= SMALL =>
                {
                    registers[register as usize] = Value(a + b * second + c * third);
                    true
                }
                // A copy, so that the common guards need not keep it in memory.
                _ => { *self }.holds(guard, registers)?,
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(never)]
    fn holds(&self, guard: &Guard, registers: &mut [Value]) -> Result<bool, Overflow> {
        Ok(match guard {
            Guard::Compare(..) | Guard::Between(_) => {
                unreachable!("registers are compared in place")
            }
            Guard::Balance(orders, _, sides) | Guard::Test(orders, sides) => {
                let values =
                    self.value(&sides[0], registers)?.zip(self.value(&sides[1], registers)?);
                values.is_some_and(|(left, right)| orders.accept(left.0, right.0))
            }
            Guard::Absent(lookup) => self.count(lookup, registers, 1) == 0,
            Guard::Within { ends, member, holds } => {
                self.integers(ends, registers)?.is_some_and(|(low, high)| {
                    (low..=high).contains(&registers[*member as usize].0) == *holds
                })
            }
            Guard::Assign(register, term) => self.assigns(*register, term, registers)?,
            Guard::AssignSum(register, _, term) => self.assigns(*register, term, registers)?,
        })
    }

    fn assigns(
        &self,
        register: Register,
        term: &Term,
        registers: &mut [Value],
    ) -> Result<bool, Overflow> {
        Ok(self.value(term, registers)?.map(|value| registers[register as usize] = value).is_some())
    }
}
