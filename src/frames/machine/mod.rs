//! The machine of activation records.
//!
//! Its state is a stack of records, a store that also holds the popped records which something
//! still points to, and the address of the next instruction. A record has a cell for each name of
//! its block or function, a link to its caller, a link to the environment around it, a return
//! point, and a stretch of the shared stack of temporaries. Its result goes to the end of its
//! caller's stretch. Names are found at run time, by following links from the current record.

mod arguments;
mod calls;
mod copy;
mod equality;
mod fault;
mod look_up;
mod memo;
mod operators;
mod primitives;
mod shortcuts;
mod sprint;
mod stack;
mod step;
mod store;
mod table;
mod tail;
mod text;
mod value;
mod variables;
mod warnings;

use std::cell::RefCell;
use std::sync::Arc;

pub use fault::Fault;
pub use look_up::Found;
use memo::{Memo, SavedMemo};
use primitives::{Output, SavedOutput};
use shortcuts::Shortcuts;
use sprint::Track;
pub use sprint::Word;
use stack::{SavedStack, Stack};
pub use store::{
    HeapItem, Keeper, Place, RECORD_OVERHEAD_WORDS, Reach, Record, RecordId, SHELF_PLACES,
};
use store::{SavedStore, Store};
use table::{CentralTable, SavedTable};
pub use tail::{Phase, TailCall};
pub use value::{Link, Slot, Value};
use warnings::{PartialCall, SavedWarnings, Warnings};

use super::code::{Address, Code, Op, ShapeId};
use crate::timeline::{self, Ledger, Sample, Series, Space};

/// A stride ends early once it has added so many words, or bytes of output.
const MOST_GROWTH: u64 = 1 << 13;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Running,
    Done(Value),
    /// The faulty instruction has changed nothing, so its operands are still there to describe.
    Failed(Fault),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Function bodies entered.
    pub calls: u64,
    pub links_followed: u64,
    pub memo_hits: u64,
    pub peak_calls: u64,
    pub peak_frames: u64,
    pub peak_retained: u64,
    pub peak_words: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Registers {
    next: Address,
    last: Option<Address>,
    current: RecordId,
    /// Set when the next call goes on with the arguments that its first function left over.
    leftover_arguments: Option<u32>,
    tail_call: Option<TailCall>,
    partial_call: Option<PartialCall>,
    steps: u64,
    status: Status,
    statistics: Statistics,
}

#[derive(Debug)]
pub struct Machine {
    code: Arc<Code>,
    pub store: Store,
    pub stack: Stack,
    pub table: CentralTable,
    pub memo: Memo,
    pub output: Output,
    warnings: Warnings,
    registers: Registers,
    /// Room for sprints. It holds nothing between them.
    track: Track,
    shortcuts: RefCell<Shortcuts>,
}

pub struct Checkpoint {
    store: SavedStore,
    stack: SavedStack,
    table: SavedTable,
    memo: SavedMemo,
    output: SavedOutput,
    warnings: SavedWarnings,
    registers: Registers,
}

impl Machine {
    pub fn new(code: Arc<Code>) -> Self {
        let mut store = Store::default();
        let top_level = store.allocate(Record::new(ShapeId::TOP_LEVEL, None, Place::Stack(0)), &[]);
        let registers = Registers {
            next: 0,
            last: None,
            current: top_level,
            leftover_arguments: None,
            tail_call: None,
            partial_call: None,
            steps: 0,
            status: Status::Running,
            statistics: Statistics::default(),
        };
        let (stack, table) = (Stack::new(top_level, code.shapes.len()), CentralTable::new(&code));
        let mut machine = Self {
            code,
            store,
            stack,
            table,
            memo: Memo::default(),
            output: Output::default(),
            warnings: Warnings::default(),
            registers,
            track: Track::default(),
            shortcuts: RefCell::default(),
        };
        machine.settle();
        machine
    }

    pub fn code(&self) -> &Code {
        &self.code
    }

    pub fn status(&self) -> Status {
        self.registers.status
    }

    pub fn statistics(&self) -> Statistics {
        self.registers.statistics
    }

    pub fn current(&self) -> RecordId {
        self.registers.current
    }

    /// Takes a step, and shows the machine to `observer` before the unseen instructions that
    /// follow it, since those may discard what the step produced.
    pub fn step_observed<T>(&mut self, observer: impl FnOnce(&Self) -> T) -> T {
        self.take_step();
        let seen = observer(self);
        self.settle();
        seen
    }

    /// Abandons the program, and sets the machine to call a function and halt with its result.
    pub fn probe(&mut self, function: Value, arguments: &[Value]) {
        [function].iter().chain(arguments).for_each(|&value| self.push_held(value));
        self.registers.status = Status::Running;
        self.registers.next = self.code.probe();
        self.registers.leftover_arguments = Some(arguments.len() as u32);
    }

    /// Where the temporaries of the record at `depth` are, among all of them.
    pub fn temporaries_at(&self, depth: usize) -> std::ops::Range<usize> {
        let first = |depth: usize| {
            self.stack.records().get(depth).map(|&id| self.store[id].first_temporary as usize)
        };
        first(depth).unwrap_or(0)..first(depth + 1).unwrap_or(self.stack.temporaries().len())
    }

    pub fn tail_call(&self) -> Option<TailCall> {
        self.registers.tail_call
    }

    pub fn next_address(&self) -> Address {
        self.registers.next
    }

    /// The instruction of the last step.
    pub fn last_address(&self) -> Option<Address> {
        self.registers.last
    }

    #[inline]
    pub fn next_op(&self) -> Op {
        match self.registers.leftover_arguments {
            Some(arguments) => Op::Call { arguments, is_tail: false },
            None => self.code.ops[self.registers.next as usize],
        }
    }
}

/// Two machines for the same code are equal when no step or view can tell them apart.
impl PartialEq for Machine {
    fn eq(&self, other: &Self) -> bool {
        (self.registers, &self.store, &self.stack, &self.table)
            == (other.registers, &other.store, &other.stack, &other.table)
            && (&self.memo, &self.output, &self.warnings)
                == (&other.memo, &other.output, &other.warnings)
    }
}

impl timeline::Machine for Machine {
    type Checkpoint = Checkpoint;
    const STRIDE: u64 = 1 << 16;

    fn advance(&mut self, until: u64, series: &mut Series) {
        let (words, written) =
            (self.space().total() + MOST_GROWTH, self.output.length() + MOST_GROWTH as usize);
        loop {
            if self.steps() + 1 < until && self.sprint(until - 1, series) {
                series.note(Sample::of(self));
            }
            self.step();
            let sample = Sample::of(self);
            series.note(sample);
            if self.steps() >= until
                || self.halted()
                || sample.space.total() > words
                || self.output.length() > written
            {
                return;
            }
        }
    }

    #[inline]
    fn step(&mut self) {
        self.take_step();
        self.settle();
    }

    #[inline]
    fn steps(&self) -> u64 {
        self.registers.steps
    }

    #[inline]
    fn halted(&self) -> bool {
        !matches!(self.registers.status, Status::Running)
    }

    /// In words: the stack, the retained records, the memo table, and all other data.
    #[inline]
    fn space(&self) -> Space {
        Space([
            self.stack.words(),
            self.store.retained_words(),
            self.memo.words(),
            self.store.object_words(),
        ])
    }

    fn bytes(&self) -> u64 {
        self.store.paged_bytes()
            + self.stack.paged_bytes()
            + self.table.paged_bytes()
            + self.memo.paged_bytes()
            + self.output.paged_bytes()
            + self.warnings.paged_bytes()
    }

    fn written(&self) -> u64 {
        self.output.length() as u64
    }

    fn checkpoint(&mut self, ledger: &Ledger) -> Checkpoint {
        Checkpoint {
            store: self.store.snapshot(ledger),
            stack: self.stack.snapshot(ledger),
            table: self.table.snapshot(ledger),
            memo: self.memo.snapshot(ledger),
            output: self.output.snapshot(ledger),
            warnings: self.warnings.snapshot(ledger),
            registers: self.registers,
        }
    }

    fn restore(&mut self, checkpoint: &Checkpoint) {
        self.store.restore(&checkpoint.store);
        self.stack.restore(&checkpoint.stack);
        self.table.restore(&checkpoint.table);
        self.memo.restore(&checkpoint.memo);
        self.output.restore(&checkpoint.output);
        self.warnings.restore(&checkpoint.warnings);
        self.registers = checkpoint.registers;
    }
}
