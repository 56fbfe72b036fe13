//! Saved states, spaced by the time that it takes to get from one to the next.
//!
//! Steps differ a thousandfold in cost, so no count of them would keep both seeking and saving cheap.
//! Where the checkpoints fall changes nothing but speed.

use std::time::{Duration, Instant};

use super::{Ledger, Machine};

const FIRST_PERIOD: Duration = Duration::from_millis(1);
const MOST_CHECKPOINTS: usize = 8192;
/// Running takes at least so many times as long as saving.
const RUNNING_PER_SAVING: u32 = 8;
/// By how much a save may outlast its estimate before that is put down to chance.
const SLACK: Duration = Duration::from_micros(50);
const MOST_FOOTHOLDS: usize = 3;

struct Saved<M: Machine> {
    step: u64,
    state: M::Checkpoint,
}

/// The one that is kept of a period of running time.
struct Spaced<M: Machine> {
    saved: Saved<M>,
    period: u128,
    /// Of the machine. The smallest state of a period is the cheapest to keep.
    bytes: u64,
}

#[derive(Clone, Copy)]
struct Save {
    after: Duration,
    cost: Duration,
    bytes: u64,
}

pub struct Checkpoints<M: Machine> {
    start: Saved<M>,
    /// Both in the order of their steps. The footholds are just behind where the user looks.
    spaced: Vec<Spaced<M>>,
    footholds: Vec<Saved<M>>,
    ran: Duration,
    period: Duration,
    last_save: Save,
    /// Of the start and the spaced ones.
    ledger: Ledger,
    budget: u64,
    largest_state: u64,
}

impl<M: Machine> Saved<M> {
    fn of(machine: &mut M, ledger: &Ledger) -> Self {
        Self { step: machine.steps(), state: machine.checkpoint(ledger) }
    }
}

impl<M: Machine> Spaced<M> {
    /// Whether a state of its period is so much smaller that it is the one to keep.
    fn yields_to(&self, period: u128, bytes: u64) -> bool {
        self.period == period && bytes < self.bytes / 2
    }
}

impl<M: Machine> Checkpoints<M> {
    /// They may take `budget` bytes, or one and a half times the largest state if that is more: any
    /// single checkpoint of it needs one.
    pub fn new(start: &mut M, budget: u64) -> Self {
        let ledger = Ledger::default();
        Self {
            start: Saved::of(start, &ledger),
            spaced: Vec::new(),
            footholds: Vec::new(),
            ran: Duration::ZERO,
            period: FIRST_PERIOD,
            last_save: Save {
                after: Duration::ZERO,
                cost: FIRST_PERIOD / RUNNING_PER_SAVING,
                bytes: start.bytes(),
            },
            ledger,
            budget,
            largest_state: 0,
        }
    }

    /// Saves a machine that has run for this much longer, if that is due.
    pub fn offer(&mut self, machine: &mut M, ran: Duration) {
        self.ran += ran;
        let (period, bytes) = (self.ran.as_nanos() / self.period.as_nanos(), machine.bytes());
        let growth = (bytes + 1) as f64 / (self.last_save.bytes + 1) as f64;
        // A state that has shrunk is that much cheaper to save.
        let expected = self.last_save.cost.mul_f64(growth.min(1.0));
        if self.ran - self.last_save.after < expected * RUNNING_PER_SAVING {
            return;
        }
        self.spaced.pop_if(|last| last.yields_to(period, bytes));
        if self.spaced.last().is_some_and(|last| last.period == period) {
            return;
        }
        let started = Instant::now();
        self.spaced.push(Spaced { saved: Saved::of(machine, &self.ledger), period, bytes });
        // A save that is far slower than the last may only mean that the thread was held up.
        let cost =
            started.elapsed().min(self.last_save.cost.mul_f64(2.0 * growth.max(1.0)) + SLACK);
        self.last_save = Save { after: self.ran, cost, bytes };
        self.largest_state = self.largest_state.max(bytes);
        while self.spaced.len() > MOST_CHECKPOINTS || (self.spaced.len() > 1 && self.over_budget())
        {
            self.double_period();
        }
    }

    fn double_period(&mut self) {
        self.period *= 2;
        self.spaced.iter_mut().for_each(|spaced| spaced.period /= 2);
        self.spaced.dedup_by(|later, kept| {
            if kept.yields_to(later.period, later.bytes) {
                std::mem::swap(later, kept);
            }
            later.period == kept.period
        });
    }

    /// Saves a machine that took long to reach, for the steps back that may follow.
    pub fn leave_foothold(&mut self, machine: &mut M) {
        self.footholds.retain(|foothold| foothold.step < machine.steps());
        if self.footholds.len() == MOST_FOOTHOLDS {
            self.footholds.remove(0);
        }
        self.footholds.push(Saved::of(machine, &Ledger::default()));
    }

    fn over_budget(&self) -> bool {
        self.bytes() > self.budget.max(self.largest_state.saturating_mul(3) / 2)
    }

    pub fn bytes(&self) -> u64 {
        self.ledger.bytes()
    }

    /// The last checkpoint that is not after `step`, and its own step.
    pub fn before(&self, step: u64) -> (u64, &M::Checkpoint) {
        let spaced =
            &self.spaced[..self.spaced.partition_point(|spaced| spaced.saved.step <= step)];
        let footholds = self.footholds.iter().filter(|foothold| foothold.step <= step);
        let candidates = footholds.chain(spaced.last().map(|spaced| &spaced.saved));
        let nearest = candidates.max_by_key(|saved| saved.step).unwrap_or(&self.start);
        (nearest.step, &nearest.state)
    }
}
