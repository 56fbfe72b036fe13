//! One step: what each instruction does.

use super::{Fault, Link, Machine, Place, Record, Status, Value};
use crate::frames::code::{Op, ShapeId, ShapeKind};
use crate::frames::core::{Binary, Literal, Term};
use crate::frames::settings::{Lifetime, Scope};
use crate::timeline::Machine as _;

impl Machine {
    #[inline]
    pub(super) fn take_step(&mut self) {
        let (address, op) = (self.registers.next, self.next_op());
        self.registers.steps += 1;
        self.registers.last = Some(address);
        self.registers.next += 1;
        if let Err(fault) = self.execute(op) {
            self.registers.next = address;
            self.registers.status = Status::Failed(fault);
        }
    }

    /// Runs the unseen instructions up to the next step, and notes the space in use.
    #[inline]
    pub(super) fn settle(&mut self) {
        loop {
            match self.code.ops[self.registers.next as usize] {
                Op::Push(value) => self.stack.temporaries.push(value),
                Op::PushText(literal) => {
                    if let Term::Literal(Literal::Text(text)) = &self.code.terms()[literal] {
                        let text = self.store.add_text(text, None);
                        self.stack.temporaries.push(Value::Text(text));
                    }
                }
                Op::Jump(target) => {
                    self.registers.next = target;
                    continue;
                }
                Op::Drop => {
                    self.check_discarded();
                    self.drop_last();
                }
                Op::Argument { index, thunk, end } => {
                    if self.pass_by_name(index, thunk) {
                        self.registers.next = end;
                        continue;
                    }
                }
                Op::Pass { index, thunk } if thunk != Some(self.store[self.current()].shape) => {
                    self.pass(index)
                }
                Op::Remember => self.remember(),
                _ => break,
            }
            self.registers.next += 1;
        }
        self.store.release_cycles(self.registers.steps);
        let words = self.space().total();
        let statistics = &mut self.registers.statistics;
        statistics.peak_words = statistics.peak_words.max(words);
        statistics.peak_retained = statistics.peak_retained.max(self.store.retained());
    }

    #[inline]
    fn execute(&mut self, op: Op) -> Result<(), Fault> {
        match op {
            Op::Push(_)
            | Op::PushText(_)
            | Op::Jump(_)
            | Op::Drop
            | Op::Argument { .. }
            | Op::Remember => unreachable!("settled before each step"),
            Op::Pass { .. } => self.leave_thunk(),
            Op::Load(name) => self.fetch(name, false)?,
            Op::Locate(name) => self.fetch(name, true)?,
            Op::Element { as_place } => self.element(as_place)?,
            Op::Assign(update) => self.assign(update)?,
            Op::Declare => self.declare_last(),
            Op::DeclareFunctions(group) => {
                self.declare_functions(&self.code.groups[group as usize].clone())
            }
            Op::Primitive(primitive, operands) => self.primitive(primitive, operands as usize)?,
            Op::CopyBack { parameter, destination } => self.copy_back(parameter, destination)?,
            Op::Unary(operator) => {
                let last = self.stack.temporaries.len() - 1;
                self.stack.temporaries[last] = operator.apply(self.stack.temporaries[last])?;
            }
            Op::Binary(operator) => {
                let first = self.stack.temporaries.len() - 2;
                let (left, right) =
                    (self.stack.temporaries[first], self.stack.temporaries[first + 1]);
                self.stack.temporaries[first] = match left {
                    Value::Collection(_) | Value::Array(_) => {
                        self.compare(operator, left, right)?
                    }
                    _ => operator.apply(left, right, &mut self.store)?,
                };
                self.stack.temporaries.pop();
                self.store.let_go(left);
                self.store.let_go(right);
            }
            Op::Branch { otherwise } => {
                if !self.condition()? {
                    self.registers.next = otherwise;
                }
                self.stack.temporaries.pop();
            }
            Op::Shortcut { operator, end } => {
                if self.condition()? == (operator == Binary::OrElse) {
                    self.registers.next = end;
                }
            }
            Op::Close(function) => self.push_held(self.closure(function, self.here())),
            Op::CloseOverItself(own_record) => self.close_over_itself(own_record),
            Op::Enter(shape) => self.enter(shape),
            Op::Leave => self.leave(false),
            Op::Call { arguments, is_tail } => match self.registers.tail_call {
                Some(call) => self.continue_tail_call(call),
                None => self.call(arguments as usize, is_tail)?,
            },
            Op::Return => self.leave(true),
            Op::Halt => {
                self.hand_result_on();
                self.check_discarded();
                self.registers.next -= 1;
                self.registers.status = Status::Done(self.stack.operands(1)[0]);
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn closure(&self, function: ShapeId, written_in: Link) -> Value {
        let is_static = self.code.settings.scope == Scope::Static;
        Value::Closure { function, environment: is_static.then_some(written_in), was_passed: false }
    }

    #[inline]
    pub(super) fn drop_last(&mut self) {
        if let Some(value) = self.stack.temporaries.pop() {
            self.store.let_go(value);
        }
    }

    /// Replaces the last `count` temporaries by a value whose hold the caller hands over.
    pub(super) fn replace_operands(&mut self, count: usize, value: Value) {
        (0..count).for_each(|_| self.drop_last());
        self.stack.temporaries.push(value);
    }

    #[inline]
    pub(super) fn push_held(&mut self, value: Value) {
        self.store.hold(value);
        self.stack.temporaries.push(value);
    }

    #[inline]
    fn condition(&self) -> Result<bool, Fault> {
        match self.stack.operands(1)[0] {
            Value::Bool(truth) => Ok(truth),
            other => Err(Fault::misuse(&[other])),
        }
    }

    fn close_over_itself(&mut self, own_record: ShapeId) {
        let ShapeKind::RecFun(function) = self.code.shape(own_record).kind else { return };
        let record = Record::new(own_record, Some(self.here()), Place::Stack(0));
        let id = self.store.allocate(record, &[Value::Unit]);
        let closure = self.closure(function, Link { record: id, visible: 1 });
        self.store.hold(closure);
        self.store.declare(id, closure);
        self.push_held(closure);
        // It is part of the closure rather than of the stack, so even a plain stack keeps it.
        self.store.retire(id, Lifetime::Retain);
    }
}
