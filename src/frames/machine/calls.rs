//! Pushing and popping the records of blocks and calls.

use super::value::Object;
use super::{Fault, Machine, Place, Record, RecordId, Value};
use crate::frames::code::{ShapeId, ShapeKind};
use crate::frames::settings::Scope;

impl Machine {
    /// Makes a record current. Its cells are the last temporaries, and they go from `keep` on.
    #[inline]
    fn push_record(&mut self, shape: ShapeId, outer: RecordId, keep: usize, leftover: u32) {
        let layout = self.code.shape(shape);
        let depth = self.stack.records().len() as u32;
        let mut record = Record::new(shape, Some(outer), Place::Stack(depth));
        record.caller = Some(self.current());
        record.return_point = self.registers.next - 1;
        record.first_temporary = keep as u32;
        record.leftover_arguments = leftover;
        let id = self.store.allocate(record, self.stack.operands(layout.names.len()));
        self.stack.temporaries.truncate(keep);
        self.stack.push(id, &self.store[id], matches!(layout.kind, ShapeKind::Function(_)));
        if self.code.settings.scope == Scope::Dynamic {
            self.table.bind(id, &layout.names);
        }
        self.registers.current = id;
        let statistics = &mut self.registers.statistics;
        statistics.peak_frames = statistics.peak_frames.max(self.stack.frames());
        statistics.peak_calls = statistics.peak_calls.max(self.stack.calls());
    }

    pub(super) fn enter(&mut self, shape: ShapeId) {
        let layout = self.code.shape(shape);
        let functions = match &layout.kind {
            ShapeKind::Recursive(functions) => functions.clone(),
            _ => Vec::new(),
        };
        for &function in &functions {
            self.stack.temporaries.push(Value::Closure { function, environment: None });
        }
        let keep = self.stack.temporaries.len() - layout.names.len();
        self.push_record(shape, self.current(), keep, 0);
        if self.code.settings.scope == Scope::Static {
            for (slot, function) in functions.into_iter().enumerate() {
                self.store.tie(self.current(), slot, function);
            }
        }
    }

    /// The callee and its arguments are the last temporaries.
    #[inline]
    pub(super) fn call(&mut self, arguments: usize) -> Result<(), Fault> {
        let start = self.stack.temporaries.len() - arguments - 1;
        if let Value::Partial(_) = self.stack.temporaries[start] {
            self.spread_partial(start);
        }
        let callee = self.stack.temporaries[start];
        let Value::Closure { function, environment } = callee else {
            return Err(Fault::misuse(&[callee]));
        };
        self.registers.leftover_arguments = None;
        let routine = self.code.routine(function);
        let given = (self.stack.temporaries.len() - start - 1) as u32;
        let Some(leftover) = given.checked_sub(routine.arity) else {
            self.make_partial(start);
            return Ok(());
        };
        if leftover > 0 {
            // They wait below the new record's temporaries.
            let mut operands = self.stack.operands(given as usize + 1).to_vec();
            operands.rotate_right(leftover as usize);
            self.stack.replace_from(start, &operands);
        }
        let outer = environment.unwrap_or(self.current());
        self.push_record(function, outer, start + leftover as usize, leftover);
        // A callee that went into a cell has no environment, so it had no hold to hand over.
        self.store.let_go(callee);
        self.registers.statistics.calls += 1;
        self.registers.next = routine.entry;
        Ok(())
    }

    /// Puts a partial application's closure and arguments in its place.
    #[cold]
    fn spread_partial(&mut self, start: usize) {
        let partial = self.stack.temporaries[start];
        let (closure, mut operands) = self.store.unwrap_partial(partial);
        operands.insert(0, closure);
        operands.iter().for_each(|&operand| self.store.hold(operand));
        operands.extend(&self.stack.temporaries()[start + 1..]);
        self.stack.replace_from(start, &operands);
        self.store.let_go(partial);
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
        let id = self.current();
        let record = self.store[id];
        self.stack.pop(&record, is_call);
        if self.code.settings.scope == Scope::Dynamic {
            self.table.unbind(&self.code.shape(record.shape).names);
        }
        self.registers.current = record.caller.expect("the top level is never left");
        self.retire(id);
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

    #[inline]
    pub(super) fn retire(&mut self, id: RecordId) {
        self.store.retire(id);
        let peak = &mut self.registers.statistics.peak_retained;
        *peak = (*peak).max(self.store.retained());
    }
}
