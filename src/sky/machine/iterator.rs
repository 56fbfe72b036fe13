//! Iterators. Each is a counter: its value is worked out from that, and no list of values exists.

use super::context::Context;
use super::trail::Recent;
use super::{Fault, Frame, Tally};
use crate::sky::plan::ManagerId;
use crate::sky::program::{Choosing, Origin, TaskId};
use crate::sky::syntax::Strategy;
use crate::sky::value::Value;

/// 20! is the largest factorial in 64 bits, so a counter permutes no more than the last 21 tuples.
const MOST_PERMUTED: u64 = 21;

/// Where a pass began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PassStart {
    pub stratum: u32,
    /// Along the current path, from 1.
    pub pass: u32,
    pub is_first_of_stratum: bool,
}

/// The values that an iterator can take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Domain {
    /// `None` for a guess: absent, then present.
    pub strategy: Option<Strategy>,
    /// The tuples of its origin, or at least that many; and the least, if it is an interval.
    pub size: u64,
    pub low: i64,
    pub classes: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Iter {
    pub manager: ManagerId,
    pub domain: Domain,
    pub counter: u64,
    /// Its values; `u64::MAX` stands for more than any run will try.
    pub total: u64,
    pub start: PassStart,
    /// What was recent when its pass began.
    pub(super) recent: Recent,
    /// The tasks before this one had made all their iterators of that pass, once it was made.
    pub(super) chosen: TaskId,
    /// At its current choice, which is counted in it.
    pub tally: Tally,
    /// Where the summaries of its earlier choices start.
    pub(super) first_finished: usize,
}

impl Iter {
    /// As it was, or would be, with another value.
    pub fn at(self, counter: u64) -> Self {
        Self { counter, ..self }
    }

    #[inline]
    pub fn frame(&self) -> Frame {
        Frame { counter: self.counter, rank: self.counter, total: self.total, tally: self.tally }
    }
}

fn factorial(n: u64) -> u64 {
    (1..=n.min(MOST_PERMUTED)).fold(1, u64::saturating_mul)
}

impl Domain {
    pub fn total(self) -> u64 {
        let power = |base: u64| base.saturating_pow(self.size.min(64) as u32);
        match self.strategy {
            None => 2,
            Some(Strategy::Range) => self.size.max(1),
            Some(Strategy::Any) => 1,
            Some(Strategy::Subset | Strategy::Something) => power(2),
            Some(Strategy::Permutation) => factorial(self.size),
            Some(Strategy::Partition) => power(self.classes),
        }
    }

    /// How many tuples a value has.
    #[inline]
    pub fn members(self, counter: u64) -> u64 {
        match self.strategy {
            None => u64::from(counter == 0),
            Some(Strategy::Range | Strategy::Any) => self.size.min(1),
            Some(Strategy::Subset | Strategy::Something) => counter.count_ones().into(),
            Some(Strategy::Permutation | Strategy::Partition) => self.size,
        }
    }

    /// One of them: its position in the origin, and its tag.
    #[inline(always)]
    pub fn member(self, counter: u64, nth: u64) -> (u64, Option<u64>) {
        match self.strategy {
            None | Some(Strategy::Range | Strategy::Any) => (counter, None),
            Some(Strategy::Subset | Strategy::Something) => {
                let rest = (0..nth).fold(counter, |bits, _| bits & !(1 << bits.ilog2()));
                (self.size - 1 - u64::from(rest.ilog2()), None)
            }
            Some(Strategy::Partition) => {
                let weight = self.classes.checked_pow((self.size - 1 - nth).min(64) as u32);
                (nth, Some(1 + weight.map_or(0, |weight| counter / weight % self.classes)))
            }
            Some(Strategy::Permutation) => (nth, Some(self.permuted(counter, nth))),
        }
    }

    fn permuted(self, mut counter: u64, nth: u64) -> u64 {
        let fixed = self.size.saturating_sub(MOST_PERMUTED);
        let (mut unused, mut tag) = ((1_u32 << (self.size - fixed)) - 1, nth + 1);
        for position in fixed..=nth {
            let weight = factorial(self.size - 1 - position);
            let chosen =
                (0..counter / weight).fold(unused, |bits, _| bits & (bits - 1)).trailing_zeros();
            (unused, counter, tag) =
                (unused & !(1 << chosen), counter % weight, fixed + 1 + u64::from(chosen));
        }
        tag
    }
}

impl Context<'_> {
    /// The registers must hold the constants of the manager's rule.
    pub fn domain(&self, manager: ManagerId, registers: &mut [Value]) -> Result<Domain, Fault> {
        let Choosing::Iterator { strategy, origin, classes } =
            &self.program.managers[manager].choosing
        else {
            return Ok(Domain { strategy: None, size: 0, low: 0, classes: 0 });
        };
        let (low, size) = match origin {
            Origin::Relation(relation) => (0, self.database.relations[*relation].len() as u64),
            Origin::Universe(arity) => {
                (0, self.program.universe.len().saturating_pow(*arity as u32))
            }
            Origin::Interval(ends) => {
                match self.integers(ends, registers).map_err(|_| Fault::Overflow)? {
                    Some((low, high)) if low <= high => (low, high.abs_diff(low) + 1),
                    _ => (0, 0),
                }
            }
        };
        let classes = match classes
            .as_ref()
            .map(|classes| self.value(classes, registers))
            .transpose()
            .map_err(|_| Fault::Overflow)?
        {
            Some(count) => count
                .and_then(|count| count.integer())
                .filter(|&count| count > 0 || size == 0)
                .ok_or(Fault::NoClasses)?,
            None => 0,
        };
        Ok(Domain { strategy: Some(*strategy), size, low, classes: classes.unsigned_abs() })
    }
}
