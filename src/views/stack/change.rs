//! One step as the picture needs it: what the machine said of it, put into words.

use super::heap::block_key;
use super::{cases, sentence};
use crate::frames::machine::{
    Event, Exit, Fault, Found, Location, Machine, Object, Phase, Slot, Value,
};
use crate::frames::settings::Lifetime;
use crate::frames::term::Binary;
use crate::scene::{Key, Prose, Reference, Row};
use crate::source::Source;

#[derive(Default)]
pub struct Change {
    /// `None` before the first step.
    pub event: Option<Event>,
    pub sentence: Prose,
    /// The records and blocks that the sentence names.
    pub named: Vec<Object>,
    /// The number of a record, and what it has just worked out or ended with: a label, and code.
    pub outcome: Option<(u64, &'static str, String)>,
    /// The index of the temporary that the step produced.
    pub produced: Option<usize>,
    /// The entry of the memo table that the step made, filled or used.
    pub remembered: Option<usize>,
    /// Also where it met a dangling link.
    pub look_up: Option<Found>,
    /// The cell that the step found, read or assigned.
    pub cell: Option<Location>,
    /// What that cell held, if the step assigned it another value.
    pub old_value: Option<String>,
    /// The level of the display whose entry a pop has given back.
    pub restored_level: Option<usize>,
    /// Those that a `match` has tried.
    pub cases: Vec<Row>,
}

impl Change {
    pub fn step(machine: &mut Machine, source: &Source) -> Self {
        let shelf: Vec<_> =
            machine.store.shelf().map(|id| (id, machine.store[id].number)).collect();
        let (operation, mut retained) = (machine.next_operation(), machine.store.retained());
        let leaked = machine.store.manual.leaked_blocks;
        let (mut change, value) = machine.step_told(|machine, event| {
            let change = Self {
                restored_level: super::display::restored(machine, event),
                ..Self::told(machine, source, event, &operation)
            };
            let value = change.produced.map(|index| machine.stack().values()[index]);
            retained += u64::from(match (event, value) {
                (Event::Popped { id, record, .. }, _) => machine.store.holds(id, record.number),
                // A `RecFun` makes a record that is retained from the start.
                (Event::Closed, _) => machine.store.retained() > retained,
                _ => false,
            });
            (change, value)
        });
        change.produced =
            change.produced.filter(|&index| machine.stack().values().get(index) == value.as_ref());
        // A call is spelt out on its card only where the sentence has it in two forms.
        let is_named = |number| change.sentence.tone_of(&Reference::Outcome(Key(number))).is_some();
        change.outcome.take_if(|(number, ..)| {
            matches!(change.event, Some(Event::Called { .. } | Event::Replacing { .. }))
                && !is_named(*number)
        });
        // What the step made may have been thrown away at once.
        let gone: Vec<_> = change
            .named
            .iter()
            .filter_map(|own| own.block().filter(|&id| !machine.store.is_live(id)))
            .map(|id| block_key(machine, id))
            .collect();
        let produced = change.produced.map(Reference::Temporary);
        change.sentence.retain_mentions(|own| {
            let is_gone =
                matches!(own, Reference::Node(key) | Reference::Cell(key, _) if gone.contains(key));
            // A closure's arrow is lit with its temporary.
            let is_unlit = *own == Reference::Links
                && produced.is_none()
                && change.event == Some(Event::Closed);
            !is_gone
                && !is_unlit
                && (!matches!(own, Reference::Temporary(_)) || Some(own) == produced.as_ref())
        });
        let leaked = machine.store.manual.leaked_blocks - leaked;
        change.sentence = change.sentence.then(sentence::leak(machine, source, leaked));
        change
            .named
            .extend(machine.store.newest_leaks().take(1).filter(|_| leaked > 0).map(Object::Block));
        if machine.code().settings.lifetime == Lifetime::Retain {
            let gone = shelf.iter().filter(|&&(id, number)| !machine.store.holds(id, number));
            let gone: Vec<_> = gone.map(|&(_, number)| number).collect();
            let released = retained.saturating_sub(machine.store.retained()).max(gone.len() as u64);
            change.sentence = change.sentence.then(sentence::release(released, &gone));
        }
        change
    }

    /// `operation` is what the step applied, as it was written out before it.
    fn told(machine: &Machine, source: &Source, event: Event, operation: &str) -> Self {
        let mut change =
            Self { event: Some(event), cases: cases::rows(machine, event), ..Self::default() };
        let (here, last) =
            (machine.store[machine.current()].number, machine.stack().height().checked_sub(1));
        let outcome = |label, code: &str| Some((here, label, code.to_owned()));
        let used_entry = machine.memo.last_used();
        match event {
            Event::LookedUp { found, .. } => {
                (change.look_up, change.produced) = (Some(found), last)
            }
            Event::Forced { found, .. } => change.look_up = Some(found),
            Event::Computed => {
                (change.produced, change.outcome) = (last, outcome("computed", operation))
            }
            Event::Read(cell) if !machine.store.is_live(cell.object) => {
                (change.produced, change.outcome) = (last, outcome("computed", operation));
            }
            Event::Read(cell) | Event::Selected(cell) => {
                (change.produced, change.cell) = (last, Some(cell))
            }
            Event::Branched { condition } => {
                change.outcome = outcome("the condition was", &condition.to_string())
            }
            Event::Shortcut { operator, decided } => {
                change.outcome = outcome(
                    "the left side was",
                    &(decided == (operator == Binary::OrElse)).to_string(),
                );
            }
            Event::Matched { subject, .. } => {
                change.outcome = outcome("matched", &machine.subject_text(subject))
            }
            Event::Guarded { popped: None } => change.outcome = outcome("the guard was", "true"),
            Event::Guarded { popped: Some(record) } => {
                (change.produced, change.outcome) =
                    (last, Some((record.number, "the guard was", "false".to_owned())))
            }
            Event::Closed => {
                let (label, code) = made_closure(machine);
                (change.produced, change.outcome) = (last, outcome(label, &code));
            }
            Event::Assigned(assignment)
            | Event::CopiedBack { assignment: Some(assignment), .. } => {
                let [old, new] = [assignment.old, assignment.new].map(|value| machine.brief(value));
                (change.cell, change.old_value) =
                    (Some(assignment.location), (old != new).then_some(old));
            }
            Event::Replacing { .. } if machine.code().features().has_tail_calls => {
                change.outcome = outcome("called as", operation)
            }
            Event::Called { .. } => {
                change.outcome = outcome("called as", operation);
                change.remembered = used_entry.filter(|_| machine.is_in_memoised_call());
            }
            Event::Recalled => (change.produced, change.remembered) = (last, used_entry),
            Event::Waits | Event::Raised | Event::Halted(_) => change.produced = last,
            Event::Popped { exit: Exit::Exception, .. } => change.produced = last,
            Event::Popped { record, exit: exit @ (Exit::Finished | Exit::Updated(_)), .. } => {
                change.produced = last.map(|last| last - record.leftover_arguments as usize);
                let result = change.produced.map(|index| machine.stack().values()[index]);
                let result = result.filter(|&value| {
                    value != Value::Unit || !machine.code().features().has_statements
                });
                change.outcome =
                    result.map(|result| (record.number, "result", machine.brief(result)));
                change.remembered = used_entry.filter(|_| machine.code().is_memoised(record.shape));
                change.cell = if let Exit::Updated(cell) = exit { Some(cell) } else { None };
            }
            Event::Failed(fault) => {
                let variable =
                    machine.next_op().variable().filter(|_| matches!(fault, Fault::Dangling(_)));
                change.look_up = variable.map(|variable| machine.find(&variable));
            }
            Event::Popped { exit: Exit::Jump { .. }, .. }
            | Event::CopiedBack { assignment: None, .. }
            | Event::Entered
            | Event::Declared { .. }
            | Event::Wrote
            | Event::Freed(_)
            | Event::Replacing { .. }
            | Event::Caught
            | Event::Round { .. }
            | Event::Jumped { .. } => {}
        }
        change.cell = change.cell.or(change.look_up.and_then(|found| Some(found.slot?.into())));
        (change.sentence, change.named) =
            sentence::tell(machine, source, Some(event), operation, change.produced);
        change
    }

    /// The cell that the step assigned.
    pub fn assigned(&self) -> Option<Location> {
        self.cell
            .filter(|_| matches!(self.event, Some(Event::Assigned(_) | Event::CopiedBack { .. })))
    }

    /// Whether the step found, assigned or declared this cell.
    pub fn touches(&self, machine: &Machine, slot: Slot) -> bool {
        match (self.event, self.assigned()) {
            (Some(Event::Declared { first }), _) => {
                slot.record == machine.current() && slot.index >= first
            }
            (Some(Event::Matched { case, .. }), _) => {
                slot.record == machine.current()
                    && slot.index + machine.code().cases[case as usize].names
                        >= machine.store[slot.record].declared
            }
            (_, Some(assigned)) => machine.store.aliased(slot) == assigned,
            _ => self.cell == Some(slot.into()),
        }
    }

    /// Whether the step set the current record's link for look-ups, by some rule.
    pub fn made_a_link(&self) -> bool {
        matches!(self.event, Some(Event::Called { .. } | Event::Forced { .. }))
    }

    /// Whether the step pushed the current record.
    pub fn pushed(&self) -> bool {
        self.made_a_link()
            || matches!(
                self.event,
                Some(
                    Event::Entered
                        | Event::Caught
                        | Event::Round { has_begun: true }
                        | Event::Replacing {
                            phase: None | Some(Phase::Created | Phase::Transmitted),
                            ..
                        }
                )
            )
    }
}

/// A label, and the last temporary as code.
fn made_closure(machine: &Machine) -> (&'static str, String) {
    let closure = machine.stack().last();
    let code = machine.in_full(closure, 44);
    match closure.target().and_then(Object::record).map(|id| machine.store[id].number) {
        None => ("made", code),
        Some(0) => ("closure", format!("⟨{code}, top level⟩")),
        Some(number) => ("closure", format!("⟨{code}, #{number}⟩")),
    }
}
