//! Superinstructions: a few instructions that a run takes at once, in their commonest case.
//!
//! None has a meaning of its own. Each is put together from the methods that single steps use, and
//! saves only what lies between them: the dispatch, the counting, and temporaries that would be
//! pushed only to be popped. One that meets anything else changes nothing, and leaves it to a step.

mod choice;
mod dispatch;
mod operands;
mod performers;
mod reader;
mod single;
mod table;

use dispatch::Perform;
pub use dispatch::Table;
use operands::Source;

use crate::frames::code::{Address, Op, Sum};
use crate::frames::machine::operators::Orders;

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
    otherwise: Perform,
    own: Account,
    /// For itself and, if it is straight, for those after it up to the first that is not.
    onward: Account,
    start: Address,
    /// If it is straight, the place in the table of the one after it.
    successor: u32,
    /// Of its last step, or else of its first instruction.
    address: Address,
    /// The instruction there.
    op: Op,
    next: Address,
    /// Where its branch goes.
    jump: Address,
    /// For a comparison, the orders that it accepts.
    orders: Orders,
    /// It leaves a result beyond this, on either side of zero, to a step that wraps or checks it.
    greatest: u64,
    /// The first of those that it pushes. The operands have the others.
    first_sum: Sum,
    left: Source,
    right: Source,
    /// What is assigned, or else a third operand.
    target: Source,
}

impl Superinstruction {
    const MOST_SUMS: usize = 4;

    #[inline(always)]
    fn sums(&self) -> [&Sum; Self::MOST_SUMS] {
        [&self.first_sum, &self.left.sum, &self.right.sum, &self.target.sum]
    }

    fn set_sums(&mut self, sums: &[Sum]) {
        let places =
            [&mut self.first_sum, &mut self.left.sum, &mut self.right.sum, &mut self.target.sum];
        places.into_iter().zip(sums).for_each(|(place, &sum)| *place = sum);
    }
}
