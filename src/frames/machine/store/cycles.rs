//! Releasing cycles that nothing else can reach.
//!
//! Every cycle passes through a rewired record. The search takes all that those reach off the stack,
//! and subtracts the pointers among them from their holders. What has holders left is in use, and
//! so is all that it reaches.

use std::collections::HashMap;

use super::{RecordId, Store, Target, target};
use crate::frames::machine::{Slot, Value};

/// A search that reads more pointers than this is paid for by a rest, so a run stays linear.
const FREE_WORK: usize = 96;
const STEPS_OF_REST_PER_POINTER: u64 = 8;

impl Store {
    pub(super) fn suspect(&mut self, id: RecordId) {
        if self[id].is_rewired && !self[id].is_on_stack() {
            self.suspects.push((id, self[id].number));
            self.may_have_lost_a_cycle = true;
        }
    }

    #[inline]
    pub fn may_have_cycles(&self) -> bool {
        !self.suspects.is_empty()
    }

    #[inline]
    pub fn release_cycles(&mut self, step: u64) {
        if self.may_have_lost_a_cycle && !self.is_resting(step) {
            self.search(step);
        }
    }

    #[inline]
    pub fn is_resting(&self, step: u64) -> bool {
        step < self.rests_until
    }

    /// The counted pointers of something, with `None` for each cell that holds no such pointer.
    fn pointers(&self, from: Target) -> Vec<Option<Target>> {
        let all: Vec<_> = match from {
            Target::Record(id) => {
                let outer = self[id].outer_record().map(Target::Record);
                self.cells(id).iter().map(|&value| self.lead(value)).chain([outer]).collect()
            }
            Target::Object(id) => self.object(id).contents().map(|value| self.lead(value)).into(),
        };
        all.into_iter().map(|to| to.filter(|&to| to != from && !self.is_on_stack(to))).collect()
    }

    fn lead(&self, value: Value) -> Option<Target> {
        target(value).filter(|_| !self.is_inert(value))
    }

    #[cold]
    fn search(&mut self, step: u64) {
        let suspects: Vec<_> =
            self.suspects.iter().copied().filter(|&(id, number)| self.holds(id, number)).collect();
        self.suspects.truncate(0);
        suspects.iter().for_each(|&suspect| self.suspects.push(suspect));
        let mut pending: Vec<_> = suspects.iter().map(|&(id, _)| Target::Record(id)).collect();
        let mut inner_holders: HashMap<_, u32> = pending.iter().map(|&start| (start, 0)).collect();
        let mut work = 0;
        while let Some(from) = pending.pop() {
            let pointers = self.pointers(from);
            work += pointers.len();
            for to in pointers.into_iter().flatten() {
                *inner_holders.entry(to).or_insert_with(|| {
                    pending.push(to);
                    0
                }) += 1;
            }
        }
        let holders = |held| match held {
            Target::Record(id) => self[id].holders,
            Target::Object(id) => self.objects[id.0 as usize].holders,
        };
        let held_outside = inner_holders.iter().filter(|&(&held, &inner)| holders(held) > inner);
        let mut in_use: Vec<_> = held_outside.map(|(&held, _)| held).collect();
        while let Some(used) = in_use.pop() {
            if inner_holders.remove(&used).is_some() {
                in_use.extend(self.pointers(used).into_iter().flatten());
            }
        }
        for (id, number) in suspects {
            if inner_holders.contains_key(&Target::Record(id)) && self.holds(id, number) {
                self.empty(id);
            }
        }
        self.may_have_lost_a_cycle = false;
        if work > FREE_WORK {
            self.rests_until = step + work as u64 * STEPS_OF_REST_PER_POINTER;
        }
    }

    /// Breaks the cycles through a record, after which counting releases them.
    fn empty(&mut self, record: RecordId) {
        self.record_mut(record).holders += 1;
        (0..self[record].cell_count)
            .for_each(|index| self.write(Slot { record, index }, Value::Unit));
        self.let_go_of(Target::Record(record));
    }
}
