//! One step of working-class evaluation.

use super::{CallFrame, Fault, Last, Memory, Resume, Status, Step, Value, text_of};
use crate::intml::code::{Address, Instruction, Operand, RoutineId, Slot};
use crate::intml::syntax::Side;
use crate::intml::types::Ty;

impl Memory {
    /// In the current frame.
    #[inline]
    pub fn read(&self, operand: Operand) -> Value {
        self.read_in(self.base, operand)
    }

    #[inline]
    pub fn read_in(&self, base: u32, operand: Operand) -> Value {
        match operand {
            Operand::Slot(slot) => self.slots[(base + slot) as usize],
            Operand::Constant(value) => value,
        }
    }

    #[inline]
    pub(super) fn write(&mut self, slot: Slot, value: Value) {
        self.slots[(self.base + slot) as usize] = value;
    }
}

impl Step<'_> {
    #[inline]
    pub(super) fn go_to(&mut self, address: Address) {
        self.memory.next = self.executable.code.landing(address);
    }

    /// Starts a routine whose arguments have been pushed on the slots from `base` on.
    #[inline(always)]
    pub(super) fn enter(&mut self, id: RoutineId, base: usize, resume: Resume) {
        let routine = self.executable.code.routine(id);
        self.entered = Some(self.memory.slots.len() - base);
        self.memory.slots.grow(base + routine.slots as usize, Value::UNIT);
        self.memory.base = base as u32;
        let (kept_by_caller, bits_below) = (self.memory.kept.take(), self.memory.working_bits);
        self.memory.frames.push(CallFrame {
            routine: id,
            base: base as u32,
            resume,
            kept_by_caller,
            bits_below,
        });
        self.memory.status = Status::Working;
        self.go_to(routine.entry);
    }

    #[inline]
    fn ordered(&self, ty: Ty) -> Result<(), Fault> {
        if self.executable.types[ty].has_functions { Err(Fault::UnorderedFunction) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn instruction(&mut self) -> Result<(), Fault> {
        let (types, code, address) =
            (&self.executable.types, &self.executable.code, self.memory.next);
        self.memory.last = Last::Instruction(address);
        let mut next = address + 1;
        let (to, value) = match code.instructions[address as usize] {
            Instruction::Jump(_) => unreachable!("jumps are followed at once"),
            Instruction::Move { to, from } => (to, self.memory.read(from)),
            Instruction::Pair { to, parts: [a, b], ty } => {
                (to, self.heap.pair(types, ty, self.memory.read(a), self.memory.read(b)))
            }
            Instruction::Split { to, from, ty } => {
                let [left, right] = self.heap.split(types, ty, self.memory.read(from));
                self.memory.write(to + 1, right);
                (to, left)
            }
            Instruction::Inject { to, side, from, ty } => {
                (to, self.heap.inject(types, ty, side, self.memory.read(from)))
            }
            Instruction::Case { to, from, ty, right } => {
                let (side, content) = self.heap.case(types, ty, self.memory.read(from));
                next = if side == Side::Left { next } else { right };
                (to, content)
            }
            Instruction::Repeat { to, state, from, ty, start } => {
                match self.heap.case(types, ty, self.memory.read(from)) {
                    (Side::Left, result) => (to, result),
                    (Side::Right, content) => {
                        next = start;
                        (state, content)
                    }
                }
            }
            Instruction::Min { to, ty } => {
                (to, self.heap.least(types, ty).ok_or(Fault::NoLeastValue)?)
            }
            Instruction::Succ { to, from, ty } => {
                self.ordered(ty)?;
                let value = self.memory.read(from);
                (to, self.heap.next(types, ty, value).unwrap_or(value))
            }
            Instruction::Equal { to, parts: [a, b], ty } => {
                self.ordered(ty)?;
                (
                    to,
                    Value::rank(
                        (!self.heap.equal(types, ty, self.memory.read(a), self.memory.read(b)))
                            .into(),
                    ),
                )
            }
            Instruction::Close { to, routine, captured } => {
                let captured =
                    code.routine(routine).parameter_types.iter().zip(code.operands(captured));
                (
                    to,
                    self.heap.close(
                        types,
                        routine,
                        captured.map(|(&ty, &operand)| (ty, self.memory.read(operand))),
                    ),
                )
            }
            control => return self.transfer(control, address),
        };
        self.memory.write(to, value);
        self.go_to(next);
        Ok(())
    }

    /// The instructions that give no value at once.
    #[inline]
    fn transfer(&mut self, instruction: Instruction, address: Address) -> Result<(), Fault> {
        let (base, after) = (self.memory.slots.len(), address + 1);
        if !matches!(instruction, Instruction::Return(_) | Instruction::Print(_)) {
            self.keep(self.executable.code.kept.at(address).waiting);
        }
        match instruction {
            Instruction::Call { to, routine, arguments } => {
                for &argument in self.executable.code.operands(arguments) {
                    self.memory.slots.push(self.memory.read(argument));
                }
                self.enter(routine, base, Resume::Caller { after, to });
            }
            Instruction::Apply { to, function, argument } => {
                let (routine, captured) = self.heap.open(self.memory.read(function));
                let argument = self.memory.read(argument);
                captured.chain([argument]).for_each(|value| self.memory.slots.push(value));
                self.enter(routine, base, Resume::Caller { after, to });
            }
            Instruction::Return(result) => {
                let result = self.memory.read(result);
                self.note_return(result, address);
                return self.leave(result);
            }
            Instruction::Print(term) => {
                self.memory.printed.push(term);
                self.memory.printed_bytes += text_of(self.executable, term).len() as u64;
                self.go_to(after);
            }
            Instruction::Ask { root, message, .. } => {
                self.launch(root, self.memory.read(message), address)
            }
            Instruction::Spell { root, positions } => self.spell(root, positions, address),
            _ => unreachable!("the others give a value"),
        }
        Ok(())
    }

    #[inline]
    fn leave(&mut self, result: Value) -> Result<(), Fault> {
        let memory = &mut *self.memory;
        let [.., caller, frame] = *memory.frames else {
            memory.status = Status::Done(result);
            return Ok(());
        };
        memory.frames.pop();
        memory.slots.truncate(frame.base as usize);
        memory.base = caller.base;
        (memory.kept, memory.working_bits) = (frame.kept_by_caller, frame.bits_below);
        let Resume::Caller { after, to } = frame.resume else { return self.evaluated(result) };
        memory.write(to, result);
        self.go_to(after);
        Ok(())
    }
}
