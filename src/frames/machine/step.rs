//! One step: what each instruction does.

use super::{Fault, Machine, Place, Record, Status, Value};
use crate::frames::code::{Op, ShapeId, ShapeKind};
use crate::frames::core::{Binary, Literal, Term};
use crate::frames::settings::Scope;
use crate::timeline::Machine as _;

impl Machine {
    #[inline]
    pub(super) fn take_step(&mut self) {
        let (address, op) = (self.registers.next, self.next_op());
        self.registers.steps += 1;
        self.registers.last = Some(address);
        self.registers.next += 1;
        match self.execute(op) {
            Ok(()) => self.settle(),
            Err(fault) => {
                self.registers.next = address;
                self.registers.status = Status::Failed(fault);
            }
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
                        let text = self.store.add_text(text.as_bytes(), None);
                        self.stack.temporaries.push(Value::Text(text));
                    }
                }
                Op::Jump(target) => {
                    self.registers.next = target;
                    continue;
                }
                _ => break,
            }
            self.registers.next += 1;
        }
        let words = self.space().total();
        let statistics = &mut self.registers.statistics;
        statistics.peak_words = statistics.peak_words.max(words);
    }

    #[inline]
    fn execute(&mut self, op: Op) -> Result<(), Fault> {
        match op {
            Op::Push(_) | Op::PushText(_) | Op::Jump(_) => unreachable!("settled before each step"),
            Op::Load(name) => {
                let found = self.look_up(name);
                self.registers.statistics.links_followed += found.links;
                self.push_held(match found.slot {
                    Some(slot) => self.store.cells(slot.record)[slot.index as usize],
                    None => Value::Unbound(name),
                });
            }
            Op::Unary(operator) => {
                let last = self.stack.temporaries.len() - 1;
                self.stack.temporaries[last] = operator.apply(self.stack.temporaries[last])?;
            }
            Op::Binary(operator) => {
                let first = self.stack.temporaries.len() - 2;
                let (left, right) =
                    (self.stack.temporaries[first], self.stack.temporaries[first + 1]);
                self.stack.temporaries[first] = operator.apply(left, right, &mut self.store)?;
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
            Op::Close(function) => {
                let is_static = self.code.settings.scope == Scope::Static;
                let environment = is_static.then_some(self.current());
                self.push_held(Value::Closure { function, environment });
            }
            Op::CloseOverItself(knot) => self.close_over_itself(knot),
            Op::Enter(shape) => self.enter(shape),
            Op::Leave => self.leave(false),
            Op::Call { arguments } => self.call(arguments as usize)?,
            Op::Return => self.leave(true),
            Op::Halt => {
                self.registers.next -= 1;
                self.registers.status = Status::Done(self.stack.operands(1)[0]);
            }
        }
        Ok(())
    }

    #[inline]
    fn push_held(&mut self, value: Value) {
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

    fn close_over_itself(&mut self, knot: ShapeId) {
        let ShapeKind::Knot(function) = self.code.shape(knot).kind else { return };
        let record = Record::new(knot, Some(self.current()), Place::Retained { shelf: None });
        let id = self.store.allocate(record, &[Value::Unit]);
        let closure = self.store.tie(id, 0, function);
        self.push_held(closure);
        self.retire(id);
    }
}
