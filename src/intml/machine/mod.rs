//! The machine that runs IntML.
//!
//! It is either evaluating a working-class term, in a stack of frames, or moving a token: a stack
//! of values and a message, on some wire. A node that holds a working-class term evaluates it while
//! the token waits there, and a term that opens a box sends a token of its own. Nodes have no
//! state. The journal of what crossed each wire is for the picture: no step reads it.

mod heap;
mod journal;
mod order;
mod probe;
mod recall;
mod space;
mod sprint;
mod token;
mod working;

use std::sync::Arc;

use heap::SavedHeap;
pub use heap::{Heap, Value};
use journal::SavedJournal;
pub use journal::{Crossing, Journal};
pub use probe::Probe;
use recall::Recall;
pub use space::WORKING_PART;

use super::circuit::{Executable, RootId, WireId};
use super::code::{Address, Instruction, RoutineId, Slot};
use super::kept::KeptList;
use super::syntax::{Term, TermId};
use super::types::Flow;
use crate::source::Diagnostic;
use crate::timeline::{self, Ledger, MOST_OUTPUT, Sample, Series, Space, checkpointed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    NoLeastValue,
    UnorderedFunction,
    /// A message for a variable that is not used, which only a `hack` or `--ask` can send.
    NobodyListens,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Working,
    Travelling,
    Done(Value),
    Failed(Fault),
}

/// What the last step was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Last {
    Start,
    /// The token has been put on its wire.
    Hop,
    /// The token's node has begun to evaluate its term.
    Arrival,
    Instruction(Address),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub root: RootId,
    pub wire: WireId,
    pub flow: Flow,
    pub message: Value,
    pub message_bits: u64,
    /// Where its stack starts in [`Memory::layers`], and the size of that stack.
    pub base: u32,
    pub stack_bits: u64,
    /// The size of the tokens that wait for it.
    pub waiting_bits: u64,
    /// The instruction that sent it.
    pub sender: Address,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resume {
    Halt,
    Caller {
        after: Address,
        to: Slot,
    },
    /// The node at which the token waits.
    Node,
}

impl Resume {
    pub fn is_node(self) -> bool {
        self == Self::Node
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CallFrame {
    pub routine: RoutineId,
    pub base: u32,
    pub resume: Resume,
    /// What the frame below keeps meanwhile, and the working memory of all frames below.
    kept_by_caller: KeptList,
    bits_below: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Held {
    pub value: Value,
    pub bits: u64,
    bits_below: u64,
}

checkpointed! {
    #[derive(Debug, PartialEq)]
    pub struct Memory saved as SavedMemory {
        paged {
            pub slots: Value,
            pub frames: CallFrame,
            pub layers: Held,
            /// Tokens that wait at a node whose term has sent another.
            waiting: Token,
            /// The `print` terms carried out so far.
            pub printed: TermId,
            /// The bits of a word found so far, the least significant first.
            pub spelt: bool,
        }
        plain {
            pub token: Option<Token>,
            pub next: Address,
            base: u32,
            pub status: Status,
            pub last: Last,
            steps: u64,
            pub hops: u64,
            pub peak_bits: u64,
            /// What the current frame keeps, and the size of what all frames do.
            kept: KeptList,
            pub working_bits: u64,
            pub peak_working_bits: u64,
            printed_bytes: u64,
        }
    }
}

#[derive(Debug)]
pub struct Machine {
    executable: Arc<Executable>,
    pub memory: Memory,
    pub heap: Heap,
    pub journal: Journal,
    recall: Recall,
}

impl Machine {
    pub fn new(executable: Arc<Executable>) -> Self {
        let main = RoutineId(0);
        let memory = Memory {
            slots: timeline::Paged::filled(
                Value::UNIT,
                executable.code.routine(main).slots as usize,
            ),
            frames: timeline::Paged::filled(
                CallFrame {
                    routine: main,
                    base: 0,
                    resume: Resume::Halt,
                    kept_by_caller: None,
                    bits_below: 0,
                },
                1,
            ),
            layers: Default::default(),
            waiting: Default::default(),
            printed: Default::default(),
            spelt: Default::default(),
            token: None,
            next: executable.code.routine(main).entry,
            base: 0,
            status: Status::Working,
            last: Last::Start,
            steps: 0,
            hops: 0,
            peak_bits: 0,
            kept: None,
            working_bits: 0,
            peak_working_bits: 0,
            printed_bytes: 0,
        };
        let journal = Journal::new(executable.circuit.graph.edge_count());
        Self { executable, memory, heap: Heap::default(), journal, recall: Recall::default() }
    }

    pub fn executable(&self) -> &Executable {
        &self.executable
    }

    /// The pieces of text printed so far.
    pub fn printed(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.memory.printed.iter().map(|&term| text_of(&self.executable, term))
    }

    pub fn next_instruction(&self) -> Instruction {
        self.executable.code.instructions[self.memory.next as usize]
    }

    pub fn explain(&self, fault: Fault) -> Diagnostic {
        let Executable { program, circuit, code, .. } = &*self.executable;
        let node =
            self.memory.token.map(|token| &circuit.graph[circuit.reached(token.wire, token.flow)]);
        let term = match (self.memory.last, node) {
            (Last::Instruction(address), _) if fault != Fault::NobodyListens => {
                code.sites[address as usize].term
            }
            (_, Some(node)) => node.at.term,
            _ => self.executable.at.term,
        };
        let message = match fault {
            Fault::NoLeastValue => {
                "`min` is needed at a type that has no least value: it is empty, or holds a function"
            }
            Fault::UnorderedFunction => {
                "functions have no order, so `succ` and `=` cannot be used on a type that holds one"
            }
            Fault::NobodyListens => {
                "the token carries an answer for a variable that is not used here, and so never asked"
            }
        };
        program.error(term, message)
    }
}

fn text_of(executable: &Executable, print: TermId) -> &str {
    match &executable.program.syntax[print].term {
        Term::Print(text) => text,
        _ => "",
    }
}

impl PartialEq for Machine {
    fn eq(&self, other: &Self) -> bool {
        (&self.memory, &self.heap, &self.journal) == (&other.memory, &other.heap, &other.journal)
    }
}

/// The machine's parts, borrowed apart for the length of a step.
struct Step<'a> {
    executable: &'a Executable,
    memory: &'a mut Memory,
    heap: &'a mut Heap,
    journal: &'a mut Journal,
    recall: &'a mut Recall,
    /// The number of arguments of the routine that the last step entered, if it entered one.
    entered: Option<usize>,
}

impl Step<'_> {
    #[cold]
    fn collect_garbage(&mut self) {
        let (memory, journal) = (&mut *self.memory, &mut *self.journal);
        self.recall.forget_open_calls();
        self.heap.collect(|keep| {
            (0..memory.slots.len()).for_each(|index| keep(&mut memory.slots[index]));
            (0..memory.layers.len()).for_each(|index| keep(&mut memory.layers[index].value));
            (0..memory.waiting.len()).for_each(|index| keep(&mut memory.waiting[index].message));
            if let Some(token) = &mut memory.token {
                keep(&mut token.message);
            }
            journal.keep_messages(keep);
        });
    }

    #[inline(always)]
    fn note(&self, series: &mut Series) {
        series.note(Sample { step: self.memory.steps, space: self.memory.space() });
    }

    /// Only the last step of a sprint can change the space, by entering or leaving an iteration.
    #[inline(always)]
    fn note_sprint(&mut self, first: u64, series: &mut Series) {
        let (sample, last) =
            (Sample { step: first, space: self.memory.space() }, self.memory.steps);
        if self.executable.code.kept.at(self.memory.next).running == self.memory.kept {
            return series.note_until(sample, last);
        }
        if first < last {
            series.note_until(sample, last - 1);
        }
        self.keep_running();
        self.note(series);
    }

    /// Takes one step, or many that go no further than `until`. The token rests through those.
    #[inline(always)]
    fn take(&mut self, until: u64, series: &mut Series) {
        if self.heap.is_due(self.memory.slots.len() + self.journal.capacity()) {
            self.collect_garbage();
        }
        let (is_travelling, first) =
            (matches!(self.memory.status, Status::Travelling), self.memory.steps + 1);
        if !is_travelling {
            let has_leapt =
                self.entered.take().is_some_and(|arguments| self.leap(arguments, until, series));
            if !has_leapt && self.sprint(until) {
                return self.note_sprint(first, series);
            }
        }
        self.memory.steps += 1;
        match if is_travelling { self.hop() } else { self.instruction() } {
            Err(fault) => self.memory.status = Status::Failed(fault),
            Ok(()) if matches!(self.memory.status, Status::Working) => self.keep_running(),
            Ok(()) => {}
        }
        self.note(series);
    }
}

impl timeline::Machine for Machine {
    type Checkpoint = (SavedMemory, SavedHeap, SavedJournal);
    const STRIDE: u64 = 1 << 16;

    fn step(&mut self) {
        self.advance(self.memory.steps + 1, &mut Series::undivided());
    }

    fn advance(&mut self, until: u64, series: &mut Series) {
        let Self { executable, memory, heap, journal, recall } = self;
        recall.forget_open_calls();
        let mut step = Step { executable, memory, heap, journal, recall, entered: None };
        loop {
            step.take(until, series);
            if step.memory.steps >= until
                || step.memory.printed_bytes > MOST_OUTPUT
                || matches!(step.memory.status, Status::Done(_) | Status::Failed(_))
            {
                return;
            }
        }
    }

    #[inline]
    fn steps(&self) -> u64 {
        self.memory.steps
    }

    #[inline]
    fn halted(&self) -> bool {
        matches!(self.memory.status, Status::Done(_) | Status::Failed(_))
    }

    fn space(&self) -> Space {
        self.memory.space()
    }

    fn bytes(&self) -> u64 {
        self.memory.paged_bytes()
            + self.heap.paged_bytes()
            + self.journal.paged_bytes()
            + self.memory.printed_bytes
    }

    fn written(&self) -> u64 {
        self.memory.printed_bytes
    }

    fn checkpoint(&mut self, ledger: &Ledger) -> Self::Checkpoint {
        (self.memory.snapshot(ledger), self.heap.snapshot(ledger), self.journal.snapshot(ledger))
    }

    fn restore(&mut self, (memory, heap, journal): &Self::Checkpoint) {
        self.memory.restore(memory);
        self.heap.restore(heap);
        self.journal.restore(journal);
    }
}
