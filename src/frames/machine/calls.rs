//! Closures, and pushing and popping the records of blocks and calls.

use super::event::Stepped;
use super::store::NewRecord;
use super::warnings::PartialCall;
use super::{Event, Exit, Fault, Link, Machine, RecordKind, Rules, Tag, Value};
use crate::frames::code::{Address, Call, Code, ShapeId, ShapeKind, StackAddress, Sum};
use crate::frames::settings::{Lifetime, Mode, RunsAt, Scope};
use crate::frames::term::Exception;

impl Machine {
    #[inline(always)]
    pub(super) fn closure(&self, code: &Code, function: ShapeId, written_in: Link) -> Value {
        let is_static = code.settings.scope == Scope::Static;
        Value::Closure { function, environment: is_static.then_some(written_in), was_passed: false }
    }

    #[inline(always)]
    pub(super) fn close(&mut self, code: &Code, function: ShapeId) -> Event {
        self.push_held(self.closure(code, function, self.here()));
        Event::Closed
    }

    /// Its record is part of the closure rather than of the stack, so even a plain stack keeps it.
    pub(super) fn close_over_itself(&mut self, code: &Code, own_record: ShapeId) -> Event {
        if let ShapeKind::RecFun(function) = code.shape(own_record).kind {
            let new = self.block(code, own_record, 0, self.registers.next - 1);
            self.store.push_record(new);
            self.declare_functions(code, &[function]);
            self.push_held(self.store.cells(self.current())[0]);
            self.store.pop_record(RecordKind::Block, Lifetime::Retain);
        }
        Event::Closed
    }

    /// The record of a block that starts here, with the last temporaries as its first cells.
    #[inline(always)]
    fn block(
        &mut self,
        code: &Code,
        shape: ShapeId,
        declared: u32,
        return_point: Address,
    ) -> NewRecord {
        let outer = self.here();
        // In a thunk, it is not the current record.
        let holds_outer = outer.record != self.current();
        if holds_outer {
            self.store.hold_on_to(outer.record.into());
        }
        NewRecord {
            shape,
            kind: RecordKind::Block,
            outer,
            holds_outer,
            return_point,
            leftover_arguments: 0,
            declared,
            cell_count: code.shape(shape).names.len() as u32,
        }
    }

    /// Makes a record current.
    #[inline(always)]
    pub(super) fn push_record(&mut self, code: &Code, rules: Rules, new: NewRecord) {
        self.store.push_record(new);
        if rules.keeps_table {
            self.enter_in_table(code);
        }
        let (stack, statistics) = (&self.store.stack, &mut self.registers.statistics);
        if stack.frames() > statistics.peak_frames {
            std::hint::cold_path();
            statistics.peak_frames = stack.frames();
        }
        if new.kind == RecordKind::Call && stack.calls() > statistics.peak_calls {
            std::hint::cold_path();
            statistics.peak_calls = stack.calls();
        }
    }

    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        code: &Code,
        rules: Rules,
        shape: ShapeId,
        address: Address,
    ) -> Event {
        let kind = &code.shape(shape).kind;
        let is_given = matches!(
            kind,
            ShapeKind::Block | ShapeKind::Handler | ShapeKind::Case | ShapeKind::Round
        );
        let new = self.block(
            code,
            shape,
            if is_given { code.shape(shape).names.len() as u32 } else { 0 },
            address,
        );
        self.push_record(code, rules, new);
        if let ShapeKind::Recursive(functions) = kind {
            self.declare_functions(code, functions);
        }
        Event::Entered
    }

    /// Pops the current record. Its one temporary, the result, thereby becomes its caller's last.
    #[inline(always)]
    pub(super) fn pop_record(&mut self, code: &Code, rules: Rules, kind: RecordKind) {
        self.hand_result_on();
        if rules.keeps_table {
            self.table.pop(code, &self.store[self.store.current()]);
        }
        self.store.pop_record(kind, rules.lifetime);
        self.store.release_cycles(self.registers.steps);
    }

    #[inline(never)]
    pub(super) fn leave(&mut self, code: &Code, exit: Exit) -> Event {
        let (id, record) = (self.current(), self.store[self.current()]);
        self.pop_record(code, self.rules, record.kind);
        Event::Popped { id, record, exit }
    }

    pub(super) fn return_from_call(&mut self, code: &Code) -> Event {
        let record = &self.store[self.current()];
        let (return_point, leftover) = (record.return_point, record.leftover_arguments);
        let event = self.leave(code, Exit::Finished);
        self.registers.next = return_point + 1;
        if leftover > 0 {
            self.resume_call(leftover);
        }
        event
    }

    /// Makes a result the callee of the arguments that were left over.
    #[inline(never)]
    fn resume_call(&mut self, leftover: u32) {
        rotate(self.store.stack.operands_mut(leftover as usize + 1), 1);
        self.registers.leftover_arguments = Some(leftover);
        self.registers.next -= 1;
    }

    /// A call of a closure that has all its arguments, and only has to take them as its cells. Gives
    /// where its body starts.
    #[inline(always)]
    pub(super) fn call_plainly(
        &mut self,
        code: &Code,
        rules: Rules,
        (arguments, is_tail): (u32, bool),
        address: Address,
    ) -> Option<Address> {
        let Value::Closure { function, environment, .. } =
            *self.stack().get_from_top(arguments as usize)?
        else {
            return None;
        };
        let entry = self.plain_entry(code, function, (arguments, is_tail))?;
        if is_tail {
            let new = self.call_record(code, function, environment?, arguments, address);
            self.replace_call(code, rules, new);
            return Some(entry);
        }
        let outer =
            if rules.is_lexical { environment? } else { self.bind_and_link(arguments as usize) };
        self.begin_call(code, rules, self.call_record(code, function, outer, arguments, address));
        Some(entry)
    }

    /// Where the function's body starts, if such a call of it is a plain one.
    #[inline(always)]
    fn plain_entry(
        &self,
        code: &Code,
        function: ShapeId,
        (arguments, is_tail): (u32, bool),
    ) -> Option<Address> {
        let routine = code.shapes.get(function.0 as usize)?.routine()?;
        let has_room = is_tail || self.stack().calls() < self.rules.deepest_calls.into();
        (routine.arity == arguments && !(routine.is_elaborate | routine.is_memoised) && has_room)
            .then_some(routine.entry)
    }

    /// Pushes a callee and its arguments, and does as [`Self::call_plainly`] under the usual rules.
    /// The callee's environment must stay on the stack, so that nothing need hold it.
    #[inline(always)]
    pub(super) fn push_and_call<const N: usize>(
        &mut self,
        code: &Code,
        (callee, arguments): (StackAddress, [&Sum; N]),
        is_tail: bool,
        address: Address,
    ) -> Option<Address> {
        let Value::Closure { function, environment: Some(outer), was_passed } =
            *self.store.addressed(callee)?
        else {
            return None;
        };
        let closure = Value::Closure { function, environment: Some(outer), was_passed };
        let entry = self.plain_entry(code, function, (N as u32, is_tail))?;
        let depth = self.store[outer.record].depth()?;
        (!is_tail || self.store.is_under_innermost_call(depth)).then_some(())?;
        let new = self.call_record(code, function, outer, N as u32, address);
        self.store.push_all(Some(closure), arguments)?;
        let new = NewRecord { holds_outer: false, ..new };
        if is_tail {
            self.replace_call(code, Rules::USUAL, new);
        } else {
            self.begin_call(code, Rules::USUAL, new);
        }
        Some(entry)
    }

    #[inline(never)]
    fn bind_and_link(&mut self, arguments: usize) -> Link {
        self.bind_functions(arguments);
        self.take_environment(self.stack().operands(arguments + 1)[0])
    }

    #[inline(always)]
    pub(super) fn call_record(
        &self,
        code: &Code,
        shape: ShapeId,
        outer: Link,
        declared: u32,
        return_point: Address,
    ) -> NewRecord {
        let cell_count = code.shape(shape).names.len() as u32;
        NewRecord {
            shape,
            kind: RecordKind::Call,
            outer,
            holds_outer: true,
            return_point,
            leftover_arguments: 0,
            declared,
            cell_count,
        }
    }

    #[inline(always)]
    pub(super) fn begin_call(&mut self, code: &Code, rules: Rules, mut new: NewRecord) {
        // What is under a record stays for as long as that does.
        if new.holds_outer && self.store[new.outer.record].is_on_stack() {
            self.store.let_go_of_record_on_stack(new.outer.record);
            new.holds_outer = false;
        }
        self.push_record(code, rules, new);
        self.registers.statistics.calls += 1;
    }

    /// The callee and its arguments are the last temporaries.
    pub(super) fn call(&mut self, code: &Code, call: Call) -> Stepped {
        if let Some(tail_call) = self.registers.tail_call {
            return Ok(self.continue_tail_call(code, tail_call));
        }
        let has_tail_calls = code.features().has_tail_calls;
        let is_tail =
            call.is_tail && (has_tail_calls || self.registers.leftover_arguments.is_none());
        let mut given = self.registers.leftover_arguments.unwrap_or(call.arguments) as usize;
        let was_passed =
            matches!(self.store.stack.top(given), Value::Closure { was_passed: true, .. });
        if !self.rules.is_lexical {
            self.bind_functions(given);
        }
        if let Value::Block(_) = self.store.stack.top(given) {
            given = self.spread_partial(code, given);
        }
        let callee = *self.store.stack.top(given);
        let Some((function, Some(routine))) =
            callee.function().map(|own| (own, code.shape(own).routine()))
        else {
            return Err(Fault::misuse(&[callee]));
        };
        self.registers.leftover_arguments = None;
        let Some(leftover) = (given as u32).checked_sub(routine.arity) else {
            if call.expects_all_arguments {
                let (address, step) = (self.registers.next - 1, self.registers.steps);
                self.registers.partial_call = Some(PartialCall { address, function, step });
            }
            self.make_partial(code, function, given);
            return Ok(Event::Waits);
        };
        if is_tail && leftover == 0 && !routine.is_memoised {
            return Ok(if has_tail_calls {
                self.tail_call_at_once(code, callee, function)
            } else {
                self.begin_tail_call(function)
            });
        }
        if self.stack().calls() >= self.rules.deepest_calls.into() {
            return Err(Fault::Raises(Exception::StackOverflow));
        }
        if routine.is_memoised && self.answer_from_memo(given, leftover == 0) {
            return Ok(Event::Recalled);
        }
        // Those that are left over wait below the new record.
        rotate(self.store.stack.operands_mut(given + 1), leftover as usize);
        let declared = if routine.is_elaborate {
            self.lay_out_cells(code, function, callee)
        } else {
            routine.arity
        };
        let outer = self.take_environment(callee);
        let new = self.call_record(code, function, outer, declared, self.registers.next - 1);
        self.begin_call(code, self.rules, NewRecord { leftover_arguments: leftover, ..new });
        self.registers.next = routine.entry;
        Ok(Event::Called { was_passed })
    }

    /// Where a closure would run if it were called now.
    #[inline(always)]
    pub(super) fn environment_for(&self, callee: Value) -> Link {
        let Value::Closure { environment: Some(link), was_passed, .. } = callee else {
            return self.here();
        };
        if was_passed && self.code.settings.runs_at() == RunsAt::LatestActivation {
            let newest = self.table.newest_activation(self.store[link.record].shape);
            return newest.map_or(link, |record| Link { record, ..link });
        }
        link
    }

    /// As [`Self::environment_for`], and exchanges the hold on the closure for one on that.
    #[inline(always)]
    fn take_environment(&mut self, callee: Value) -> Link {
        let outer = self.environment_for(callee);
        if callee.target() != Some(outer.record.into()) {
            self.store.hold_on_to(outer.record.into());
            self.store.let_go(callee);
        }
        outer
    }

    /// Puts the closure and the arguments of a partial application in its place, before the `given`
    /// last temporaries. Gives how many arguments there are then.
    fn spread_partial(&mut self, code: &Code, given: usize) -> usize {
        let (partial, mut earlier) = (*self.store.stack.top(given), 0);
        let mut function = partial;
        while let Some([inner, argument]) = self.store.partial(function) {
            self.push_held(argument);
            rotate(self.store.stack.operands_mut(given + earlier + 1), 1);
            (function, earlier) = (inner, earlier + 1);
        }
        self.store.hold(function);
        *self.store.stack.top(given + earlier) = function;
        self.store.let_go(partial);
        if function
            .function()
            .is_some_and(|own| code.shape(own).modes.get(earlier) == Some(&Mode::Unit))
        {
            self.store.stack.push(Value::Unit);
            rotate(self.store.stack.operands_mut(given + 1), 1);
            earlier += 1;
        }
        given + earlier
    }

    fn make_partial(&mut self, code: &Code, function: ShapeId, given: usize) {
        let (mut partial, origin) = (*self.store.stack.top(given), self.registers.next - 1);
        for after in (0..given).rev() {
            let mut argument = *self.store.stack.top(after);
            if let Value::Thunk { is_kept: true, .. } = argument {
                // Every call of the partial application must see its one evaluation.
                let name =
                    code.shape(function).names[code.parameters(function).start + given - 1 - after];
                argument = Value::Reference(self.store.heap_cell(name, argument, origin));
            }
            partial = Value::Block(self.store.allocate(Tag::Partial, &[partial, argument], origin));
        }
        self.store.stack.discard(given);
        *self.store.stack.top(0) = partial;
    }
}

/// Moves the last `count` to the front. For a few values, this is quicker than `rotate_right`.
#[inline(always)]
fn rotate(values: &mut [Value], count: usize) {
    if count != 1 || values.len() > 8 {
        return values.rotate_right(count);
    }
    (1..values.len()).rev().for_each(|position| values.swap(position - 1, position));
}
