//! What one step did, found by looking at the machine on both sides of it.

use crate::frames::code::Op;
use crate::frames::core::{Binary, Name};
use crate::frames::machine::{Found, Machine, Record, RecordId, Status, Value};
use crate::frames::notation::Precedence::Atom;
use crate::source::shortened;
use crate::timeline::Machine as _;

#[derive(Default)]
pub struct Change {
    pub event: Event,
    /// The index of the temporary that the step produced.
    pub produced: Option<usize>,
    /// How many retained records the step released, and the numbers of those that were on show.
    pub released: u64,
    pub released_numbers: Vec<u64>,
}

/// Values that the step consumed are kept as text, since the store may have let them go.
#[derive(Default)]
pub enum Event {
    #[default]
    Start,
    LookedUp {
        name: Name,
        found: Found,
    },
    Computed {
        operation: String,
    },
    Branched {
        condition: bool,
    },
    Shortcut {
        operator: Binary,
        decided: bool,
    },
    Closed,
    /// With the binding that the new record's first name hides.
    Entered {
        hidden: Option<RecordId>,
    },
    Called {
        call: String,
    },
    /// A function was given too few arguments.
    Waits {
        call: String,
    },
    Popped {
        id: RecordId,
        record: Record,
        retained: bool,
    },
    Halted(Value),
    Failed(String),
}

impl Change {
    pub fn step(machine: &mut Machine) -> Self {
        let op = machine.next_op();
        let (id, record) = (machine.current(), machine.store[machine.current()]);
        let shelf: Vec<_> =
            machine.store.shelf().map(|id| (id, machine.store[id].number)).collect();
        let (retained_before, count) =
            (machine.store.retained(), machine.stack.temporaries().len());
        let is_true = machine.stack.temporaries().last() == Some(&Value::Bool(true));
        let (event, produced) = match op {
            Op::Load(name) => (Event::LookedUp { name, found: machine.look_up(name) }, Some(count)),
            Op::Unary(_) => {
                (Event::Computed { operation: machine.next_operation() }, Some(count - 1))
            }
            Op::Binary(_) => {
                (Event::Computed { operation: machine.next_operation() }, Some(count - 2))
            }
            Op::Branch { .. } => (Event::Branched { condition: is_true }, None),
            Op::Shortcut { operator, .. } => (
                Event::Shortcut { operator, decided: is_true == (operator == Binary::OrElse) },
                None,
            ),
            Op::Close(_) | Op::CloseOverItself(_) => (Event::Closed, Some(count)),
            Op::Enter(shape) => {
                let first = machine.code().shape(shape).names.first();
                let hidden =
                    first.and_then(|&name| machine.look_up(name).slot).map(|slot| slot.record);
                (Event::Entered { hidden }, None)
            }
            Op::Call { arguments } => (
                Event::Called { call: call_text(machine, arguments) },
                Some(count - arguments as usize - 1),
            ),
            Op::Leave | Op::Return => (
                Event::Popped { id, record, retained: false },
                Some(count - 1 - record.leftover_arguments as usize),
            ),
            Op::Halt | Op::Push(_) | Op::PushText(_) | Op::Jump(_) => {
                (Event::Start, Some(count - 1))
            }
        };
        machine.step();
        let (event, produced) = match (machine.status(), event) {
            (Status::Failed(fault), _) => (Event::Failed(machine.explain(fault).message), None),
            (Status::Done(value), _) => (Event::Halted(value), produced),
            (_, Event::Called { call }) if machine.current() == id => {
                (Event::Waits { call }, produced)
            }
            (_, called @ Event::Called { .. }) => (called, None),
            (_, Event::Popped { .. }) => (
                Event::Popped { id, record, retained: machine.store.holds(id, record.number) },
                produced,
            ),
            (_, other) => (other, produced),
        };
        let newly_retained = matches!(event, Event::Popped { retained: true, .. })
            || matches!(op, Op::CloseOverItself(_));
        let gone = shelf.into_iter().filter(|&(id, number)| !machine.store.holds(id, number));
        Self {
            event,
            produced,
            released: retained_before + u64::from(newly_retained) - machine.store.retained(),
            released_numbers: gone.map(|(_, number)| number).collect(),
        }
    }

    pub fn produced_value(&self, machine: &Machine) -> Option<Value> {
        self.produced.map(|index| machine.stack.temporaries()[index])
    }

    /// The cell in which a look-up found its name.
    pub fn found(&self) -> Option<(RecordId, usize)> {
        let Event::LookedUp { found, .. } = self.event else { return None };
        found.slot.map(|slot| (slot.record, slot.index as usize))
    }

    /// Whether the step pushed the current record.
    pub fn pushed(&self) -> bool {
        matches!(self.event, Event::Entered { .. } | Event::Called { .. })
    }
}

fn call_text(machine: &Machine, arguments: u32) -> String {
    let operands = machine.stack.operands(arguments as usize + 1);
    let mut words: Vec<_> =
        operands.iter().take(12).map(|&value| machine.brief_at(value, Atom)).collect();
    if let Value::Closure { function, .. } = operands[0] {
        words[0] = machine.code().called_as(function, machine.next_address());
    }
    shortened(&words.join(" "), 48)
}
