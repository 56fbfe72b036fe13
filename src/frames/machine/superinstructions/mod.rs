//! Superinstructions: a few instructions that a run takes at once, in their commonest case.
//!
//! None has a meaning of its own. Each is put together from the methods that single steps use, and
//! saves only what lies between them: the dispatch, the counting, and temporaries that would be
//! pushed only to be popped. One that meets anything else changes nothing, and leaves it to a step.

mod choice;
mod operands;
mod performers;
mod reader;

pub use choice::superinstructions;
use operands::Source;

use super::Machine;
use crate::frames::code::{Address, Code, Op, Variable};
use crate::frames::term::Binary;

/// Gives the address at which the run goes on.
type Perform = fn(&mut Machine, &Code, &Superinstruction) -> Option<Address>;

/// What the text tells of some instructions that follow each other.
#[derive(Clone, Copy, Debug)]
struct Account {
    steps: u32,
    links: u32,
    /// The most by which the stack is higher at the start of one of those steps than before them.
    rise: i32,
    /// By how much it is higher after them.
    growth: i32,
}

impl Account {
    const NOTHING: Self = Self { steps: 0, links: 0, rise: i32::MIN / 2, growth: 0 };

    fn then(self, later: Self) -> Self {
        Self {
            steps: self.steps + later.steps,
            links: self.links + later.links,
            rise: self.rise.max(self.growth + later.rise),
            growth: self.growth + later.growth,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Superinstruction {
    perform: Perform,
    own: Account,
    /// Whether it always goes on at `next`, takes no words but its `growth`, asks for no attention
    /// and does not look at the count of steps. Such ones are accounted for together.
    is_straight: bool,
    /// For itself and, if it is straight, for those after it up to the first that is not.
    onward: Account,
    /// Of its last step, or else of its first instruction.
    address: Address,
    /// The instruction there.
    op: Op,
    next: Address,
    /// Where its branch goes.
    jump: Address,
    operator: Binary,
    left: Source,
    right: Source,
    assigned: Variable,
}

impl Machine {
    /// Whether these steps come no later than `goal`, and none starts with the store out of room.
    #[inline(always)]
    fn can_afford(&self, account: &Account, goal: u64) -> bool {
        self.registers.steps + u64::from(account.steps) <= goal
            && self.stack().height() as i64 + i64::from(account.rise) < self.store.room.0
    }

    #[inline(always)]
    fn charge(&mut self, account: &Account) {
        self.registers.steps += u64::from(account.steps);
        self.registers.statistics.links_followed += u64::from(account.links);
    }

    #[cold]
    fn refund(&mut self, account: &Account) {
        self.registers.steps -= u64::from(account.steps);
        self.registers.statistics.links_followed -= u64::from(account.links);
    }

    /// Returns before the first instruction that needs a single step, or that cannot be afforded.
    #[inline(never)]
    pub(super) fn run_superinstructions(
        &mut self,
        code: &Code,
        all: &[Superinstruction],
        goal: u64,
    ) {
        let mut address = self.registers.next;
        'run: loop {
            let mut own = &all[address as usize];
            if self.can_afford(&own.onward, goal) {
                self.charge(&own.onward);
                loop {
                    let Some(next) = (own.perform)(self, code, own) else {
                        self.refund(&own.onward);
                        break 'run;
                    };
                    address = next;
                    if !own.is_straight {
                        break;
                    }
                    own = &all[address as usize];
                }
            } else if self.can_afford(&own.own, goal) {
                std::hint::cold_path();
                self.charge(&own.own);
                let Some(next) = (own.perform)(self, code, own) else {
                    self.refund(&own.own);
                    break;
                };
                address = next;
            } else {
                break;
            }
        }
        self.registers.next = address;
    }
}
