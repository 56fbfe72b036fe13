//! The results of recent working-class calls, so that a fast run can leap over a repeated one, and
//! the sizes of recent values.
//!
//! A call on ranks that makes no cell, prints nothing and sends no token leaves nothing behind but
//! its result, its count of steps and its peak of working memory. So this is no part of the machine's
//! state, and no step, picture or figure depends on it.

use super::space::{MOST_BITS, WORKING_PART};
use super::{Step, Value};
use crate::intml::code::{Address, Instruction, Operand, RoutineId};
use crate::intml::types::Ty;
use crate::timeline::{Sample, Series};

const MOST_ARGUMENTS: usize = 4;
const PLACES: usize = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Question {
    routine: RoutineId,
    arguments: [Value; MOST_ARGUMENTS],
}

#[derive(Clone, Copy, Debug)]
struct Answer {
    result: Value,
    /// The steps before its return, and the address of that.
    steps: u64,
    returns_at: Address,
    /// Counted from the working memory and the step at which the call was entered.
    peak: Peak,
}

/// The most working memory, and the first step that has it.
#[derive(Clone, Copy, Debug)]
struct Peak {
    bits: u64,
    step: u64,
}

/// A call that is running and may be worth keeping.
#[derive(Debug)]
struct Open {
    question: Question,
    depth: usize,
    steps: u64,
    effects: [u64; 3],
    peak: Peak,
}

#[derive(Debug, Default)]
pub struct Recall {
    known: Vec<Option<(Question, Answer)>>,
    open: Vec<Open>,
    /// The bits of ranks in types whose values differ in size.
    sizes: Vec<Option<(Ty, Value, u64)>>,
}

#[inline]
fn place(kind: u32, values: &[Value]) -> usize {
    let mix = |hash: u64, value: &Value| (hash ^ value.0).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (values.iter().fold(u64::from(kind) << 40, mix) >> (64 - PLACES.ilog2())) as usize
}

impl Question {
    #[inline]
    fn place(&self) -> usize {
        place(self.routine.0, &self.arguments)
    }
}

impl Recall {
    /// Once the machine may have been moved, or its cells have, the open calls cannot be judged.
    pub fn forget_open_calls(&mut self) {
        self.open.clear();
    }

    /// The calls around the innermost hear of it when that returns.
    #[inline(always)]
    pub fn note_working(&mut self, bits: u64, step: u64) {
        if let Some(call) = self.open.last_mut().filter(|call| bits > call.peak.bits) {
            call.peak = Peak { bits, step };
        }
    }
}

impl Step<'_> {
    #[inline(always)]
    pub(super) fn bits(&mut self, ty: Ty, value: Value) -> u64 {
        let (types, (fewest, most)) = (&self.executable.types, self.executable.types[ty].bits);
        if fewest == most || value.as_rank().is_none() {
            return self.heap.bits(types, ty, value);
        }
        let place = place(ty.number(), &[value]);
        match self.recall.sizes.get(place) {
            Some(&Some((known_ty, known, bits))) if (known_ty, known) == (ty, value) => bits,
            _ => {
                self.recall.sizes.resize(PLACES, None);
                self.recall.sizes[place].insert((ty, value, self.heap.bits(types, ty, value))).2
            }
        }
    }

    /// These only grow between two collections.
    #[inline]
    fn effects(&self) -> [u64; 3] {
        [self.heap.len() as u64, self.memory.hops, self.memory.printed.len() as u64]
    }

    /// In a routine that has just been entered with so many arguments: goes to its return, if that
    /// is known and can be taken by `until`. The caller must take it, since the slots are not filled.
    #[inline]
    pub(super) fn leap(&mut self, arguments: usize, until: u64, series: &mut Series) -> bool {
        let (memory, mut question) = (
            &mut *self.memory,
            Question { routine: RoutineId(0), arguments: [Value::UNIT; MOST_ARGUMENTS] },
        );
        let [.., frame] = *memory.frames else { return false };
        let given = &memory.slots.slice(frame.base as usize..frame.base as usize + arguments);
        if arguments > MOST_ARGUMENTS || given.iter().any(|value| value.as_rank().is_none()) {
            return false;
        }
        question.routine = frame.routine;
        question.arguments.iter_mut().zip(*given).for_each(|(place, &value)| *place = value);
        let (entered, below) = (memory.steps, frame.bits_below);
        // Where the space varies, only its peak is known, which will do for one stretch of the series.
        let can_leap = |answer: &Answer| {
            let last = entered + answer.steps;
            let is_one_sample = || last <= series.end_of_stretch(entered + 1);
            last < until
                && (answer.peak.bits == 0 || is_one_sample())
                && below + answer.peak.bits < MOST_BITS
        };
        match self.recall.known.get(question.place()) {
            Some(&Some((asked, answer))) if asked == question && can_leap(&answer) => {
                if let Instruction::Return(Operand::Slot(slot)) =
                    self.executable.code.instructions[answer.returns_at as usize]
                {
                    memory.write(slot, answer.result);
                }
                (memory.steps, memory.next) = (entered + answer.steps, answer.returns_at);
                if answer.steps > 0 {
                    let (step, mut space) = (entered + answer.peak.step.max(1), memory.space());
                    space.0[WORKING_PART] += answer.peak.bits;
                    series.note_until(Sample { step, space }, memory.steps);
                    self.note_working(space.0[WORKING_PART], step);
                }
                true
            }
            _ => {
                let (depth, peak) = (memory.frames.len(), Peak { bits: below, step: entered });
                let effects = self.effects();
                self.recall.open.push(Open { question, depth, steps: entered, effects, peak });
                false
            }
        }
    }

    /// In the step that returns from the current frame.
    #[inline]
    pub(super) fn note_return(&mut self, result: Value, returns_at: Address) {
        let Some(call) = self.recall.open.pop_if(|call| call.depth == self.memory.frames.len())
        else {
            return;
        };
        self.recall.note_working(call.peak.bits, call.peak.step);
        if call.effects == self.effects()
            && result.as_rank().is_some()
            && call.peak.bits < MOST_BITS
        {
            // A return is in no iteration, so working memory is as it was on entering.
            let bits = call.peak.bits - self.memory.working_bits;
            let peak = Peak { bits, step: call.peak.step - call.steps };
            let steps = self.memory.steps - 1 - call.steps;
            self.recall.known.resize(PLACES, None);
            self.recall.known[call.question.place()] =
                Some((call.question, Answer { result, steps, returns_at, peak }));
        }
    }
}
