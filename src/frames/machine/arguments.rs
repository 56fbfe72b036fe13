//! What travels from a caller to its callee, under each mode and binding.

use super::{HeapItem, Link, Machine, Slot, Value};
use crate::frames::code::{Op, ShapeId, ShapeKind};
use crate::frames::settings::{Mode, RunsAt};

impl Machine {
    /// The mode of the argument at `index`, given that `evaluated` of them follow the callee.
    fn mode(&self, index: u32, evaluated: u32) -> Mode {
        let (callee, earlier) =
            self.store.unwrap_partial(self.stack.operands(evaluated as usize + 1)[0]);
        let Value::Closure { function, .. } = callee else { return Mode::Value };
        let modes = &self.code.shape(function).modes;
        match modes.get(earlier.len() + index as usize) {
            Some(&mode) if mode != Mode::Unit => mode,
            // It is for a function that is not known yet, and in Fun all have the same mode.
            _ if self.code.is_block() => Mode::Value,
            _ => self.code.settings.pass,
        }
    }

    /// Tells whether the argument goes by name, and so has been dealt with.
    pub(super) fn pass_by_name(&mut self, index: u32, code: ShapeId) -> bool {
        let is_by_name = self.mode(index, index) == Mode::Name;
        if is_by_name {
            self.push_held(Value::Thunk { code, environment: self.here() });
        }
        is_by_name
    }

    pub(super) fn pass(&mut self, index: u32) {
        let Value::Reference(slot) = self.stack.operands(1)[0] else { return };
        // A constant is no variable, so the parameter's own cell serves as its temporary.
        match self.mode(index, index + 1) {
            mode if mode.is_plain() || self.fixed_name(slot).is_some() => self.read_through_last(),
            Mode::Shared if !self.store[slot.record].is_heap() => self.move_to_heap(slot),
            _ => {}
        }
    }

    fn read_through_last(&mut self) {
        if let Value::Reference(slot) = self.stack.operands(1)[0] {
            let value = self.store.read(self.aliased(slot));
            self.store.hold(value);
            self.replace_operands(1, value);
        }
    }

    fn move_to_heap(&mut self, slot: Slot) {
        let name = self.code.shape(self.store[slot.record].shape).names[slot.index as usize];
        let value = self.store.read(slot);
        self.store.hold(value);
        let moved = Value::Reference(Slot {
            record: self.store.allocate_cells(HeapItem::Cell(name), &[value]),
            index: 0,
        });
        self.store.hold(moved);
        self.store.write(slot, moved);
        self.replace_operands(1, moved);
    }

    pub(super) fn enter_thunk(&mut self, code: ShapeId, environment: Link) {
        let ShapeKind::Thunk { entry, .. } = self.code.shape(code).kind else { return };
        self.push_record(code, environment, self.stack.temporaries.len(), 0, 0);
        self.registers.next = entry;
    }

    pub(super) fn leave_thunk(&mut self) {
        let asker = self.store[self.current()].return_point;
        if let Op::Load(_) = self.code.ops[asker as usize] {
            self.read_through_last();
        }
        self.leave(false);
        self.registers.next = asker + 1;
    }

    /// Gives each function among the last temporaries the environment that it travels with.
    #[cold]
    pub(super) fn bind_functions(&mut self, arguments: usize) {
        for index in self.stack.temporaries.len() - arguments..self.stack.temporaries.len() {
            let old = self.stack.temporaries[index];
            let Value::Closure { function, environment, was_passed: false } = old else { continue };
            let environment = match self.code.settings.runs_at() {
                RunsAt::Declaration | RunsAt::LatestActivation => environment,
                RunsAt::Passing => Some(self.here()),
                RunsAt::Call => None,
            };
            let bound = Value::Closure { function, environment, was_passed: true };
            self.store.hold(bound);
            self.stack.temporaries[index] = bound;
            self.store.let_go(old);
        }
    }

    /// The newest live activation of the block that `declared` is one of; itself if there is none.
    #[cold]
    pub(super) fn latest_activation(&self, declared: Link) -> Link {
        let newest = self.stack.newest(self.store[declared.record].shape);
        newest.map_or(declared, |record| Link { record, ..declared })
    }

    /// Turns the last temporaries, a function's arguments, into all the cells of its record.
    #[cold]
    pub(super) fn lay_out_cells(&mut self, function: ShapeId, callee: Value) {
        let shape = self.code.shape(function);
        let start = self.stack.temporaries.len() - shape.modes.len();
        let mut cells = Vec::with_capacity(shape.names.len());
        if self.code.routine(function).binds_itself {
            self.store.hold(callee);
            cells.push(callee);
        }
        let mut parameters = self.stack.operands(shape.modes.len()).to_vec();
        for (parameter, &mode) in parameters.iter_mut().zip(&shape.modes) {
            let argument = *parameter;
            if mode.copies_back() {
                *parameter = self.store.copy(argument, mode == Mode::Result);
                cells.push(argument);
            } else if mode == Mode::Copy {
                *parameter = self.store.copy(argument, false);
                self.store.let_go(argument);
            }
        }
        cells.extend(parameters);
        cells.resize(shape.names.len(), Value::Unit);
        self.stack.replace_from(start, &cells);
    }
}
