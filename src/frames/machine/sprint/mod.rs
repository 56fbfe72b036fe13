//! Many steps at once.
//!
//! Most records are popped soon after they are pushed, with nothing ever pointing to them. A sprint
//! keeps such records, and their temporaries, on a light stack of its own that counts no holders.
//! It stops before anything that could release something or fail. Then it pushes what is left on its
//! stack in the ordinary way, which leaves the very state that single steps reach.

mod cells;
mod light_stack;
mod run;
mod word;

use light_stack::{LightStack, Outer};
use run::Stretch;
use word::Kind;
pub use word::Word;

use super::{Machine, Slot, Value};
use crate::frames::quick::Quick;
use crate::timeline::{Sample, Series};

#[derive(Default)]
pub struct Track(Option<Box<LightStack>>);

impl std::fmt::Debug for Track {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("Track")
    }
}

impl Machine {
    /// Takes what steps it can up to `until`, and tells whether there were any. The caller must note
    /// the space of the last, and then take a single step: a sprint does not keep `registers.last`.
    #[inline]
    pub fn sprint(&mut self, until: u64, series: &mut Series) -> bool {
        let needs_no_operand = matches!(
            self.code.quick.get(self.registers.next as usize),
            Some(
                Quick::Load(_)
                    | Quick::LoadAndAdd(..)
                    | Quick::LoadAndBranch(..)
                    | Quick::Locate(_)
                    | Quick::Enter { given: 0, .. }
            )
        );
        // Dropping a pointer can start a search for cycles.
        let cannot_start_a_cycle_search =
            || self.registers.leftover_arguments.is_none() && !self.store.may_have_cycles();
        if !(needs_no_operand && cannot_start_a_cycle_search()) {
            return false;
        }
        let outer = Outer::of(&self.store, self.current());
        let mut light_stack = self.track.0.take().unwrap_or_else(|| LightStack::new(outer));
        light_stack.start(outer, self.registers.next);
        let has_moved = self.run_on(&mut light_stack, until, series);
        if has_moved {
            self.leave_track(&light_stack);
        }
        self.track.0 = Some(light_stack);
        has_moved
    }

    /// Runs in one leg for each stretch of the series, staying on the light stack in between.
    fn run_on(&mut self, light_stack: &mut LightStack, until: u64, series: &mut Series) -> bool {
        let start = Sample::of(self);
        loop {
            let before = self.registers.steps;
            let goal = until.min(series.end_of_stretch(before + 1));
            self.registers.steps +=
                run::run(&self.code, &mut self.store, light_stack, goal - before);
            if light_stack.run.peak.step > 0 {
                let mut peak = Sample { step: before + light_stack.run.peak.step, ..start };
                peak.space.0[0] += light_stack.run.peak.words;
                series.note(peak);
                let highest = &mut self.registers.statistics.peak_words;
                *highest = peak.space.total().max(*highest);
            }
            if self.registers.steps < goal || goal == until {
                return self.registers.steps > start.step;
            }
        }
    }

    fn leave_track(&mut self, light_stack: &LightStack) {
        let (run, calls, frames, records_made) =
            (&light_stack.run, self.stack.calls(), self.stack.frames(), self.store.records_made);
        self.store_light_stack(light_stack, run, records_made);
        self.store.records_made = records_made + run.records;
        self.registers.next = run.next;
        let statistics = &mut self.registers.statistics;
        statistics.calls += run.calls;
        statistics.links_followed += run.links;
        statistics.peak_calls = statistics.peak_calls.max(calls + run.most_calls as u64);
        statistics.peak_frames = statistics.peak_frames.max(frames + run.most_frames as u64);
        self.settle();
    }

    /// Moves what is on the light stack to the real one.
    fn store_light_stack(&mut self, light_stack: &LightStack, run: &Stretch, first_number: u64) {
        let (frames, mut done) = (&light_stack.frames[1..=run.top], 0);
        let below = self.stack.records().len();
        let value = |machine: &Self, position: usize| {
            let word = light_stack.get(position);
            match word.kind {
                Kind::Int | Kind::Bool | Kind::Unit => word.as_plain().unwrap_or(Value::Unit),
                Kind::Stored => *machine.store.cell(word.bits as usize),
                Kind::StoredPlace => Value::Reference(word.slot()),
                Kind::LightPlace => {
                    let owner = frames.partition_point(|frame| frame.end() <= word.bits as usize);
                    let record = machine.stack.records()[below + owner];
                    Value::Reference(Slot { record, index: word.bits as u32 - frames[owner].base })
                }
            }
        };
        let push = |machine: &mut Self, positions: std::ops::Range<usize>| {
            positions.for_each(|position| machine.push_held(value(machine, position)));
        };
        for frame in frames {
            let (base, is_call) = (frame.base as usize, self.code.is_function(frame.layout.shape));
            push(self, done..base - usize::from(is_call));
            let outer =
                if is_call { self.environment_for(value(self, base - 1)) } else { self.here() };
            let keep = self.stack.temporaries.len();
            done = frame.end();
            push(self, base..done);
            (self.registers.next, self.store.records_made) =
                (frame.return_point + 1, first_number + frame.number);
            self.push_record(frame.layout.shape, outer, keep, frame.layout.declared, 0);
        }
        push(self, done..run.height);
    }
}
