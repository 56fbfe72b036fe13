//! A call that replaces its caller's record, in four steps.

use super::{Machine, Place, RecordId};
use crate::frames::code::ShapeId;
use crate::frames::settings::Lifetime;

/// The last phase that was done. The fourth removes the old record, and ends the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The arguments are in the old record's temporaries.
    Evaluated,
    /// The new record has the old one's dynamic link and return point.
    Created,
    /// The arguments are in the new record.
    Transmitted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TailCall {
    pub phase: Phase,
    pub function: ShapeId,
    /// The record of the function that makes the call.
    pub replaced: RecordId,
}

impl Machine {
    pub(super) fn begin_tail_call(&mut self, function: ShapeId) {
        let is_call = |&&id: &&RecordId| self.code.is_function(self.store[id].shape);
        let replaced =
            *self.stack.records().iter().rfind(is_call).expect("it is inside a function");
        self.pause(TailCall { phase: Phase::Evaluated, function, replaced });
    }

    fn pause(&mut self, call: TailCall) {
        self.registers.tail_call = Some(call);
        self.registers.next -= 1;
    }

    pub(super) fn continue_tail_call(&mut self, call: TailCall) {
        let (routine, old) = (self.code.routine(call.function), self.store[call.replaced]);
        // A call in tail position is all that its caller has left to do.
        let start = old.first_temporary as usize;
        match call.phase {
            Phase::Evaluated => {
                self.push_empty_record(
                    call.function,
                    self.environment_for(self.stack.temporaries[start]),
                );
                let new = self.store.record_mut(self.current());
                (new.caller, new.return_point) = (old.caller, old.return_point);
                new.leftover_arguments = old.leftover_arguments;
                self.pause(TailCall { phase: Phase::Created, ..call });
            }
            Phase::Created => {
                self.lay_out_cells(call.function, self.stack.temporaries[start]);
                for slot in 0..self.code.parameters(call.function).end {
                    self.store.declare(self.current(), self.stack.temporaries[start + 1 + slot]);
                }
                self.stack.temporaries.truncate(start + 1);
                self.drop_last();
                self.store.record_mut(self.current()).first_temporary = start as u32;
                self.pause(TailCall { phase: Phase::Transmitted, ..call });
            }
            Phase::Transmitted => {
                self.remove_under_current(call.replaced);
                self.registers.tail_call = None;
                self.registers.statistics.calls += 1;
                self.registers.next = routine.entry;
            }
        }
    }

    /// Removes the records from just under the current one down to `last`.
    fn remove_under_current(&mut self, last: RecordId) {
        let new = self.current();
        self.stack.pop(&self.store[new], true);
        while let Some(&id) = self.stack.records().last() {
            self.stack.pop(&self.store[id], id == last);
            // An argument or the static link may point to it, even on a plain stack.
            self.store.retire(id, Lifetime::Retain);
            if id == last {
                break;
            }
        }
        self.store.record_mut(new).place = Place::Stack(self.stack.records().len() as u32);
        self.stack.push(new, &self.store[new], true);
    }
}
