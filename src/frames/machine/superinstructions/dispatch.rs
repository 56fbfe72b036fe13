//! Threaded dispatch: each superinstruction ends by calling the next.
//!
//! An optimising compiler makes those calls jumps. Nothing rests on that, since a slice of steps is
//! short enough for any native stack.

use std::sync::Arc;

use super::{Account, Superinstruction};
use crate::frames::code::{Address, Code};
use crate::frames::machine::Machine;

/// The most steps between two returns to the loop.
const SLICE: u64 = 512;

/// Why the superinstructions have returned. The registers say where.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    Declined,
    Paused,
}

pub type Perform = fn(&mut Machine, &Table, &Superinstruction) -> Stop;

#[derive(Debug)]
pub struct Table {
    pub(super) code: Arc<Code>,
    /// One for each address. Then one that only pauses, and any that pause at an address.
    pub(super) all: Vec<Superinstruction>,
}

// Where the run is likely to go on is read before the performer writes anything, since a processor
// may hold a read back until it knows the address of each earlier write.

/// For a performer that goes on at `next`, whose successor has been charged with it.
macro_rules! straight {
    ($performer:expr) => {
        Chosen {
            is_straight: true,
            otherwise: None,
            perform: |machine, table, own| {
                let successor = &table.all[own.successor as usize];
                match $performer(machine, &table.code, own) {
                    Some(_) => (successor.perform)(machine, table, successor),
                    None => machine.decline(own),
                }
            },
        }
    };
}

/// For a performer that mostly goes on at `next`, but has no more charged with it.
macro_rules! branching {
    ($performer:expr) => {
        Chosen {
            is_straight: false,
            otherwise: None,
            perform: |machine, table, own| {
                let (next, likely) = (own.next, &table.all[own.next as usize]);
                match $performer(machine, &table.code, own) {
                    Some(address) if address == next => table.perform(machine, likely),
                    Some(address) => {
                        // A jump lets the processor run ahead, where a selection would make it wait.
                        std::hint::black_box(());
                        table.perform_at(machine, address)
                    }
                    None => machine.decline(own),
                }
            },
        }
    };
}

/// For a performer that may go on anywhere.
macro_rules! leaping {
    ($performer:expr) => {
        Chosen {
            is_straight: false,
            otherwise: None,
            perform: |machine, table, own| match $performer(machine, &table.code, own) {
                Some(address) => table.perform_at(machine, address),
                None => machine.decline(own),
            },
        }
    };
}

/// For a performer that takes only the commonest case, and what takes the others.
macro_rules! leaping_or {
    ($performer:expr, $otherwise:expr) => {
        Chosen {
            is_straight: false,
            otherwise: Some($otherwise.perform),
            perform: |machine, table, own| match $performer(machine, &table.code, own) {
                Some(address) => table.perform_at(machine, address),
                None => (own.otherwise)(machine, table, own),
            },
        }
    };
}

/// For a performer that does the work of its successor too, where that is a call. What is chosen
/// `otherwise` is straight.
macro_rules! calling_or {
    ($performer:expr, $otherwise:expr) => {
        Chosen {
            is_straight: true,
            otherwise: Some($otherwise.perform),
            perform: |machine, table, own| {
                if own.successor == own.next
                    && let Some(address) = $performer(machine, &table.code, own)
                {
                    return table.perform_at(machine, address);
                }
                (own.otherwise)(machine, table, own)
            },
        }
    };
}

/// For a straight performer that does the work of its successor too, where that is this instruction.
macro_rules! joined {
    ($performer:expr, $op:pat, $successor:expr) => {
        Chosen {
            is_straight: true,
            otherwise: None,
            perform: |machine, table, own| {
                let successor = &table.all[own.successor as usize];
                if $performer(machine, &table.code, own).is_none() {
                    return machine.decline(own);
                } else if matches!(successor.op, $op)
                    && let Some(address) = $successor(machine, &table.code, successor)
                {
                    return table.perform_at(machine, address);
                }
                (successor.perform)(machine, table, successor)
            },
        }
    };
}
pub(super) use {branching, calling_or, joined, leaping, leaping_or, straight};

#[derive(Clone, Copy)]
pub struct Chosen {
    pub perform: Perform,
    /// For what that leaves to another. Inlined, it would slow the commonest case down.
    pub otherwise: Option<Perform>,
    /// Whether it always goes on at `next`, takes no words but its `growth`, asks for no attention
    /// and does not look at the count of steps. Such ones are accounted for together.
    pub is_straight: bool,
}

pub fn pause(_: &mut Machine, _: &Table, _: &Superinstruction) -> Stop {
    Stop::Paused
}

pub fn pause_at_next(machine: &mut Machine, _: &Table, own: &Superinstruction) -> Stop {
    machine.registers.next = own.next;
    Stop::Paused
}

impl Table {
    #[inline(always)]
    pub(super) fn perform(&self, machine: &mut Machine, own: &Superinstruction) -> Stop {
        if !machine.can_afford(&own.onward, machine.end_of_slice) {
            std::hint::cold_path();
            machine.registers.next = own.start;
            return Stop::Paused;
        }
        machine.charge(&own.onward);
        (own.perform)(machine, self, own)
    }

    #[inline(always)]
    pub(super) fn perform_at(&self, machine: &mut Machine, address: Address) -> Stop {
        self.perform(machine, &self.all[address as usize])
    }

    /// Without the straight ones after it.
    fn perform_alone(&self, machine: &mut Machine, own: &Superinstruction) -> Stop {
        let pause = self.code.ops.len() as u32;
        let alone = Superinstruction { onward: own.own, successor: pause, ..*own };
        machine.charge(&alone.onward);
        machine.registers.next = own.next;
        (alone.perform)(machine, self, &alone)
    }
}

impl Machine {
    /// Whether these steps come no later than `goal`, and none starts with the store out of room.
    #[inline(always)]
    pub(super) fn can_afford(&self, account: &Account, goal: u64) -> bool {
        self.registers.steps + u64::from(account.steps) <= goal
            && self.stack().height() as i64 + i64::from(account.rise) < self.store.room.0
    }

    #[inline(always)]
    pub(super) fn charge(&mut self, account: &Account) {
        self.registers.steps += u64::from(account.steps);
        self.registers.statistics.links_followed += u64::from(account.links);
    }

    #[cold]
    #[inline(never)]
    pub(super) fn decline(&mut self, own: &Superinstruction) -> Stop {
        self.registers.steps -= u64::from(own.onward.steps);
        self.registers.statistics.links_followed -= u64::from(own.onward.links);
        self.registers.next = own.start;
        // Were the result known to its callers, their calls would be no jumps.
        std::hint::black_box(Stop::Declined)
    }

    /// Returns before the first instruction that needs a single step, or that cannot be afforded.
    #[inline(never)]
    pub(in crate::frames::machine) fn run_superinstructions(&mut self, table: &Table, goal: u64) {
        loop {
            self.end_of_slice = goal.min(self.registers.steps + SLICE);
            let own = &table.all[self.registers.next as usize];
            let stop = if self.can_afford(&own.onward, self.end_of_slice) {
                table.perform(self, own)
            } else if self.can_afford(&own.own, goal) {
                table.perform_alone(self, own)
            } else {
                Stop::Declined
            };
            if stop == Stop::Declined {
                return;
            }
        }
    }
}
