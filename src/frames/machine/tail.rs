//! A call that replaces its caller's record, in four steps or in one.

use super::store::NewRecord;
use super::{Event, Machine, Record, RecordId, Rules, Value};
use crate::frames::code::{Code, ShapeId};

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
    /// The new record goes back to where the old one would have.
    #[inline(always)]
    pub(super) fn replace_call(&mut self, code: &Code, rules: Rules, new: NewRecord) {
        let Record { return_point, leftover_arguments, .. } =
            self.store.pop_call_under(new.declared as usize + 1);
        self.begin_call(code, rules, NewRecord { return_point, leftover_arguments, ..new });
    }

    pub(super) fn tail_call_at_once(
        &mut self,
        code: &Code,
        callee: Value,
        function: ShapeId,
    ) -> Event {
        let (old, routine) = (
            self.store.innermost_call().map_or(0, |id| self.store[id].number),
            code.routine(function),
        );
        let (outer, address) = (self.environment_for(callee), self.registers.next - 1);
        let new = self.call_record(code, function, outer, routine.arity, address);
        self.replace_call(code, self.rules, new);
        self.registers.next = routine.entry;
        Event::Replacing { old, phase: None }
    }

    pub(super) fn begin_tail_call(&mut self, function: ShapeId) -> Event {
        let replaced = self.store.innermost_call().expect("it is inside a function");
        self.pause(TailCall { phase: Phase::Evaluated, function, replaced })
    }

    fn pause(&mut self, call: TailCall) -> Event {
        self.registers.tail_call = Some(call);
        self.registers.next -= 1;
        Event::Replacing { old: self.store[call.replaced].number, phase: Some(call.phase) }
    }

    /// A call in tail position is all that its caller has left to do, so its callee and its
    /// arguments are the only temporaries above the replaced record.
    pub(super) fn continue_tail_call(&mut self, code: &Code, call: TailCall) -> Event {
        let (routine, old) = (code.routine(call.function), self.store[call.replaced]);
        match call.phase {
            Phase::Evaluated => {
                let outer =
                    self.environment_for(self.stack().operands(routine.arity as usize + 1)[0]);
                self.store.hold_on_to(outer.record.into());
                // The place for its result.
                self.store.stack.push(Value::Unit);
                let new = self.call_record(code, call.function, outer, 0, old.return_point);
                self.push_record(
                    code,
                    self.rules,
                    NewRecord { leftover_arguments: old.leftover_arguments, ..new },
                );
                self.store.record_mut(self.current()).caller = old.caller;
                self.pause(TailCall { phase: Phase::Created, ..call })
            }
            Phase::Created => {
                let operands = self.store.take_callers_temporaries();
                operands[1..].iter().for_each(|&argument| self.store.stack.push(argument));
                let declared = self.lay_out_cells(code, call.function, operands[0]) as usize;
                (0..declared).rev().for_each(|after| {
                    let value = *self.store.stack.top(after);
                    self.store.declare(value);
                });
                self.store.stack.discard(declared);
                self.store.let_go(operands[0]);
                self.pause(TailCall { phase: Phase::Transmitted, ..call })
            }
            Phase::Transmitted => {
                self.store.replace_with_current(call.replaced);
                self.registers.tail_call = None;
                self.registers.statistics.calls += 1;
                self.registers.next = routine.entry;
                Event::Replacing { old: old.number, phase: None }
            }
        }
    }
}
