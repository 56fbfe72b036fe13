//! How many hold each block. These counts change far more often than the blocks, so they lie close
//! together, and a snapshot compares them instead of each write being noted.

use super::BlockId;
use crate::timeline::checkpointed;

/// The lowest bit tells whether the block is inert, which is asked of every part of a new block.
const INERT: u32 = 1;
const ONE: u32 = 2;

checkpointed! {
    #[derive(Debug, Default, PartialEq)]
    pub struct BlockHolders saved as SavedBlockHolders {
        paged {
            counts: u32,
        }
        plain {}
    }
}

impl BlockHolders {
    pub fn add_block(&mut self) {
        self.counts.push(0);
    }

    /// This must come before each snapshot and each restoration.
    pub fn own_up_to_writes(&mut self) {
        self.counts.tail_mut(0);
    }

    /// None are left once it is released.
    #[inline(always)]
    pub fn of(&self, id: BlockId) -> u32 {
        self.counts[id.index()] / ONE
    }

    #[inline(always)]
    pub fn is_inert(&self, id: BlockId) -> bool {
        self.counts[id.index()] & INERT != 0
    }

    /// Gives it one holder.
    #[inline(always)]
    pub fn start(&mut self, id: BlockId, is_inert: bool) {
        self.counts.untracked()[id.index()] = ONE + u32::from(is_inert);
    }

    #[inline(always)]
    pub fn gain(&mut self, id: BlockId) {
        self.counts.untracked()[id.index()] += ONE;
    }

    /// Tells whether that was the last.
    #[inline(always)]
    pub fn lose(&mut self, id: BlockId) -> bool {
        let count = &mut self.counts.untracked()[id.index()];
        *count -= ONE;
        *count < ONE
    }
}
