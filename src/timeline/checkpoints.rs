//! Saved states, spaced by the time that it takes to get from one to the next.
//!
//! Steps differ a thousandfold in cost, so no count of them would keep both seeking and saving cheap.
//! Where the checkpoints fall changes nothing but speed.

use std::time::{Duration, Instant};

use super::{Ledger, Machine};

const FIRST_GAP: Duration = Duration::from_millis(1);
const MOST_CHECKPOINTS: usize = 8192;
/// Running takes at least so many times as long as saving.
const RUNNING_PER_SAVING: u32 = 16;

pub struct Checkpoints<M: Machine> {
    /// Each with its step, in order. The first is at step 0.
    saved: Vec<(u64, M::Checkpoint)>,
    gap: Duration,
    /// How much more running makes the next one due.
    wait: Duration,
    ledger: Ledger,
    budget: u64,
    largest_state: u64,
}

impl<M: Machine> Checkpoints<M> {
    /// They may take `budget` bytes beyond one copy of the largest state, which is what any single
    /// checkpoint of it needs.
    pub fn new(start: &mut M, budget: u64) -> Self {
        let ledger = Ledger::default();
        let saved = vec![(0, start.checkpoint(&ledger))];
        Self { saved, gap: FIRST_GAP, wait: FIRST_GAP, ledger, budget, largest_state: 0 }
    }

    /// Saves a machine that has run for this much longer, if that is due.
    pub fn offer(&mut self, machine: &mut M, ran: Duration) {
        self.wait = self.wait.saturating_sub(ran);
        if self.wait.is_zero() {
            self.save(machine);
        }
    }

    pub fn save(&mut self, machine: &mut M) {
        let started = Instant::now();
        self.saved.push((machine.steps(), machine.checkpoint(&self.ledger)));
        let cost = started.elapsed();
        self.largest_state = self.largest_state.max(machine.bytes());
        while self.saved.len() > MOST_CHECKPOINTS || (self.saved.len() > 2 && self.over_budget()) {
            self.saved = std::mem::take(&mut self.saved).into_iter().step_by(2).collect();
            self.gap = self.gap.saturating_mul(2);
        }
        self.wait = self.gap.max(cost * RUNNING_PER_SAVING);
    }

    fn over_budget(&self) -> bool {
        self.bytes() > self.budget.saturating_add(self.largest_state)
    }

    pub fn bytes(&self) -> u64 {
        self.ledger.bytes()
    }

    /// The last checkpoint that is not after `step`, and its own step.
    pub fn before(&self, step: u64) -> (u64, &M::Checkpoint) {
        let (at, checkpoint) = &self.saved[self.saved.partition_point(|(at, _)| *at <= step) - 1];
        (*at, checkpoint)
    }
}
