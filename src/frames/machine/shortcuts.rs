//! Where long look-ups have ended, so that the next one along the same links can stop early.
//!
//! The links beyond a record never change, and a run gives its records the same numbers each time
//! it is replayed. So this is no part of the machine's state, and seeking leaves it valid.

use super::{Found, Record};
use crate::frames::term::Name;

const PLACE_BITS: u32 = 16;
/// One record in 2 to this power is a milestone.
const MILESTONE_BITS: u32 = 4;
/// The links of the first look-up that is remembered. Most runs have none so long.
const WORTH_A_TABLE: u64 = 256;

/// A look-up of `name` that goes on beyond the record with this number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Milestone {
    number: u64,
    name: Name,
}

/// A newer entry takes the place of an older one, so the table never grows.
#[derive(Debug, Default)]
pub struct Shortcuts(Vec<Option<(Milestone, Found)>>);

fn scrambled(number: u64) -> u64 {
    let spread = number.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ (spread >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Milestone {
    /// The choice looks random, so that chains of every stride get their share.
    #[inline]
    pub fn at(record: &Record, name: Name) -> Option<Self> {
        let is_chosen = scrambled(record.number).leading_zeros() >= MILESTONE_BITS;
        is_chosen.then_some(Self { number: record.number, name })
    }

    fn place(self) -> usize {
        (scrambled(!self.number ^ ((self.name.index() as u64) << 40)) >> (u64::BITS - PLACE_BITS))
            as usize
    }
}

impl Shortcuts {
    /// Its links are counted from the milestone.
    pub fn beyond(&self, milestone: Milestone) -> Option<Found> {
        let (known, found) = (*self.0.get(milestone.place())?)?;
        (known == milestone).then_some(found)
    }

    /// Each milestone comes with the links that the look-up had followed when it got there.
    pub fn remember(&mut self, passed: &[(Milestone, u64)], found: Found) {
        if self.0.is_empty() && found.links < WORTH_A_TABLE {
            return;
        }
        self.0.resize(1 << PLACE_BITS, None);
        // The nearest are the most useful, so they are entered last.
        for &(milestone, links) in passed.iter().rev() {
            self.0[milestone.place()] =
                Some((milestone, Found { links: found.links - links, ..found }));
        }
    }
}
