//! One step: which method each instruction is.

use std::sync::Arc;

use super::event::Stepped;
use super::{Event, Exit, Fault, Machine, Status, Value};
use crate::frames::code::{Address, Code, Op};
use crate::frames::term::{Binary, Literal, Term, TermId};
use crate::timeline::Machine as _;

impl Machine {
    /// Takes a step, and shows what it did to `listener` before the unseen instructions that
    /// follow it, since those may discard what the step produced.
    pub fn step_told<T>(&mut self, listener: impl FnOnce(&Self, Event) -> T) -> T {
        let code = Arc::clone(&self.code);
        let event = self.take_step(&code);
        let heard = listener(self, event);
        self.settle();
        heard
    }

    #[inline(never)]
    pub(super) fn take_step(&mut self, code: &Code) -> Event {
        let address = self.registers.next;
        self.registers.steps += 1;
        // An instruction finds `next` past itself already.
        (self.registers.last, self.registers.next) = (address, address + 1);
        self.execute(code, &code.ops[address as usize])
            .unwrap_or_else(|fault| self.fail(code, address, fault))
    }

    #[cold]
    fn fail(&mut self, code: &Code, address: Address, fault: Fault) -> Event {
        if let Some(exception) = fault.exception().filter(|_| code.features().raises_faults) {
            return self.raise_fault(code, exception);
        } else if let Some(kind) = self.kind_of_fault(fault) {
            self.store.stack.push(Value::Constructor(kind));
            return self.raise(code);
        }
        (self.registers.next, self.registers.status) = (address, Status::Failed(fault));
        self.store.ask_for_attention();
        Event::Failed(fault)
    }

    #[inline(always)]
    fn execute(&mut self, code: &Code, op: &Op) -> Stepped {
        match *op {
            Op::PushInt(_)
            | Op::Push(_)
            | Op::PushText(_)
            | Op::Jump(_)
            | Op::Drop
            | Op::Reverse(_)
            | Op::Argument { .. }
            | Op::Count { .. }
            | Op::Convert(_)
            | Op::Remember => unreachable!("settled before each step"),
            Op::Pass { .. } => Ok(self.leave_thunk(code)),
            Op::Load(ref variable) => self.fetch(code, variable, false),
            Op::Locate(ref variable) => self.fetch(code, variable, true),
            Op::Element { as_place } => self.element(as_place),
            Op::AddressOf => self.address_of(),
            Op::Dereference { as_place } => self.dereference(as_place),
            Op::Member { field, as_place } => self.member(field, as_place),
            Op::Assign { update, .. } => self.assign(update),
            Op::Declare => Ok(self.declare_last(code)),
            Op::DeclareFunctions(group) => {
                Ok(self.declare_functions(code, &code.groups[group as usize]))
            }
            Op::Primitive(primitive, operands) => self.primitive(primitive, operands as usize),
            Op::CopyBack { parameter, destination } => self.copy_back(parameter, destination),
            Op::Unary(operator) => self.unary(operator),
            Op::Binary(operator) => self.binary(operator),
            Op::Branch { otherwise } => self.on_condition(|machine| machine.branch(otherwise)),
            Op::Shortcut { operator, end } => {
                self.on_condition(|machine| machine.shortcut(operator, end))
            }
            Op::Close(function) => Ok(self.close(code, function)),
            Op::CloseOverItself(own_record) => Ok(self.close_over_itself(code, own_record)),
            Op::Enter(shape) => Ok(self.enter(code, self.rules, shape, self.registers.next - 1)),
            Op::Leave => {
                self.store.manual.is_ending |= code.is_ending(self.registers.last);
                Ok(self.leave(code, Exit::Finished))
            }
            Op::Call(call) => self.call(code, call),
            Op::Return => Ok(self.return_from_call(code)),
            Op::Builtin(builtin, operands) => self.builtin(builtin, operands as usize),
            Op::Match { first, end } => Ok(self.choose_case(code, first, end)),
            Op::MatchParts { first, end, parts } => {
                Ok(self.choose_case_of_parts(code, first, end, parts as usize))
            }
            Op::Guard { otherwise } => self.guard(code, otherwise),
            Op::Round { shape, end, is_downwards } => self.round(code, shape, end, is_downwards),
            Op::Raise => Ok(self.raise(code)),
            Op::Goto(label) => self.go_to(code, label),
            Op::Unwind => self.unwind(code),
            Op::Halt => self.halt(),
        }
    }

    /// Runs the next instruction if it is no step, and tells whether it did.
    #[inline(never)]
    pub(super) fn run_unseen(&mut self, code: &Code) -> bool {
        let address = self.registers.next;
        self.registers.next += 1;
        match code.ops[address as usize] {
            Op::PushInt(number) => self.store.stack.push(Value::Int(number)),
            Op::Push(constant) => self.store.stack.push(constant.into()),
            Op::PushText(literal) => self.push_text(code, literal, address),
            Op::Jump(target) => self.registers.next = target,
            Op::Drop => self.discard(),
            Op::Reverse(count) => self.store.stack.operands_mut(count as usize).reverse(),
            Op::Argument { place, thunk } => self.delay(code, place, thunk),
            Op::Pass { place, thunk } if !self.is_in_thunk(thunk) => self.pass(code, place),
            Op::Convert(cast) => _ = self.convert(cast),
            Op::Remember => self.remember(),
            Op::Count { step, round } => self.count(step, round),
            Op::Pass { .. }
            | Op::Load(_)
            | Op::Locate(_)
            | Op::Element { .. }
            | Op::AddressOf
            | Op::Member { .. }
            | Op::Dereference { .. }
            | Op::Assign { .. }
            | Op::Declare
            | Op::DeclareFunctions(_)
            | Op::Primitive(..)
            | Op::CopyBack { .. }
            | Op::Unary(_)
            | Op::Binary(_)
            | Op::Branch { .. }
            | Op::Shortcut { .. }
            | Op::Close(_)
            | Op::CloseOverItself(_)
            | Op::Enter(_)
            | Op::Leave
            | Op::Call(_)
            | Op::Return
            | Op::Raise
            | Op::Builtin(..)
            | Op::Match { .. }
            | Op::MatchParts { .. }
            | Op::Guard { .. }
            | Op::Round { .. }
            | Op::Goto(_)
            | Op::Unwind
            | Op::Halt => {
                self.registers.next = address;
                return false;
            }
        }
        true
    }

    /// Runs the unseen instructions up to the next step, and notes the space in use.
    pub(super) fn settle(&mut self) {
        let code = Arc::clone(&self.code);
        while self.run_unseen(&code) {}
        self.end_step();
    }

    /// A run may skip this where the store has not asked for attention, and there is no new peak.
    #[inline(always)]
    pub(super) fn end_step(&mut self) {
        self.store.release_cycles(self.registers.steps);
        self.store.most_retained = self.store.most_retained.max(self.store.retained());
        let words = self.space().total();
        let statistics = &mut self.registers.statistics;
        statistics.peak_words = statistics.peak_words.max(words);
        statistics.peak_retained = self.store.most_retained;
    }

    pub(super) fn push_text(&mut self, code: &Code, literal: TermId, address: Address) {
        if let Term::Literal(Literal::Text(text)) = &code.terms()[literal] {
            let text = self.store.add_text(text, None, address);
            self.store.stack.push(text);
        }
    }

    /// Throws a statement's value away.
    #[inline(always)]
    pub(super) fn discard(&mut self) {
        if let Some(held) = self.store.stack.top(0).target() {
            self.check_discarded();
            self.store.let_go_of(held);
        } else if let Value::Closure { .. } = self.store.stack.top(0) {
            self.check_discarded();
        }
        self.store.stack.discard(1);
    }

    /// For an instruction that declines unless the last temporary is a truth.
    fn on_condition(&mut self, test: impl Fn(&mut Self) -> Option<Event>) -> Stepped {
        test(self).map_or_else(
            || self.make_condition().and_then(|()| test(self).ok_or(Fault::Mismatch)),
            Ok,
        )
    }

    #[inline(always)]
    pub(super) fn branch(&mut self, otherwise: Address) -> Option<Event> {
        let Value::Bool(condition) = *self.store.stack.top(0) else { return None };
        self.store.stack.discard(1);
        if !condition {
            // A jump lets the processor run ahead, where a selection would make it wait.
            std::hint::black_box(());
            self.registers.next = otherwise;
        }
        Some(Event::Branched { condition })
    }

    #[inline(always)]
    pub(super) fn shortcut(&mut self, operator: Binary, end: Address) -> Option<Event> {
        let Value::Bool(left) = *self.store.stack.top(0) else { return None };
        let decided = left == (operator == Binary::OrElse);
        if decided {
            std::hint::black_box(());
            self.registers.next = end;
        }
        Some(Event::Shortcut { operator, decided })
    }

    fn halt(&mut self) -> Stepped {
        let result = self.answer()?;
        self.hand_result_on();
        self.check_discarded();
        self.registers.next -= 1;
        self.registers.status = Status::Done(result);
        self.store.ask_for_attention();
        Ok(Event::Halted(result))
    }

    /// The fault of an instruction that cannot use its operands, of which it has so many.
    pub(super) fn misuse(&self, operands: usize) -> Fault {
        Fault::misuse(self.stack().operands(operands))
    }

    /// Replaces the last `count` temporaries by a value whose hold the caller hands over.
    #[inline(always)]
    pub(super) fn replace_operands(&mut self, count: usize, value: Value) {
        for _ in 0..count {
            if let Some(held) = self.store.stack.top(0).target() {
                self.store.let_go_of(held);
            }
            self.store.stack.discard(1);
        }
        self.store.stack.push(value);
    }

    #[inline(always)]
    pub(super) fn push_held(&mut self, value: Value) {
        self.store.hold(value);
        self.store.stack.push(value);
    }
}
