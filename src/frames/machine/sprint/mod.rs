//! Many steps at once.
//!
//! Most records are popped soon after they are pushed, with nothing ever pointing to them. A sprint
//! keeps such records, and their temporaries, on a light stack of its own that counts no holders.
//! It stops before anything that could release something or fail. Then it pushes what is left on its
//! stack in the ordinary way, which leaves the very state that single steps reach.

mod run;
mod word;

use run::Run;
use word::Kind;
pub use word::Word;

use super::{Machine, RecordId, Slot, Value};
use crate::frames::code::{Address, ShapeId};
use crate::frames::quick::Quick;
use crate::timeline::Sample;

const MOST_VALUES: usize = 1024;
/// A frame takes at least four words, and a sprint stops short of `MOST_VALUES` words.
const MOST_FRAMES: usize = MOST_VALUES / 4;

/// A record on the light stack. Its cells are the values from `base` up to `end`, and before those
/// of a call lies its callee.
#[derive(Clone, Copy, Debug)]
struct Frame {
    number: u64,
    shape: ShapeId,
    return_point: Address,
    base: u32,
    end: u32,
    declared: u32,
    /// How many light frames its static chain starts with, and the stored record after those.
    light: u32,
    outer: RecordId,
    /// The light frames of calls, up to this one.
    calls: u32,
}

#[derive(Default)]
pub struct Track(Option<Box<Lanes>>);

/// The first frame stands for the stored record in which the sprint began. Kinds and bits are kept
/// apart, since a processor is slow to read as one what it wrote in two parts.
struct Lanes {
    kinds: [Kind; MOST_VALUES],
    bits: [i64; MOST_VALUES],
    frames: [Frame; MOST_FRAMES],
    /// The counts that need no register. While it runs, `steps` is its budget.
    run: Run,
}

impl Lanes {
    // The remainders change no position. They spare the checks of bounds.
    #[inline(always)]
    fn get(&self, position: usize) -> Word {
        Word { kind: self.kinds[position % MOST_VALUES], bits: self.bits[position % MOST_VALUES] }
    }

    /// The two values under this height.
    #[inline(always)]
    fn pair(&self, height: usize) -> [Word; 2] {
        [self.get(height - 2), self.get(height - 1)]
    }

    #[inline(always)]
    fn set(&mut self, position: usize, word: Word) {
        (self.kinds[position % MOST_VALUES], self.bits[position % MOST_VALUES]) =
            (word.kind, word.bits);
    }

    #[inline(always)]
    fn frame(&mut self, position: usize) -> &mut Frame {
        &mut self.frames[position % MOST_FRAMES]
    }
}

impl std::fmt::Debug for Track {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("Track")
    }
}

impl Machine {
    /// Takes what steps it can up to `until`, and gives the highest. `None` if it can take none.
    #[inline]
    pub(super) fn sprint(&mut self, until: u64) -> Option<Sample> {
        let needs_no_operand = matches!(
            self.code.quick.get(self.registers.next as usize)?,
            Quick::Load(_)
                | Quick::LoadAndAdd(..)
                | Quick::LoadAndBranch(..)
                | Quick::Locate(_)
                | Quick::Enter { given: 0, .. }
        );
        // Dropping a pointer can start a search for cycles.
        let is_calm = self.registers.leftover_arguments.is_none() && !self.store.may_have_cycles();
        (needs_no_operand && is_calm).then(|| self.run_on_track(until))?
    }

    fn run_on_track(&mut self, until: u64) -> Option<Sample> {
        let (outer, shape) = (self.current(), ShapeId::TOP_LEVEL);
        let first = Frame {
            number: 0,
            shape,
            return_point: 0,
            base: 0,
            end: 0,
            declared: 0,
            light: 0,
            outer,
            calls: 0,
        };
        let fresh = || {
            Box::new(Lanes {
                kinds: [Kind::Unit; MOST_VALUES],
                bits: [0; MOST_VALUES],
                frames: [first; MOST_FRAMES],
                run: Run::default(),
            })
        };
        let (mut lanes, start) = (self.track.0.take().unwrap_or_else(fresh), Sample::of(self));
        lanes.frames[0] = first;
        let run = run::run(
            &self.code,
            &mut self.store,
            &mut lanes,
            self.registers.next,
            until - start.step,
        );
        let highest = (run.steps > 0).then(|| {
            let (calls, frames, records_made) =
                (self.stack.calls(), self.stack.frames(), self.store.records_made);
            self.store_lanes(&lanes, &run, records_made);
            self.store.records_made = records_made + run.records;
            let (registers, mut peak) = (&mut self.registers, start);
            (registers.next, registers.last, registers.steps) =
                (run.next, Some(run.last), start.step + run.steps);
            (peak.step, peak.space.0[0]) =
                (start.step + run.peak.step, start.space.0[0] + run.peak.words);
            let statistics = &mut registers.statistics;
            statistics.calls += run.calls;
            statistics.links_followed += run.links;
            statistics.peak_calls = statistics.peak_calls.max(calls + u64::from(run.most_calls));
            statistics.peak_frames = statistics.peak_frames.max(frames + run.most_frames as u64);
            statistics.peak_words = statistics.peak_words.max(peak.space.total());
            self.settle();
            if run.peak.step == 0 { Sample::of(self) } else { peak.or_higher(Sample::of(self)) }
        });
        self.track.0 = Some(lanes);
        highest
    }

    /// Moves what is on the light stack to the real one.
    fn store_lanes(&mut self, lanes: &Lanes, run: &Run, first_number: u64) {
        let (frames, mut done) = (&lanes.frames[1..=run.top], 0);
        let below = self.stack.records().len();
        let value = |machine: &Self, position: usize| {
            let word = lanes.get(position);
            match word.kind {
                Kind::Int | Kind::Bool | Kind::Unit => word.as_plain().unwrap_or(Value::Unit),
                Kind::Stored => *machine.store.cell(word.bits as usize),
                Kind::StoredPlace => Value::Reference(word.slot()),
                Kind::LightPlace => {
                    let owner = frames.partition_point(|frame| frame.end <= word.bits as u32);
                    let record = machine.stack.records()[below + owner];
                    Value::Reference(Slot { record, index: word.bits as u32 - frames[owner].base })
                }
            }
        };
        let push = |machine: &mut Self, positions: std::ops::Range<usize>| {
            positions.for_each(|position| machine.push_held(value(machine, position)));
        };
        for frame in frames {
            let (base, is_call) = (frame.base as usize, self.code.is_function(frame.shape));
            push(self, done..base - usize::from(is_call));
            let outer =
                if is_call { self.environment_for(value(self, base - 1)) } else { self.here() };
            let keep = self.stack.temporaries.len();
            done = frame.end as usize;
            push(self, base..done);
            (self.registers.next, self.store.records_made) =
                (frame.return_point + 1, first_number + frame.number);
            self.push_record(frame.shape, outer, keep, frame.declared, 0);
        }
        push(self, done..run.height);
    }
}
