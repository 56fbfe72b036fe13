//! Pushing and popping the records of blocks and calls.

use super::value::Object;
use super::warnings::PartialCall;
use super::{Fault, Link, Machine, Place, Record, Value};
use crate::frames::code::{Pending, ShapeId, ShapeKind};
use crate::frames::core::Term;
use crate::frames::settings::{Mode, RunsAt};

impl Machine {
    /// Makes a record current. Its cells are the last temporaries, and they go from `keep` on.
    #[inline]
    pub(super) fn push_record(
        &mut self,
        shape: ShapeId,
        outer: Link,
        keep: usize,
        declared: u32,
        leftover: u32,
    ) {
        let layout = self.code.shape(shape);
        let depth = self.stack.records().len() as u32;
        let mut record = Record::new(shape, Some(outer), Place::Stack(depth));
        record.caller = Some(self.current());
        record.return_point = self.registers.next - 1;
        record.first_temporary = keep as u32;
        record.leftover_arguments = leftover;
        record.declared = declared;
        let id = self.store.allocate(record, self.stack.operands(layout.names.len()));
        self.stack.temporaries.truncate(keep);
        self.stack.push(id, &self.store[id], matches!(layout.kind, ShapeKind::Function(_)));
        if self.code.follows_the_stack {
            self.table.bind(id, 0, &layout.names[..declared as usize]);
        }
        self.registers.current = id;
        let statistics = &mut self.registers.statistics;
        statistics.peak_frames = statistics.peak_frames.max(self.stack.frames());
        statistics.peak_calls = statistics.peak_calls.max(self.stack.calls());
    }

    /// Pushes a record in which no name is declared yet.
    pub(super) fn push_empty_record(&mut self, shape: ShapeId, outer: Link) {
        let keep = self.stack.temporaries.len();
        self.code.shape(shape).names.iter().for_each(|_| self.stack.temporaries.push(Value::Unit));
        self.push_record(shape, outer, keep, 0, 0);
    }

    pub(super) fn enter(&mut self, shape: ShapeId) {
        let layout = self.code.shape(shape);
        match &layout.kind {
            ShapeKind::Block => {
                let count = layout.names.len();
                self.push_record(
                    shape,
                    self.here(),
                    self.stack.temporaries.len() - count,
                    count as u32,
                    0,
                );
            }
            ShapeKind::Recursive(functions) => {
                let functions = functions.clone();
                self.push_empty_record(shape, self.here());
                self.declare_functions(&functions);
            }
            _ => self.push_empty_record(shape, self.here()),
        }
    }

    /// The callee and its arguments are the last temporaries.
    #[inline]
    pub(super) fn call(&mut self, arguments: usize, is_tail: bool) -> Result<(), Fault> {
        let start = self.stack.temporaries.len() - arguments - 1;
        if !self.code.settings.is_lexical() {
            self.bind_functions(arguments);
        }
        if let Value::Partial(_) = self.stack.temporaries[start] {
            self.spread_partial(start);
        }
        let callee = self.stack.temporaries[start];
        let Value::Closure { function, .. } = callee else {
            return Err(Fault::misuse(&[callee]));
        };
        self.registers.leftover_arguments = None;
        let routine = self.code.routine(function);
        let given = (self.stack.temporaries.len() - start - 1) as u32;
        let Some(leftover) = given.checked_sub(routine.arity) else {
            self.note_partial_call(function);
            self.make_partial(start);
            return Ok(());
        };
        if is_tail && leftover == 0 && !routine.is_memoised {
            self.begin_tail_call(function);
            return Ok(());
        }
        if routine.is_memoised && self.answer_from_memo(start, leftover == 0) {
            return Ok(());
        }
        if leftover > 0 {
            // They wait below the new record's temporaries.
            let mut operands = self.stack.operands(given as usize + 1).to_vec();
            operands.rotate_right(leftover as usize);
            self.stack.replace_from(start, &operands);
        }
        let mut declared = routine.arity;
        if routine.is_elaborate {
            self.lay_out_cells(function, callee);
            declared = self.code.parameters(function).end as u32;
        }
        self.push_record(
            function,
            self.environment_for(callee),
            start + leftover as usize,
            declared,
            leftover,
        );
        self.store.let_go(callee);
        self.registers.statistics.calls += 1;
        self.registers.next = routine.entry;
        Ok(())
    }

    /// Where a closure would run if it were called now.
    #[inline]
    pub(super) fn environment_for(&self, callee: Value) -> Link {
        match callee {
            Value::Closure { environment: Some(link), was_passed: true, .. }
                if self.code.settings.runs_at() == RunsAt::LatestActivation =>
            {
                self.latest_activation(link)
            }
            Value::Closure { environment: Some(link), .. } => link,
            _ => self.here(),
        }
    }

    /// Puts a partial application's closure and arguments in its place.
    #[cold]
    fn spread_partial(&mut self, start: usize) {
        let partial = self.stack.temporaries[start];
        let (closure, mut operands) = self.store.unwrap_partial(partial);
        if let Value::Closure { function, .. } = closure
            && self.code.shape(function).modes.get(operands.len()) == Some(&Mode::Unit)
        {
            operands.push(Value::Unit);
        }
        operands.insert(0, closure);
        operands.iter().for_each(|&operand| self.store.hold(operand));
        operands.extend(&self.stack.temporaries()[start + 1..]);
        self.stack.replace_from(start, &operands);
        self.store.let_go(partial);
    }

    #[cold]
    fn note_partial_call(&mut self, function: ShapeId) {
        let (address, terms) = (self.registers.next - 1, self.code.terms());
        let site = self.code.site(address);
        // Lifting makes a call of each mention of a function, with the span of that mention.
        let is_mention = self.code.settings.lift
            && matches!(self.code.context(site.context).pending, Pending::Term(call)
                if matches!(terms[call], Term::Call { callee, .. } if terms.span(callee) == site.span));
        if self.code.is_block() && !is_mention {
            let step = self.registers.steps;
            self.registers.partial_call = Some(PartialCall { address, function, step });
        }
    }

    #[cold]
    fn make_partial(&mut self, start: usize) {
        let mut function = self.stack.temporaries[start];
        for &argument in &self.stack.temporaries()[start + 1..] {
            function =
                Value::Partial(self.store.add_object(Object::Partial { function, argument }));
        }
        self.stack.replace_from(start, &[function]);
    }

    /// Pops the current record. Its one temporary, the result, thereby becomes its caller's last.
    #[inline]
    pub(super) fn leave(&mut self, is_call: bool) {
        self.hand_result_on();
        let id = self.current();
        let record = self.store[id];
        self.stack.pop(&record, is_call);
        if self.code.follows_the_stack {
            self.table.unbind(&self.code.shape(record.shape).names[..record.declared as usize]);
        }
        self.registers.current = record.caller.expect("the top level is never left");
        self.store.retire(id, self.code.settings.lifetime);
        self.store.release_cycles(self.registers.steps);
        if record.leftover_arguments > 0 {
            let mut operands = self.stack.operands(record.leftover_arguments as usize + 1).to_vec();
            operands.rotate_right(1);
            self.stack.replace_from(self.stack.temporaries.len() - operands.len(), &operands);
            self.registers.leftover_arguments = Some(record.leftover_arguments);
            self.registers.next = record.return_point;
        } else if is_call {
            self.registers.next = record.return_point + 1;
        }
    }
}
