//! The machine of activation records.
//!
//! Its state is a stack of records, a store that also holds the heap and the popped records which
//! something still points to, and the address of the next instruction. A record has a cell for each
//! name of its block or function, a link to its caller, a link to the environment around it, a
//! return point, and temporaries. Its result goes to the end of its caller's temporaries.

mod arguments;
mod builtins;
mod calls;
mod conversions;
mod event;
mod fault;
mod file_run;
mod input_output;
mod look_up;
mod matching;
mod memo;
mod memory;
mod operators;
mod phrases;
mod pointers;
mod primitives;
mod printing;
mod run;
mod shortcuts;
mod standard;
mod step;
mod store;
mod superinstructions;
mod table;
mod tail;
mod toplevel;
mod unwinding;
mod value;
mod variables;
mod warnings;

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

pub use builtins::LARGEST_BLOCK;
pub use event::{Assignment, Event, Exit};
pub use fault::Fault;
pub use file_run::{CATCHING_UP, FileRun};
pub use look_up::Found;
pub use matching::Subject;
use memo::{Memo, SavedMemo};
pub use memory::MOST_NESTED_CELLS;
use phrases::{Phrases, SavedPhrases};
pub use primitives::{LONGEST_ARRAY, LONGEST_COLLECTION};
use primitives::{Output, SavedOutput};
use shortcuts::Shortcuts;
pub use store::{
    BlockId, Fate, Keeper, LONGEST_TEXT, Place, RECORD_OVERHEAD_WORDS, Reach, Record, RecordId,
    RecordKind, SHELF_PLACES, Stack, Tag,
};
use store::{SavedStore, Store};
use table::{CentralTable, SavedTable};
pub use tail::{Phase, TailCall};
pub use unwinding::{Goal, Unwinding};
pub use value::{Link, Location, Object, Slot, Value};
pub use warnings::{Concern, Warning};
use warnings::{PartialCall, SavedWarnings, Warnings};

use crate::frames::code::{Address, Call, Code, Op};
use crate::frames::settings::{Access, Lifetime, RunsAt, Scope};
use crate::timeline::{self, Ledger, Series, Space};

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
    /// Of the last step, once there has been one.
    last: Address,
    /// Set when the next call goes on with the arguments that its first function left over.
    leftover_arguments: Option<u32>,
    tail_call: Option<TailCall>,
    unwinding: Option<Unwinding>,
    partial_call: Option<PartialCall>,
    /// Gives each float its identity.
    floats_made: u32,
    /// In bytes.
    input_read: u32,
    steps: u64,
    status: Status,
    statistics: Statistics,
}

/// What the commonest instructions ask of the settings and the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Rules {
    is_lexical: bool,
    /// Whether each push and pop is entered in the central table.
    keeps_table: bool,
    lifetime: Lifetime,
    wraps_at: Option<u32>,
    deepest_calls: u32,
}

impl Rules {
    const USUAL: Self = Self {
        is_lexical: true,
        keeps_table: false,
        lifetime: Lifetime::Retain,
        wraps_at: None,
        deepest_calls: u32::MAX,
    };
}

#[derive(Debug)]
pub struct Machine {
    code: Arc<Code>,
    rules: Rules,
    pub store: Store,
    pub table: CentralTable,
    pub memo: Memo,
    pub output: Output,
    warnings: Warnings,
    phrases: Phrases,
    /// Room for the values that the names of a pattern take.
    bound: Vec<Value>,
    registers: Registers,
    shortcuts: RefCell<Shortcuts>,
    /// Made when they are first needed.
    superinstructions: OnceCell<Arc<superinstructions::Table>>,
    /// The last step that they may take before they return.
    end_of_slice: u64,
    /// Those that runs have had to take.
    #[cfg(test)]
    pub single_steps: u64,
}

pub struct Checkpoint {
    store: SavedStore,
    table: SavedTable,
    memo: SavedMemo,
    output: SavedOutput,
    warnings: SavedWarnings,
    phrases: SavedPhrases,
    registers: Registers,
}

impl Machine {
    pub fn new(code: Arc<Code>) -> Self {
        let registers = Registers {
            next: 0,
            last: 0,
            leftover_arguments: None,
            tail_call: None,
            unwinding: None,
            partial_call: None,
            floats_made: 0,
            input_read: 0,
            steps: 0,
            status: Status::Running,
            statistics: Statistics::default(),
        };
        let settings = &code.settings;
        let rules = Rules {
            is_lexical: settings.is_lexical(),
            keeps_table: settings.scope == Scope::Dynamic
                || settings.runs_at() == RunsAt::LatestActivation,
            lifetime: settings.lifetime,
            wraps_at: code.features().wraps_at,
            deepest_calls: code.features().deepest_calls,
        };
        let mut machine = Self {
            table: CentralTable::new(&code),
            phrases: Phrases::new(&code),
            bound: vec![
                Value::Unit;
                code.cases.iter().map(|case| case.names as usize).max().unwrap_or(0)
            ],
            store: Store::new(
                code.shapes.iter().any(|shape| shape.routine().is_some_and(|own| own.is_memoised)),
            ),
            code,
            rules,
            memo: Memo::default(),
            output: Output::default(),
            warnings: Warnings::default(),
            registers,
            shortcuts: RefCell::default(),
            superinstructions: OnceCell::new(),
            end_of_slice: 0,
            #[cfg(test)]
            single_steps: 0,
        };
        machine.store.furnish_top_level(machine.code.shapes[0].names.len());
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
        // The display leads to each record at once, so the links that the text counts are not followed.
        let links_followed = if self.code.settings.access == Access::Display {
            0
        } else {
            self.registers.statistics.links_followed
        };
        Statistics { links_followed, ..self.registers.statistics }
    }

    #[inline(always)]
    pub fn current(&self) -> RecordId {
        self.store.current()
    }

    #[inline(always)]
    pub fn stack(&self) -> &Stack {
        &self.store.stack
    }

    /// Abandons the program, and sets the machine to call a function and halt with its result.
    pub fn probe(&mut self, function: Value, arguments: &[Value]) {
        [function].iter().chain(arguments).for_each(|&value| self.push_held(value));
        (self.registers.status, self.registers.unwinding) = (Status::Running, None);
        self.registers.next = self.code.probe();
        self.registers.leftover_arguments = Some(arguments.len() as u32);
    }

    pub fn tail_call(&self) -> Option<TailCall> {
        self.registers.tail_call
    }

    pub fn unwinding(&self) -> Option<Unwinding> {
        self.registers.unwinding
    }

    /// Whether the next call takes the arguments that another function left over.
    pub fn has_leftover_arguments(&self) -> bool {
        self.registers.leftover_arguments.is_some()
    }

    /// Where the current record is in its code.
    pub fn next_address(&self) -> Address {
        self.registers.unwinding.map_or(self.registers.next, |unwinding| unwinding.at)
    }

    /// The instruction of the last step. For a step of unwinding, the one that it broke off.
    pub fn last_address(&self) -> Option<Address> {
        (self.registers.steps > 0).then_some(self.registers.last)
    }

    pub fn next_op(&self) -> Op {
        match (self.code.ops[self.registers.next as usize], self.registers.leftover_arguments) {
            (Op::Call(call), Some(arguments)) => {
                Op::Call(Call { arguments, is_tail: false, ..call })
            }
            (op, _) => op,
        }
    }
}

/// Two machines for the same code are equal when no step or view can tell them apart.
impl PartialEq for Machine {
    fn eq(&self, other: &Self) -> bool {
        (self.registers, &self.store, &self.table) == (other.registers, &other.store, &other.table)
            && (&self.memo, &self.output, &self.warnings, &self.phrases)
                == (&other.memo, &other.output, &other.warnings, &other.phrases)
    }
}

impl timeline::Machine for Machine {
    type Checkpoint = Checkpoint;
    const STRIDE: u64 = 1 << 16;

    fn advance(&mut self, until: u64, series: &mut Series) {
        self.run(until, series, false);
    }

    fn step(&mut self) {
        self.step_told(|_, _| ());
    }

    #[inline]
    fn steps(&self) -> u64 {
        self.registers.steps
    }

    #[inline]
    fn halted(&self) -> bool {
        !matches!(self.registers.status, Status::Running)
    }

    /// In words: the stack, the retained records, the memo table or else what has leaked, and the heap.
    #[inline]
    fn space(&self) -> Space {
        let [stack, retained, heap] = self.store.words();
        let leaked =
            if self.code.settings.memo.is_empty() { self.store.manual.leaked_words } else { 0 };
        Space([stack, retained, self.memo.words() + leaked, heap - leaked])
    }

    fn bytes(&self) -> u64 {
        self.store.bytes()
            + self.table.paged_bytes()
            + self.memo.paged_bytes()
            + self.output.paged_bytes()
            + self.warnings.paged_bytes()
            + self.phrases.paged_bytes()
    }

    fn written(&self) -> u64 {
        self.output.length() as u64
    }

    fn checkpoint(&mut self, ledger: &Ledger) -> Checkpoint {
        self.store.clear_idle_records();
        self.store.own_up_to_writes();
        self.store.note_saved();
        Checkpoint {
            store: self.store.snapshot(ledger),
            table: self.table.snapshot(ledger),
            memo: self.memo.snapshot(ledger),
            output: self.output.snapshot(ledger),
            warnings: self.warnings.snapshot(ledger),
            phrases: self.phrases.snapshot(ledger),
            registers: self.registers,
        }
    }

    fn restore(&mut self, checkpoint: &Checkpoint) {
        self.store.own_up_to_writes();
        self.store.restore(&checkpoint.store);
        self.store.note_saved();
        self.table.restore(&checkpoint.table);
        self.memo.restore(&checkpoint.memo);
        self.output.restore(&checkpoint.output);
        self.warnings.restore(&checkpoint.warnings);
        self.phrases.restore(&checkpoint.phrases);
        self.registers = checkpoint.registers;
    }
}
