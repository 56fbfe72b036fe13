//! Releasing cycles that nothing else can reach.
//!
//! Every cycle passes through something rewired. The search takes all that those reach off the
//! stack, and subtracts the pointers among them from their holders. What has holders left is in
//! use, and so is all that it reaches.

use super::{RecordId, Store};
use crate::frames::machine::{Location, Object, Value};
use crate::timeline::checkpointed;

/// A search that reads more pointers than this is paid for by a rest, so a run stays linear.
const FREE_WORK: usize = 96;
const STEPS_OF_REST_PER_POINTER: u64 = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Watch {
    /// There is no suspect.
    #[default]
    Idle,
    /// The last search was short and found no cycle at all. None can be lost until a pointer is
    /// written, or until a record is retained that the suspects point to.
    Cleared {
        reaches_stack: bool,
    },
    /// For something off the stack to lose a holder.
    Waiting,
    Due,
}

/// For each record and block that a search has met, 1 more than the pointers to it that it has read.
#[derive(Debug, Default)]
struct Marks {
    records: Vec<u32>,
    blocks: Vec<u32>,
    met: Vec<Object>,
    pending: Vec<Object>,
}

checkpointed! {
    #[derive(Debug, Default, PartialEq)]
    pub struct Cycles saved as SavedCycles {
        paged {
            /// What is rewired and off the stack, with its number. Some may be gone since.
            suspects: (Object, u64),
        }
        plain {
            watch: Watch,
            /// The step before which there is no new search.
            rests_until: u64,
        }
        scratch {
            marks: Marks,
        }
    }
}

impl Marks {
    fn of(&mut self, object: Object) -> &mut u32 {
        match object {
            Object::Record(id) => &mut self.records[id.index()],
            Object::Block(id) => &mut self.blocks[id.index()],
        }
    }

    fn meet(&mut self, object: Object) -> &mut u32 {
        if *self.of(object) == 0 {
            *self.of(object) = 1;
            self.met.push(object);
        }
        self.of(object)
    }
}

impl Store {
    fn number_of(&self, object: Object) -> u64 {
        match object {
            Object::Record(id) => self[id].number,
            Object::Block(id) => self[id].number.into(),
        }
    }

    fn is_still(&self, &(object, number): &(Object, u64)) -> bool {
        self.is_live(object) && self.number_of(object) == number
    }

    fn call_for_a_search(&mut self) {
        self.cycles.watch = Watch::Due;
        self.ask_for_attention();
    }

    fn suspect(&mut self, object: Object) {
        self.cycles.suspects.push((object, self.number_of(object)));
        if self.cycles.watch != Watch::Due {
            self.call_for_a_search();
        }
    }

    /// Whether a search is due as soon as anything off the stack loses a holder.
    #[inline(always)]
    pub fn is_waiting_for_a_loss(&self) -> bool {
        matches!(self.cycles.watch, Watch::Waiting)
    }

    #[inline(always)]
    pub(super) fn note_loss(&mut self) {
        if self.is_waiting_for_a_loss() {
            self.call_for_a_search();
        }
    }

    /// For a pointer that was written into something which exists already.
    pub(super) fn note_rewiring(&mut self, object: Object) {
        let is_rewired = match object {
            Object::Record(id) => &mut self.records[id.index()].is_rewired,
            Object::Block(id) => &mut self.heap.blocks[id.index()].is_rewired,
        };
        match (std::mem::replace(is_rewired, true), self.is_on_stack(object)) {
            (false, false) => self.suspect(object),
            (true, false) if matches!(self.cycles.watch, Watch::Cleared { .. }) => {
                self.cycles.watch = Watch::Waiting
            }
            _ => {}
        }
    }

    pub(super) fn note_retention(&mut self, id: RecordId) {
        if self[id].is_rewired {
            self.suspect(id.into());
        } else if self.cycles.watch == (Watch::Cleared { reaches_stack: true }) {
            self.call_for_a_search();
        }
    }

    /// The step at which a search is due, if one is.
    #[inline(always)]
    pub fn next_search(&self) -> Option<u64> {
        matches!(self.cycles.watch, Watch::Due).then_some(self.cycles.rests_until)
    }

    #[inline(always)]
    pub fn release_cycles(&mut self, step: u64) {
        if self.next_search().is_some_and(|due| due <= step) {
            self.search(step);
        }
    }

    /// Shows `visit` what `from` points to and could share a cycle with. Gives the work that took.
    fn each_pointer(&self, from: Object, mut visit: impl FnMut(Object)) -> usize {
        let cells = self.cells(from);
        let targets =
            cells.iter().filter_map(|value| value.target().filter(|_| !self.is_inert(*value)));
        let outer = from.record().and_then(|id| self[id].outer_record()).map(Object::Record);
        targets.chain(outer).filter(|&to| to != from).for_each(&mut visit);
        cells.len() + usize::from(from.block().is_none_or(|id| self[id].tag.is_mutable()))
    }

    #[inline(never)]
    fn search(&mut self, step: u64) {
        self.forget_released_suspects();
        let mut marks = std::mem::take(&mut self.cycles.marks.0);
        marks.records.resize(self.records.len().max(marks.records.len()), 0);
        marks.blocks.resize(self.heap.blocks.len().max(marks.blocks.len()), 0);
        self.cycles.suspects.iter().for_each(|&(suspect, _)| _ = marks.meet(suspect));
        let (mut done, mut work, mut reaches_stack) = (0, 0, false);
        while let Some(&from) = marks.met.get(done) {
            work += self.each_pointer(from, |to| match self.is_on_stack(to) {
                true => reaches_stack = true,
                false => *marks.meet(to) += 1,
            });
            done += 1;
        }
        let is_clear = work <= FREE_WORK && self.has_no_cycle(&mut marks);
        self.unmark_what_is_in_use(&mut marks);
        for position in 0..self.cycles.suspects.len() {
            let suspect = self.cycles.suspects[position];
            if *marks.of(suspect.0) > 0 && self.is_still(&suspect) {
                self.empty(suspect.0);
            }
        }
        while let Some(object) = marks.met.pop() {
            *marks.of(object) = 0;
        }
        self.cycles.marks.0 = marks;
        self.cycles.watch = match () {
            () if self.cycles.suspects.is_empty() => Watch::Idle,
            () if is_clear => Watch::Cleared { reaches_stack },
            () => Watch::Waiting,
        };
        if work > FREE_WORK {
            self.cycles.rests_until = step + work as u64 * STEPS_OF_REST_PER_POINTER;
        }
    }

    pub(super) fn end_rest(&mut self) {
        self.forget_released_suspects();
        self.cycles.rests_until = 0;
    }

    fn forget_released_suspects(&mut self) {
        let mut kept = 0;
        for position in 0..self.cycles.suspects.len() {
            let suspect = self.cycles.suspects[position];
            if self.is_still(&suspect) {
                if kept < position {
                    self.cycles.suspects[kept] = suspect;
                }
                kept += 1;
            }
        }
        self.cycles.suspects.truncate(kept);
    }

    /// Kahn's method: what has no cycle can be taken apart from its sources on. The marks are put back.
    fn has_no_cycle(&self, marks: &mut Marks) -> bool {
        for position in 0..marks.met.len() {
            let object = marks.met[position];
            if *marks.of(object) == 1 {
                marks.pending.push(object);
            }
        }
        let mut taken = 0;
        while let Some(&source) = marks.pending.get(taken) {
            self.each_pointer(source, |to| {
                if !self.is_on_stack(to) {
                    *marks.of(to) -= 1;
                    if *marks.of(to) == 1 {
                        marks.pending.push(to);
                    }
                }
            });
            taken += 1;
        }
        while let Some(source) = marks.pending.pop() {
            self.each_pointer(source, |to| *marks.of(to) += u32::from(!self.is_on_stack(to)));
        }
        taken == marks.met.len()
    }

    fn unmark_what_is_in_use(&self, marks: &mut Marks) {
        for position in 0..marks.met.len() {
            let object = marks.met[position];
            let holders = match object {
                Object::Record(id) => self[id].holders,
                Object::Block(id) => self.heap.holders.of(id),
            };
            if (1..=holders).contains(marks.of(object)) {
                marks.pending.push(object);
            }
            while let Some(used) = marks.pending.pop() {
                if std::mem::take(marks.of(used)) > 0 {
                    self.each_pointer(used, |to| marks.pending.push(to));
                }
            }
        }
    }

    /// Breaks the cycles through something, after which counting releases them.
    fn empty(&mut self, object: Object) {
        self.hold_on_to(object);
        (0..self.cells(object).len() as u32)
            .for_each(|index| self.write(Location { object, index }, Value::Unit));
        self.let_go_of(object);
    }
}
