//! Many steps at once. Superinstructions take what they can, and single steps the rest. The space
//! is looked at only where there may be news.

use std::sync::Arc;

use super::Machine;
use super::superinstructions::Table;
use crate::frames::code::{Call, Op};
use crate::timeline::{Machine as _, Sample, Series};

/// A run ends early once it has added so many words, or bytes of output.
const MOST_GROWTH: u64 = 1 << 13;

struct Run<'a> {
    series: &'a mut Series,
    until: u64,
    most_words: u64,
    most_output: usize,
    stops_at_memo: bool,
}

impl Machine {
    /// As [`Self::advance`], but it stops before each call that may use the memo table, and before
    /// each pop of such a call. So it may take no step at all.
    pub fn advance_to_memo(&mut self, until: u64, series: &mut Series) {
        if !self.is_at_memo() {
            self.run(until, series, true);
        }
    }

    fn is_at_memo(&self) -> bool {
        let is_memoised = |call: Call| {
            let (callee, _) =
                self.store.unwrap_partial(self.stack().operands(call.arguments as usize + 1)[0]);
            callee.function().is_some_and(|function| self.code.is_memoised(function))
        };
        let op = self.next_op();
        matches!(op, Op::Call(call) if is_memoised(call))
            || (matches!(op, Op::Return | Op::Unwind) && self.is_in_memoised_call())
    }

    pub(super) fn run(&mut self, until: u64, series: &mut Series, stops_at_memo: bool) {
        let code = Arc::clone(&self.code);
        let run = Run {
            series,
            until,
            most_words: self.space().total() + MOST_GROWTH,
            most_output: self.output.length() + MOST_GROWTH as usize,
            stops_at_memo,
        };
        let table = Arc::clone(
            self.superinstructions.get_or_init(|| Table::new(Arc::clone(&code), self.rules).into()),
        );
        let (mut goal, mut must_end) = (self.plan(&run), self.steps() + 1 >= until);
        // A run starts and ends with a single step, which notes its address as the last.
        loop {
            #[cfg(test)]
            (self.single_steps += 1);
            self.take_step(&code);
            if must_end {
                self.settle();
                return run.series.note(Sample::of(self));
            }
            loop {
                if self.registers.leftover_arguments.is_none() {
                    self.run_superinstructions(&table, goal);
                }
                if !self.run_unseen(&code) {
                    break;
                }
            }
            if self.steps() >= goal
                || self.stack().height() as i64 >= self.store.room.0
                || run.stops_at_memo
            {
                self.end_step();
                let sample = Sample::of(self);
                run.series.note(sample);
                if self.halted() || (run.stops_at_memo && self.is_at_memo()) {
                    return;
                }
                must_end = sample.step + 1 >= run.until
                    || sample.space.total() > run.most_words
                    || self.output.length() > run.most_output;
                goal = self.plan(&run);
            }
        }
    }

    /// Sets the space at which the run must look again, and gives the step at which it must anyway.
    #[inline(always)]
    fn plan(&mut self, run: &Run) -> u64 {
        let (next, words) = (self.steps() + 1, self.space().total());
        let ceiling = run
            .series
            .ceiling(next)
            .min(self.registers.statistics.peak_words.min(run.most_words) + 1);
        self.store.room.0 = ceiling as i64 - words as i64 + self.stack().height() as i64;
        let goal = (run.until - 1).min(run.series.end_of_stretch(next));
        self.store.next_search().map_or(goal, |due| goal.min(due))
    }
}
