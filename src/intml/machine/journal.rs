//! How often each wire was crossed, and by what of late.

use super::Value;
use crate::intml::circuit::WireId;
use crate::intml::types::Flow;
use crate::timeline::{Paged, checkpointed};

/// The crossings kept for each wire. Whichever wires are on show, so many of the latest are known.
const KEPT: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Crossing {
    pub step: u64,
    pub flow: Flow,
    pub message: Value,
}

checkpointed! {
    #[derive(Debug, PartialEq)]
    pub struct Journal saved as SavedJournal {
        paged {
            counts: u64,
            latest: Crossing,
        }
        plain {}
    }
}

impl Journal {
    pub(super) fn new(wires: usize) -> Self {
        let blank = Crossing { step: 0, flow: Flow::Question, message: Value::UNIT };
        Self { counts: Paged::filled(0, wires), latest: Paged::filled(blank, wires * KEPT) }
    }

    #[inline(always)]
    pub(super) fn record(&mut self, wire: WireId, crossing: Crossing) {
        let count = &mut self.counts[wire.index()];
        self.latest[wire.index() * KEPT + *count as usize % KEPT] = crossing;
        *count += 1;
    }

    #[inline]
    pub(super) fn capacity(&self) -> usize {
        self.latest.len()
    }

    pub(super) fn keep_messages(&mut self, keep: &mut dyn FnMut(&mut Value)) {
        for index in 0..self.latest.len() {
            if self.latest[index].message.as_rank().is_none() {
                keep(&mut self.latest[index].message);
            }
        }
    }

    pub fn count(&self, wire: WireId) -> u64 {
        self.counts[wire.index()]
    }

    /// The last crossings of these wires, newest first, with none missing in between.
    pub fn latest(&self, wires: impl Iterator<Item = WireId>) -> Vec<(WireId, Crossing)> {
        let kept = |wire: WireId| {
            self.latest
                .slice(wire.index() * KEPT..(wire.index() + 1) * KEPT)
                .iter()
                .map(move |&c| (wire, c))
        };
        let mut crossings: Vec<_> =
            wires.flat_map(kept).filter(|(_, crossing)| crossing.step > 0).collect();
        crossings.sort_unstable_by_key(|(_, crossing)| std::cmp::Reverse(crossing.step));
        crossings.truncate(KEPT);
        crossings
    }
}
