//! Evenly spaced saved states, thinned to a budget.

use super::{Ledger, Machine};

const FIRST_INTERVAL: u64 = 256;
const MOST_CHECKPOINTS: usize = 2048;
/// Replaying fewer steps than this takes no time to speak of, so denser checkpoints are kept few.
const WIDE_INTERVAL: u64 = 16_384;
const MOST_DENSE_CHECKPOINTS: usize = 128;

pub struct Checkpoints<M: Machine> {
    /// The states at steps 0, `interval`, 2 × `interval` and so on.
    saved: Vec<M::Checkpoint>,
    interval: u64,
    ledger: Ledger,
    budget: u64,
    largest_state: u64,
}

impl<M: Machine> Checkpoints<M> {
    /// They may take `budget` bytes beyond one copy of the largest state, which is what any single
    /// checkpoint of it needs.
    pub fn new(start: &mut M, budget: u64) -> Self {
        let ledger = Ledger::default();
        let saved = vec![start.checkpoint(&ledger)];
        Self { saved, interval: FIRST_INTERVAL, ledger, budget, largest_state: 0 }
    }

    pub fn next_due(&self) -> u64 {
        self.saved.len() as u64 * self.interval
    }

    /// Saves a machine that stands at [`Self::next_due`].
    pub fn save(&mut self, machine: &mut M) {
        self.saved.push(machine.checkpoint(&self.ledger));
        self.largest_state = self.largest_state.max(machine.bytes());
        let most =
            if self.interval < WIDE_INTERVAL { MOST_DENSE_CHECKPOINTS } else { MOST_CHECKPOINTS };
        while self.saved.len() > most || (self.saved.len() > 2 && self.over_budget()) {
            self.saved = std::mem::take(&mut self.saved).into_iter().step_by(2).collect();
            self.interval *= 2;
        }
    }

    fn over_budget(&self) -> bool {
        self.bytes() > self.budget.saturating_add(self.largest_state)
    }

    pub fn bytes(&self) -> u64 {
        self.ledger.bytes()
    }

    /// The last checkpoint that is not after `step`, and its own step.
    pub fn before(&self, step: u64) -> (u64, &M::Checkpoint) {
        let index = (step / self.interval).min(self.saved.len() as u64 - 1);
        (index * self.interval, &self.saved[index as usize])
    }
}
