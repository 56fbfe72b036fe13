//! Many steps at once, by the same methods that a single step uses.
//!
//! The loop saves only on overhead. It picks out a whole sequence of instructions with one jump,
//! tries each one's commonest case in line, and looks at the space only where there is news.
//! Whatever else comes up is taken as a single step would take it.

use std::sync::Arc;

use super::{Machine, Value};
use crate::frames::code::sequence::{Sequence, with_sequences};
use crate::frames::code::{Address, Call, Code, Op};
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
        let mut goal = self.plan(&run);
        // The step before this one has been seen to.
        self.take_step(&code);
        loop {
            self.run_sequences(&code, goal);
            if self.run_unseen(&code) {
                continue;
            }
            if self.is_due(goal) || run.stops_at_memo {
                self.end_step();
                let sample = Sample::of(self);
                run.series.note(sample);
                let has_grown =
                    sample.space.total() > run.most_words || self.output.length() > run.most_output;
                if sample.step >= run.until
                    || self.halted()
                    || has_grown
                    || (run.stops_at_memo && self.is_at_memo())
                {
                    return;
                }
                goal = self.plan(&run);
            }
            #[cfg(test)]
            (self.detours += 1);
            self.take_step(&code);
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
        let goal = run.until.min(run.series.end_of_stretch(next));
        self.store.next_search().map_or(goal, |due| goal.min(due))
    }

    #[inline(always)]
    fn is_due(&self, goal: u64) -> bool {
        self.registers.steps >= goal || self.stack().height() as i64 >= self.store.room.0
    }

    /// Returns before the first instruction that needs more than this loop does.
    #[inline(never)]
    fn run_sequences(&mut self, code: &Code, goal: u64) {
        let ops = &code.ops[..];
        let sequences = &code.sequences[..ops.len()];

        macro_rules! unseen {
            ($address:ident, $op:pat => $perform:expr) => {
                let Some(&$op) = ops.get($address) else { return };
                self.registers.next = $address as Address + 1;
                $perform;
            };
        }
        macro_rules! step {
            ($address:ident, $op:pat => $perform:expr) => {
                let Some(&$op) = ops.get($address) else { return };
                if self.is_due(goal) {
                    return;
                }
                self.begin_step($address as Address);
                $perform;
            };
        }
        // For a method that changes nothing unless the case is its own.
        macro_rules! attempt {
            ($address:ident, $op:pat => $perform:expr) => {
                let Some(&$op) = ops.get($address) else { return };
                if self.is_due(goal) {
                    return;
                }
                self.registers.next = $address as Address + 1;
                if $perform.is_none() {
                    self.registers.next = $address as Address;
                    return;
                }
                self.registers.steps += 1;
                self.registers.last = $address as Address;
            };
        }
        macro_rules! push {
            ($address:ident, $op:pat => $value:expr) => {
                let Some(&$op) = ops.get($address) else { return };
                let Some(()) = self.store.stack.push_within_room($value) else { return };
                self.registers.next = $address as Address + 1;
            };
        }
        macro_rules! perform {
            ($at:ident, PushInt) => { push!($at, Op::PushInt(number) => Value::Int(number)) };
            ($at:ident, Push) => { push!($at, Op::Push(constant) => constant.into()) };
            ($at:ident, Jump) => { unseen!($at, Op::Jump(target) => self.registers.next = target) };
            ($at:ident, Drop) => { unseen!($at, Op::Drop => self.discard()) };
            ($at:ident, Argument) => { unseen!($at, Op::Argument { place, thunk } => self.delay(code, place, thunk)) };
            ($at:ident, Pass) => {
                if let Some(&Op::Pass { thunk, .. }) = ops.get($at) && self.is_in_thunk(thunk) {
                    step!($at, Op::Pass { .. } => self.leave_thunk(code));
                } else {
                    unseen!($at, Op::Pass { place, .. } => self.pass(code, place));
                }
            };
            ($at:ident, Load) => { attempt!($at, Op::Load(ref variable) => self.load_plainly(variable)) };
            ($at:ident, Locate) => { attempt!($at, Op::Locate(ref variable) => self.locate_plainly(variable)) };
            ($at:ident, Element) => { attempt!($at, Op::Element { as_place } => self.element_in_bounds(as_place)) };
            ($at:ident, Assign) => { attempt!($at, Op::Assign { update, may_be_fixed: false } => self.assign_word(update)) };
            ($at:ident, Declare) => { step!($at, Op::Declare => self.declare_last(code)) };
            ($at:ident, Primitive) => { attempt!($at, Op::Primitive(primitive, _) => self.use_collection(primitive)) };
            ($at:ident, Binary) => { attempt!($at, Op::Binary(operator) => self.combine_words(operator)) };
            ($at:ident, Branch) => { attempt!($at, Op::Branch { otherwise } => self.branch(otherwise)) };
            ($at:ident, Shortcut) => { attempt!($at, Op::Shortcut { operator, end } => self.shortcut(operator, end)) };
            ($at:ident, Close) => { step!($at, Op::Close(function) => self.close(code, function)) };
            ($at:ident, Enter) => { step!($at, Op::Enter(shape) => self.enter(code, shape)) };
            ($at:ident, Leave) => { step!($at, Op::Leave => self.leave(code)) };
            ($at:ident, Call) => { attempt!($at, Op::Call(call) => self.call_plainly(code, call)) };
            ($at:ident, Return) => { step!($at, Op::Return => self.return_from_call(code)) };
        }
        macro_rules! dispatch {
            ($($name:ident: $($op:ident)+;)*) => {
                loop {
                    let mut address = self.registers.next as usize;
                    match sequences[address] {
                        $(Sequence::$name => {
                            $(
                                perform!(address, $op);
                                address += 1;
                            )+
                            _ = address;
                        })*
                        Sequence::Other => return,
                    }
                }
            };
        }
        with_sequences!(dispatch);
    }
}
