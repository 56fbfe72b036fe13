//! Many working-class steps at once, for as long as they stay in one frame and one iteration, and
//! make no cell.

use super::{Last, Step, Value};
use crate::intml::code::Slot;
use crate::intml::quick::{Input, Quick};

impl Step<'_> {
    /// Takes what steps it can up to `until`, and tells whether there were any.
    #[inline]
    pub(super) fn sprint(&mut self, until: u64) -> bool {
        let (quick, memory) = (&self.executable.quick[..], &mut *self.memory);
        if let Quick::Slow = quick[memory.next as usize] {
            return false;
        }
        let slots = memory.slots.tail_mut(memory.base as usize);
        let (mut next, mut last, mut steps) = (memory.next, 0, memory.steps);
        let read = |slots: &[Value], input: &Input| {
            (slots[input.slot as usize].0 & input.mask) | input.constant
        };
        let write = |slots: &mut [Value], to: Slot, word: u64| slots[to as usize] = Value(word);
        // Two steps must be left, since some instructions take two.
        while steps + 1 < until {
            (last, next) = match &quick[next as usize] {
                Quick::Slow | Quick::Boundary { .. } => break,
                Quick::Offset { to, from, by, next: after } => {
                    write(slots, *to, read(slots, from) + by);
                    (next, *after)
                }
                Quick::Succ { to, from, greatest, next: after } => {
                    write(slots, *to, (read(slots, from) + 1).min(*greatest));
                    (next, *after)
                }
                Quick::Pair { to, parts: [left, right], right_ranks, next: after } => {
                    write(slots, *to, read(slots, left) * right_ranks + read(slots, right));
                    (next, *after)
                }
                Quick::Split { to, from, right_ranks, next: after } => {
                    let pair = read(slots, from);
                    write(slots, to + 1, pair % right_ranks);
                    write(slots, *to, pair / right_ranks);
                    (next, *after)
                }
                Quick::Equal { to, parts: [left, right], next: after } => {
                    write(slots, *to, (read(slots, left) != read(slots, right)).into());
                    (next, *after)
                }
                Quick::Fork { from, fork } => {
                    let sum = read(slots, from);
                    let (content, (to, after)) = match sum.checked_sub(fork.boundary) {
                        Some(beyond) => (beyond, fork.sides[1]),
                        None => {
                            std::hint::cold_path();
                            (sum, fork.sides[0])
                        }
                    };
                    write(slots, to, content);
                    (next, after)
                }
                Quick::EqualAndFork { to, parts: [left, right], second, sides } => {
                    // A branch lets the processor run ahead, where a selection would make it wait.
                    let (truth, (content, after)) = if read(slots, left) == read(slots, right) {
                        std::hint::cold_path();
                        (0, sides[0])
                    } else {
                        (1, sides[1])
                    };
                    write(slots, *to, truth);
                    write(slots, content, 0);
                    steps += 1;
                    (*second, after)
                }
                Quick::InjectAndFork { to, from, by, second, side: (content, after) } => {
                    let injected = read(slots, from);
                    write(slots, *to, injected + by);
                    write(slots, *content, injected);
                    steps += 1;
                    (*second, *after)
                }
            };
            steps += 1;
        }
        if let Quick::Boundary { next: beyond } = quick[next as usize] {
            next = beyond;
        }
        let has_moved = steps > memory.steps;
        if has_moved {
            (memory.next, memory.last, memory.steps) = (next, Last::Instruction(last), steps);
        }
        has_moved
    }
}
