//! What travels from a caller to its callee, under each mode and binding.

use super::store::NewRecord;
use super::{Event, Exit, Link, Location, Machine, RecordKind, Rules, Slot, Value};
use crate::frames::code::{Address, ArgumentPlace, Code, Op, ShapeId};
use crate::frames::settings::{Mode, RunsAt};

impl Machine {
    /// The mode of an argument. `after` temporaries lie after the others that precede it.
    #[inline(always)]
    fn mode(&self, code: &Code, place: ArgumentPlace, after: usize) -> Mode {
        let (mut callee, mut index) =
            (self.stack().operands(place.earlier as usize + after + 1)[0], place.index as usize);
        while let Some([function, _]) = self.store.partial(callee) {
            (callee, index) = (function, index + 1);
        }
        let Some(function) = callee.function() else { return Mode::Value };
        match code.shape(function).modes.get(index) {
            Some(&mode) if mode != Mode::Unit => mode,
            // It is for a function that is not known yet.
            _ if code.features().declares_modes => Mode::Value,
            _ => code.settings.pass,
        }
    }

    /// Where the callee wants it so, pushes a thunk for an argument and skips its code.
    #[inline(always)]
    pub(super) fn delay(&mut self, code: &Code, place: ArgumentPlace, thunk: ShapeId) {
        let mode = self.mode(code, place, 0);
        if mode.is_delayed()
            && let Some(delayed) = code.shape(thunk).delayed()
        {
            self.push_held(Value::Thunk {
                is_kept: mode == Mode::Need,
                code: thunk,
                environment: self.here(),
            });
            self.registers.next = delayed.end;
        }
    }

    #[inline(always)]
    pub(super) fn pass(&mut self, code: &Code, place: ArgumentPlace) {
        let Value::Reference(location) = *self.store.stack.top(0) else { return };
        let mode = self.mode(code, place, 1);
        // A constant is no variable, so the parameter's own cell serves as its temporary.
        if mode.is_plain() || self.fixed_name(location).is_some() {
            self.read_through_last();
        } else if let (Mode::Shared, Some(slot)) = (mode, location.slot()) {
            self.move_to_heap(code, slot);
        }
    }

    #[inline(always)]
    fn read_through_last(&mut self) {
        if let Value::Reference(location) = *self.store.stack.top(0) {
            let value = *self.store.cell(self.store.aliased(location));
            self.store.hold(value);
            *self.store.stack.top(0) = value;
            self.store.let_go_of(location.object);
        }
    }

    #[inline(never)]
    fn move_to_heap(&mut self, code: &Code, slot: Slot) {
        let (name, value) = (
            code.shape(self.store[slot.record].shape).names[slot.index as usize],
            self.store.read(slot),
        );
        self.store.hold(value);
        let moved = Value::Reference(self.store.heap_cell(name, value, self.registers.next - 1));
        self.store.hold(moved);
        self.store.write(slot.into(), moved);
        self.replace_operands(1, moved);
    }

    #[inline(always)]
    pub(super) fn is_in_thunk(&self, thunk: Option<ShapeId>) -> bool {
        thunk.is_some_and(|thunk| thunk == self.store[self.current()].shape)
    }

    /// For the look-up at `asker`. Gives where the argument's code starts.
    #[inline(always)]
    pub(super) fn enter_thunk(
        &mut self,
        code: &Code,
        rules: Rules,
        (shape, outer): (ShapeId, Link),
        asker: Address,
    ) -> Address {
        let entry =
            code.shape(shape).delayed().expect("thunks are made of their own shapes only").entry;
        self.store.hold_on_to(outer.record.into());
        let new = NewRecord {
            shape,
            kind: RecordKind::Thunk,
            outer,
            holds_outer: true,
            return_point: asker,
            leftover_arguments: 0,
            declared: 0,
            cell_count: 0,
        };
        self.push_record(code, rules, new);
        entry
    }

    /// Gives the address of the look-up that asked for it, and whether that wants a cell.
    #[inline(always)]
    pub(super) fn pop_thunk(&mut self, code: &Code, rules: Rules) -> (Address, bool) {
        let asker = self.store[self.current()].return_point;
        let as_place = matches!(code.ops[asker as usize], Op::Locate(_));
        if !as_place {
            self.read_through_last();
        }
        self.pop_record(code, rules, RecordKind::Thunk);
        (asker, as_place)
    }

    #[inline(never)]
    pub(super) fn leave_thunk(&mut self, code: &Code) -> Event {
        let (id, record) = (self.current(), self.store[self.current()]);
        let (asker, as_place) = self.pop_thunk(code, self.rules);
        self.registers.next = asker + 1;
        let kept = code.has_needs.then(|| self.keep_value(code, asker, as_place)).flatten();
        Event::Popped { id, record, exit: kept.map_or(Exit::Finished, Exit::Updated) }
    }

    /// Puts the last temporary in the place of the thunk that gave it, if that was passed by need.
    fn keep_value(&mut self, code: &Code, asker: u32, as_place: bool) -> Option<Location> {
        let location =
            self.usable(self.find(&code.ops[asker as usize].variable()?).slot?.into()).ok()?;
        matches!(self.store.read(location), Value::Thunk { is_kept: true, .. }).then_some(())?;
        self.read_through_last();
        let value = self.stack().last();
        self.store.hold(value);
        self.store.write(location, value);
        if as_place {
            self.store.hold_on_to(location.object);
            self.replace_operands(1, Value::Reference(location));
        }
        Some(location)
    }

    /// Gives each function among the last temporaries the environment that it travels with.
    #[inline(always)]
    pub(super) fn bind_functions(&mut self, arguments: usize) {
        for after in (0..arguments).rev() {
            let Value::Closure { function, environment, was_passed: false } =
                *self.store.stack.top(after)
            else {
                continue;
            };
            let environment = match self.code.settings.runs_at() {
                RunsAt::Declaration | RunsAt::LatestActivation => environment,
                RunsAt::Passing => Some(self.here()),
                RunsAt::Call => None,
            };
            let bound = Value::Closure { function, environment, was_passed: true };
            self.store.hold(bound);
            let old = std::mem::replace(self.store.stack.top(after), bound);
            self.store.let_go(old);
        }
    }

    /// Turns the last temporaries, a function's arguments, into the first cells of its record.
    /// Gives how many those are.
    #[inline(never)]
    pub(super) fn lay_out_cells(&mut self, code: &Code, function: ShapeId, callee: Value) -> u32 {
        let (modes, origin) = (&code.shape(function).modes, self.registers.last);
        let mut cells = Vec::new();
        if code.routine(function).binds_itself {
            self.store.hold(callee);
            cells.push(callee);
        }
        let mut parameters = self.stack().operands(modes.len()).to_vec();
        for (parameter, &mode) in parameters.iter_mut().zip(modes) {
            let argument = *parameter;
            if mode.copies_back() {
                *parameter = self.store.copy(argument, mode == Mode::Result, origin);
                cells.push(argument);
            } else if mode == Mode::Copy {
                *parameter = self.store.copy(argument, false, origin);
                self.store.let_go(argument);
            }
        }
        self.store.stack.discard(modes.len());
        cells.iter().chain(&parameters).for_each(|&cell| self.store.stack.push(cell));
        (cells.len() + parameters.len()) as u32
    }
}
