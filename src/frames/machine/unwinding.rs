//! Leaving records before their end, one at each step: to a handler, or to a label.

use super::event::Stepped;
use super::{Event, Exit, Fault, Machine, RecordId, RecordKind, Slot, Tag, Value};
use crate::frames::code::{Address, Code, Handler, LabelId, Op, ShapeId};
use crate::frames::term::{Catches, Exception, LayoutId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// For the exception that this instruction raised.
    Handler(Address),
    Label(LabelId, RecordId),
}

/// The last temporary travels along. For a jump it is `()`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unwinding {
    pub goal: Goal,
    /// The instruction at which the current record was broken off.
    pub at: Address,
}

impl Machine {
    fn start_unwinding(&mut self, code: &Code, goal: Goal) {
        self.registers.unwinding = Some(Unwinding { goal, at: self.registers.next - 1 });
        self.registers.next = code.unwinding();
    }

    pub(super) fn raise(&mut self, code: &Code) -> Event {
        self.start_unwinding(code, Goal::Handler(self.registers.next - 1));
        Event::Raised
    }

    /// For an instruction that could not be carried out. Its operands go as any temporaries do.
    pub(super) fn raise_fault(&mut self, code: &Code, exception: Exception) -> Event {
        let ((name, message), origin) = (exception.parts(), self.registers.next - 1);
        let declared = code.terms().layouts.iter().position(|layout| layout.name() == name);
        let layout = LayoutId(declared.expect("the library declares it") as u32);
        let value = message.map_or(Value::Constructor(layout), |message| {
            let text = self.store.add_text(message.as_bytes(), None, origin);
            Value::Block(self.store.allocate(
                Tag::Data { layout, is_mutable: false },
                &[text],
                origin,
            ))
        });
        self.store.stack.push(value);
        self.raise(code)
    }

    pub(super) fn go_to(&mut self, code: &Code, label: LabelId) -> Stepped {
        let shape = code.labels[label.0 as usize].surroundings.shape;
        let home =
            self.environment().map(|link| link.record).find(|&id| self.store[id].shape == shape);
        let home =
            home.filter(|&id| self.store[id].is_on_stack()).ok_or(Fault::LabelGone(label))?;
        self.store.stack.push(Value::Unit);
        self.start_unwinding(code, Goal::Label(label, home));
        Ok(Event::Jumped { label, is_there: self.land_at_label(code, label, home) })
    }

    /// The exception that a fault is, in a program of Block that has a handler for such.
    pub(super) fn kind_of_fault(&self, fault: Fault) -> Option<LayoutId> {
        let causes = [
            fault == Fault::DivisionByZero,
            matches!(fault, Fault::OutOfBounds { .. }),
            fault == Fault::NullPointer,
        ];
        self.code.terms().fault_kinds?.into_iter().zip(causes).find(|own| own.1).map(|own| own.0)
    }

    /// Those that the current record has for the instruction at which it was broken off, the innermost first.
    pub fn handlers(&self) -> impl Iterator<Item = Handler> {
        let at = self
            .registers
            .unwinding
            .filter(|own| matches!(own.goal, Goal::Handler(_)))
            .map(|own| own.at);
        self.handlers_at(self.store[self.current()].shape, at)
    }

    pub fn handlers_at(
        &self,
        shape: ShapeId,
        at: Option<Address>,
    ) -> impl Iterator<Item = Handler> {
        let numbered = |index: Option<u32>| Some(self.code.handlers[index? as usize]);
        let all = std::iter::successors(
            numbered(at.and_then(|at| self.code.site(at).handler)),
            move |inner| numbered(inner.outer),
        );
        // A thunk runs in the midst of its caller's code, but the handlers around that are not its own.
        let thunk = self.code.shape(shape).delayed();
        all.take_while(move |own| {
            thunk.is_none_or(|thunk| (thunk.entry..thunk.end).contains(&own.landing.address))
        })
        .map(move |mut own| {
            own.landing.temporaries -= thunk.map_or(0, |thunk| thunk.temporaries);
            own
        })
    }

    /// The first of those that takes the exception.
    pub fn handler(&self) -> Option<Handler> {
        self.handlers().find(|own| self.is_caught_by(own.catches, self.stack().last()))
    }

    fn is_caught_by(&self, catches: Catches, exception: Value) -> bool {
        let kind_of = |value| match (value, self.store.tag_of(value)) {
            (Value::Constructor(kind), _) | (_, Some(Tag::Data { layout: kind, .. })) => Some(kind),
            _ => None,
        };
        let is_of = |wanted| {
            std::iter::successors(kind_of(exception), |&kind| self.code.terms().layout(kind).parent)
                .any(|kind| kind == wanted)
        };
        match catches {
            Catches::Any | Catches::Finally => true,
            Catches::Kind(kind) => is_of(kind),
            Catches::Named(name) => self
                .look_up(name)
                .slot
                .and_then(|slot| kind_of(self.store.read(slot)))
                .is_some_and(is_of),
            Catches::Integer => exception.integer().is_some(),
            Catches::Real => exception.float().is_some(),
            Catches::Text => self.store.as_text(exception).is_some(),
            Catches::Character => exception.character().is_some(),
            Catches::Truth => exception.truth().is_some(),
        }
    }

    pub(super) fn unwind(&mut self, code: &Code) -> Stepped {
        let Unwinding { goal, at } = self.registers.unwinding.expect("only unwinding leads here");
        self.registers.last = at;
        if let Some(Handler { landing: handler, .. }) = self.handler()
            && let Op::Enter(shape) = code.ops[handler.address as usize]
        {
            self.drop_temporaries_after(handler.temporaries);
            (self.registers.unwinding, self.registers.next) = (None, handler.address + 1);
            self.enter(code, self.rules, shape, handler.address);
            return Ok(Event::Caught);
        }
        let record = self.store[self.current()];
        let exit = match goal {
            Goal::Handler(raised_at) if self.stack().frames() == 0 => {
                return Err(Fault::Uncaught(raised_at));
            }
            Goal::Handler(_) => Exit::Exception,
            Goal::Label(label, home) => Exit::Jump { label, is_there: record.caller == Some(home) },
        };
        if record.kind == RecordKind::Call && self.is_in_memoised_call() {
            self.memo.abandon();
        }
        self.drop_temporaries_after(0);
        let event = self.leave(code, exit);
        self.registers.unwinding = Some(Unwinding { goal, at: record.return_point });
        self.registers.next = code.unwinding();
        if let Goal::Label(label, home) = goal {
            self.land_at_label(code, label, home);
        }
        Ok(event)
    }

    /// Of the current record's, keeps so many and the last.
    pub(super) fn drop_temporaries_after(&mut self, kept: u32) {
        let (carried, own) =
            (self.stack().last(), self.store.temporaries_at(self.stack().frames() as usize));
        self.store.stack.discard(1);
        self.replace_operands(own.len() - 1 - kept as usize, carried);
    }

    /// Tells whether the label's record is current, and the unwinding is thus over.
    fn land_at_label(&mut self, code: &Code, label: LabelId, home: RecordId) -> bool {
        let label = code.labels[label.0 as usize];
        if self.current() != home {
            return false;
        }
        self.drop_temporaries_after(label.landing.temporaries);
        self.store.stack.discard(1);
        // A jump over a declaration leaves its variable at 0, and a jump back takes it out of scope.
        while self.store[home].declared < label.surroundings.visible {
            self.declare(code, Value::Int(0));
        }
        while let Some(index) = self.store[home]
            .declared
            .checked_sub(1)
            .filter(|&last| last >= label.surroundings.visible)
        {
            if self.rules.keeps_table {
                self.table.undeclare(code, &self.store[home]);
            }
            self.store.record_mut(home).declared = index;
            self.store.write(Slot { record: home, index }.into(), Value::Unit);
        }
        (self.registers.unwinding, self.registers.next) = (None, label.landing.address);
        true
    }
}
