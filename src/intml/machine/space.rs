//! The space of a run: the tokens, and what the frames of the working class keep.

use super::{Machine, Memory, Step, Token};
use crate::intml::kept::{Kept, KeptList, Size};
use crate::timeline::Space;

/// No part counts more, so the total cannot overflow, however a closure has doubled.
pub(super) const MOST_BITS: u64 = u64::MAX / 4;
/// The part of a [`Space`] that is working memory.
pub const WORKING_PART: usize = 3;

impl Token {
    /// With the tokens that wait for it.
    #[inline]
    pub fn total_bits(&self) -> u64 {
        self.stack_bits.saturating_add(self.message_bits).saturating_add(self.waiting_bits)
    }
}

impl Memory {
    /// In bits: the token's stack, its message, the tokens that wait, and working memory.
    #[inline]
    pub(super) fn space(&self) -> Space {
        let [stack, message, waiting] = self.token.as_ref().map_or([0; 3], |token| {
            [token.stack_bits, token.message_bits, token.waiting_bits]
                .map(|bits| bits.min(MOST_BITS))
        });
        Space([stack, message, waiting, self.working_bits])
    }

    /// From the outermost to the one that moves.
    pub fn tokens(&self) -> impl Iterator<Item = &Token> {
        self.waiting.iter().chain(&self.token)
    }
}

impl Step<'_> {
    /// Makes this what the current frame keeps.
    #[inline(always)]
    pub(super) fn keep(&mut self, list: KeptList) {
        if list != self.memory.kept || self.executable.code.kept.can_vary(list) {
            self.measure(list);
        }
    }

    fn measure(&mut self, list: KeptList) {
        let (memory, heap) = (&mut *self.memory, &*self.heap);
        let below = memory.frames.last().map_or(0, |frame| frame.bits_below);
        let of_slot = |slot| heap.bits_with_closures(memory.slots[(memory.base + slot) as usize]);
        let bits = below.saturating_add(self.executable.code.kept.bits(list, of_slot));
        (memory.kept, memory.working_bits) = (list, bits.min(MOST_BITS));
        self.note_working(self.memory.working_bits, self.memory.steps);
    }

    /// For a frame that goes on with its next instruction.
    #[inline(always)]
    pub(super) fn keep_running(&mut self) {
        self.keep(self.executable.code.kept.at(self.memory.next).running);
    }

    #[inline(always)]
    pub(super) fn note_working(&mut self, bits: u64, step: u64) {
        self.memory.peak_working_bits = self.memory.peak_working_bits.max(bits);
        self.recall.note_working(bits, step);
    }
}

impl Machine {
    /// All that is in working memory, each item with its bits.
    pub fn working_memory(&self) -> impl Iterator<Item = (&Kept, u64)> {
        let memory = &self.memory;
        let lists = memory.frames.iter().skip(1).map(|callee| callee.kept_by_caller);
        memory.frames.iter().zip(lists.chain([memory.kept])).flat_map(move |(frame, list)| {
            self.executable.code.kept.items(list).map(move |kept| match kept.size {
                Size::Fixed(bits) => (kept, bits),
                Size::OfSlot(slot) => {
                    (kept, self.heap.bits_with_closures(memory.slots[(frame.base + slot) as usize]))
                }
            })
        })
    }
}
