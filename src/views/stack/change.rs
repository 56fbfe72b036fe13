//! What one step did, found by looking at the machine on both sides of it.

use super::sentence;
use crate::frames::code::Op;
use crate::frames::core::{Binary, Name, Primitive};
use crate::frames::machine::{Fault, Found, Machine, Phase, Record, RecordId, Slot, Status, Value};
use crate::frames::notation::Precedence::{Atom, Open};
use crate::frames::settings::Lifetime;
use crate::scene::{Key, Prose, Reference};
use crate::source::{Source, shortened};

#[derive(Default)]
pub struct Change {
    pub event: Event,
    pub sentence: Prose,
    pub named_records: Vec<RecordId>,
    /// The number of a record, and what it has just worked out or ended with: a label, and code.
    pub outcome: Option<(u64, &'static str, String)>,
    /// The index of the temporary that the step produced.
    pub produced: Option<usize>,
    /// The entry of the memo table that the step made, filled or used.
    pub remembered: Option<usize>,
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
    /// A look-up found an argument that was passed by name, and pushed a record to evaluate it.
    Forced {
        name: Name,
        found: Found,
    },
    Computed {
        operation: String,
    },
    /// An element of an array was found, to be assigned or passed.
    Selected,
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
    /// The current record's names from `first` on came into scope.
    Declared {
        first: u32,
        hidden: Option<RecordId>,
    },
    /// The record of `slot` may be gone by the end of the step.
    Assigned {
        slot: Slot,
        name: String,
        old: String,
        new: String,
        copied_from: Option<String>,
    },
    Wrote,
    Called {
        call: String,
        was_passed: bool,
    },
    /// A phase of a tail call; `None` is the last.
    Replacing {
        call: String,
        old: u64,
        phase: Option<Phase>,
    },
    /// A function was given too few arguments.
    Waits {
        call: String,
    },
    /// The memo table had the result.
    Recalled {
        call: String,
    },
    Popped {
        id: RecordId,
        record: Record,
        retained: bool,
    },
    Halted(Value),
    /// With the look-up that met a dangling link.
    Failed {
        message: String,
        found: Option<Found>,
    },
}

impl Change {
    pub fn step(machine: &mut Machine, source: &Source) -> Self {
        let shelf: Vec<_> = machine.store.shelf().map(|id| (id, machine.store[id])).collect();
        let (before, id) = (machine.statistics(), machine.current());
        let (op, expected, mut retained) =
            (machine.next_op(), Event::expected(machine), machine.store.retained());
        let filled = op == Op::Return && machine.is_in_memoised_call();
        let (mut change, value) = machine.step_observed(|machine| {
            let was_hit = machine.statistics().memo_hits > before.memo_hits;
            let event = expected.completed(machine, machine.current() != id, was_hit);
            let produced = event.produced(machine);
            let uses_memo = was_hit
                || filled
                || (matches!(event, Event::Called { .. }) && machine.is_in_memoised_call());
            let value = produced.map(|index| machine.stack.temporaries()[index]);
            let (sentence, named_records) = sentence::tell(machine, source, &event, produced);
            let outcome = event.outcome(machine, value);
            (
                Self {
                    event,
                    sentence,
                    named_records,
                    outcome,
                    produced,
                    remembered: machine.memo.last_used().filter(|_| uses_memo),
                },
                value,
            )
        });
        change.produced = change
            .produced
            .filter(|&index| machine.stack.temporaries().get(index) == value.as_ref());
        // A call is spelt out on its card only where the sentence has it in two forms.
        let is_named = |number| change.sentence.tone_of(&Reference::Outcome(Key(number))).is_some();
        change.outcome.take_if(|(number, ..)| {
            matches!(change.event, Event::Called { .. }) && !is_named(*number)
        });
        let produced = change.produced.map(Reference::Temporary);
        change.sentence.retain_mentions(|own| {
            !matches!(own, Reference::Temporary(_)) || Some(own) == produced.as_ref()
        });
        retained += u64::from(matches!(op, Op::CloseOverItself(_)));
        if let Event::Popped { id, record, retained: stays } = &mut change.event {
            retained += u64::from(*stays);
            *stays = machine.store.holds(*id, record.number);
        }
        if machine.code().settings.lifetime == Lifetime::Retain {
            let gone = shelf.iter().filter(|(id, record)| !machine.store.holds(*id, record.number));
            let gone: Vec<_> = gone.map(|(_, record)| record.number).collect();
            let released = retained.saturating_sub(machine.store.retained()).max(gone.len() as u64);
            change.sentence = change.sentence.then(sentence::release(released, &gone));
        }
        change
    }

    pub fn look_up(&self) -> Option<Found> {
        match self.event {
            Event::LookedUp { found, .. } | Event::Forced { found, .. } => Some(found),
            Event::Failed { found, .. } => found,
            _ => None,
        }
    }

    /// The cell that the step found or assigned.
    pub fn cell(&self) -> Option<Slot> {
        match self.event {
            Event::Assigned { slot, .. } => Some(slot),
            _ => self.look_up()?.slot,
        }
    }

    /// Whether the step found, assigned or declared this cell.
    pub fn touches(&self, machine: &Machine, slot: Slot) -> bool {
        let holds_array = |cell: Slot| machine.store.read(slot) == Value::Array(cell.record);
        match self.event {
            Event::Declared { first, .. } => {
                slot.record == machine.current() && slot.index >= first
            }
            Event::Assigned { slot: assigned, .. } => {
                machine.aliased(slot) == assigned || holds_array(assigned)
            }
            _ => self.cell() == Some(slot),
        }
    }

    /// Whether the step set the current record's link for look-ups, by some rule.
    pub fn made_a_link(&self) -> bool {
        matches!(self.event, Event::Called { .. } | Event::Forced { .. })
    }

    /// Whether the step pushed the current record.
    pub fn pushed(&self) -> bool {
        matches!(
            self.event,
            Event::Entered { .. }
                | Event::Called { .. }
                | Event::Forced { .. }
                | Event::Replacing { phase: None | Some(Phase::Created | Phase::Transmitted), .. }
        )
    }
}

impl Event {
    /// What the next step will do if nothing intervenes.
    fn expected(machine: &Machine) -> Self {
        let (id, record) = (machine.current(), machine.store[machine.current()]);
        let is_true = machine.stack.temporaries().last() == Some(&Value::Bool(true));
        let hidden = |name: Option<&Name>| Some(machine.look_up(*name?).slot?.record);
        let assigned = |target: Value, copied_from| match target {
            Value::Reference(slot)
                if !machine.store[machine.aliased(slot).record].is_dangling() =>
            {
                let slot = machine.aliased(slot);
                let old = machine.brief(machine.store.read(slot));
                Self::Assigned {
                    slot,
                    name: machine.cell_name(slot),
                    old,
                    new: String::new(),
                    copied_from,
                }
            }
            _ => Self::Start,
        };
        match machine.next_op() {
            Op::Load(name) | Op::Locate(name) => {
                Self::LookedUp { name, found: machine.access(name, machine.next_address()) }
            }
            Op::Element { as_place: true } => Self::Selected,
            Op::Primitive(Primitive::Write, _) => Self::Wrote,
            Op::Unary(_) | Op::Binary(_) | Op::Element { .. } | Op::Primitive(..) => {
                Self::Computed { operation: machine.next_operation() }
            }
            Op::Branch { .. } => Self::Branched { condition: is_true },
            Op::Shortcut { operator, .. } => {
                Self::Shortcut { operator, decided: is_true == (operator == Binary::OrElse) }
            }
            Op::Close(_) | Op::CloseOverItself(_) => Self::Closed,
            Op::Enter(shape) => {
                Self::Entered { hidden: hidden(machine.code().shape(shape).names.first()) }
            }
            Op::Declare | Op::DeclareFunctions(_) => Self::Declared {
                first: record.declared,
                hidden: hidden(
                    machine.code().shape(record.shape).names.get(record.declared as usize),
                ),
            },
            Op::Assign(_) => assigned(machine.stack.operands(2)[0], None),
            Op::CopyBack { destination, .. } => assigned(
                machine.store.read(Slot { record: id, index: destination }),
                Some(machine.next_operation()),
            ),
            Op::Call { .. } if let Some(call) = machine.tail_call() => Self::Replacing {
                call: String::new(),
                old: machine.store[call.replaced].number,
                phase: None,
            },
            Op::Call { arguments, .. } => {
                let was_passed = matches!(
                    machine.stack.operands(arguments as usize + 1)[0],
                    Value::Closure { was_passed: true, .. }
                );
                Self::Called { call: call_text(machine, arguments), was_passed }
            }
            Op::Leave | Op::Return | Op::Pass { .. } => {
                Self::Popped { id, record, retained: false }
            }
            _ => Self::Start,
        }
    }

    fn completed(self, machine: &Machine, has_moved: bool, was_hit: bool) -> Self {
        let phase = machine.tail_call().map(|call| call.phase);
        match (machine.status(), self) {
            (Status::Failed(fault), expected) => {
                let found = match (fault, expected) {
                    (Fault::Dangling(_), Self::LookedUp { found, .. }) => Some(found),
                    _ => None,
                };
                Self::Failed { message: machine.explain(fault).message, found }
            }
            (Status::Done(value), _) => Self::Halted(value),
            (_, Self::Replacing { call, old, .. }) => Self::Replacing { call, old, phase },
            (_, Self::Called { call, .. }) if let Some(tail) = machine.tail_call() => {
                Self::Replacing { call, old: machine.store[tail.replaced].number, phase }
            }
            (_, Self::Called { call, .. }) if was_hit => Self::Recalled { call },
            (_, Self::Called { call, .. }) if !has_moved => Self::Waits { call },
            (_, Self::LookedUp { name, found, .. }) if has_moved => Self::Forced { name, found },
            (_, Self::Assigned { slot, name, old, copied_from: Some(from), .. }) => {
                Self::Assigned {
                    slot,
                    name,
                    old,
                    new: machine.brief(machine.store.read(slot)),
                    copied_from: Some(from),
                }
            }
            (_, Self::Assigned { slot, name, old, .. }) => {
                // The reference that the step used up may have been all that held the cell.
                let is_kept = machine.store.is_live(slot.record);
                let new =
                    if is_kept { machine.store.read(slot) } else { machine.stack.operands(1)[0] };
                Self::Assigned { slot, name, old, new: machine.brief(new), copied_from: None }
            }
            (_, Self::Popped { id, record, .. }) => {
                Self::Popped { id, record, retained: machine.store.holds(id, record.number) }
            }
            (_, other) => other,
        }
    }

    /// See [`Change::outcome`].
    fn outcome(
        &self,
        machine: &Machine,
        produced: Option<Value>,
    ) -> Option<(u64, &'static str, String)> {
        let here = machine.store[machine.current()].number;
        match self {
            Self::Computed { operation } => Some((here, "computed", operation.clone())),
            Self::Called { call, .. } => Some((here, "called as", call.clone())),
            Self::Closed => {
                let closure @ Value::Closure { environment, .. } = produced? else { return None };
                let code = machine.in_full(closure, 44);
                Some(match environment.map(|link| machine.store[link.record].number) {
                    None => (here, "made", code),
                    Some(0) => (here, "closure", format!("⟨{code}, top level⟩")),
                    Some(number) => (here, "closure", format!("⟨{code}, #{number}⟩")),
                })
            }
            Self::Branched { condition } => {
                Some((here, "the condition was", condition.to_string()))
            }
            Self::Shortcut { operator, decided } => Some((
                here,
                "the left side was",
                (*decided == (*operator == Binary::OrElse)).to_string(),
            )),
            Self::Popped { record, .. } => {
                let result =
                    produced.filter(|&value| value != Value::Unit || !machine.code().is_block())?;
                Some((record.number, "result", machine.brief(result)))
            }
            _ => None,
        }
    }

    fn produced(&self, machine: &Machine) -> Option<usize> {
        let last = machine.stack.temporaries().len().checked_sub(1)?;
        match self {
            Self::Popped { record, .. } => Some(last - record.leftover_arguments as usize),
            Self::LookedUp { .. }
            | Self::Computed { .. }
            | Self::Selected
            | Self::Closed
            | Self::Waits { .. }
            | Self::Recalled { .. }
            | Self::Halted(_) => Some(last),
            _ => None,
        }
    }
}

/// The call that the next step makes.
pub fn call_text(machine: &Machine, arguments: u32) -> String {
    let operands = machine.stack.operands(arguments as usize + 1);
    let needed = if machine.code().is_block() { Open } else { Atom };
    let mut words: Vec<_> =
        operands.iter().take(12).map(|&value| machine.brief_at(value, needed)).collect();
    if let Value::Closure { function, .. } = operands[0] {
        words[0] = machine.code().called_as(function, machine.next_address());
    }
    shortened(&machine.call_text(words), 48)
}
