//! Declarations, assignments and loops. Each leaves a value, as every term does.

use super::{Compiler, Position};
use crate::frames::code::{ContextId, Op, Pending, ShapeKind, Surroundings};
use crate::frames::core::{Group, Name, Term, TermId, Update};
use crate::frames::machine::Value;
use crate::source::Span;

impl Compiler<'_> {
    fn unseen(&mut self, op: Op, of: TermId) {
        self.finish(op, self.terms.span(of));
    }

    fn statement(&mut self, id: TermId) {
        self.term(id, Position::default());
        self.unseen(Op::Drop, id);
    }

    pub(super) fn sequence(&mut self, id: TermId, statements: &[TermId], position: Position) {
        let Some((&last, others)) = statements.split_last() else {
            return self.unseen(Op::Push(Value::Unit), id);
        };
        others.iter().for_each(|&statement| self.statement(statement));
        self.term(last, position);
    }

    pub(super) fn braces(&mut self, body: TermId, span: Span, position: Position) {
        let (names, fixed) = self.terms.locals(body).into_iter().unzip();
        let shape = self.shape(ShapeKind::Braces, names, span.to(self.terms.span(body)));
        self.shape_mut(shape).fixed = fixed;
        let context = self.context(Pending::Block(shape), 0, position.outer);
        self.emit(Op::Enter(shape), span, context);
        let around = std::mem::replace(&mut self.here, Surroundings { shape, visible: 0 });
        self.term(body, Position { is_tail: position.is_tail, ..Position::default() });
        self.here = around;
        self.finish(Op::Leave, self.terms.span(body));
    }

    pub(super) fn declare(&mut self, id: TermId, name: Name, value: TermId) {
        let context = self.context(Pending::Term(id), 0, None);
        self.term(value, Position { bound_to: Some(name), ..Position::within(context) });
        let context = self.context(Pending::Term(id), 1, None);
        self.emit(Op::Declare, self.terms.span(id), context);
        self.here.visible += 1;
        self.unseen(Op::Push(Value::Unit), id);
    }

    pub(super) fn declare_functions(&mut self, id: TermId, group: &Group) {
        self.here.visible += group.bindings.len() as u32;
        let functions = self.routines(group);
        let op = Op::DeclareFunctions(self.code.groups.len() as u32);
        self.code.groups.push(functions);
        let context = self.context(Pending::Term(id), 0, None);
        self.emit(op, self.terms.span(id), context);
        self.unseen(Op::Push(Value::Unit), id);
    }

    /// Leaves a reference for a term that stands for a cell.
    pub(super) fn place_or_value(&mut self, id: TermId, outer: ContextId) {
        let op = match self.terms[id] {
            Term::Name(name) => Op::Locate(name),
            Term::Element { .. } => Op::Element { as_place: true },
            _ => return self.term(id, Position::within(outer)),
        };
        self.judged(id, |compiler| {
            let context = compiler.operands(id, &compiler.terms[id].children(), Some(outer));
            compiler.emit(op, compiler.terms.span(id), context);
        });
    }

    pub(super) fn assign(
        &mut self,
        id: TermId,
        target: TermId,
        update: Update,
        value: TermId,
        outer: Option<ContextId>,
    ) {
        let [before, between, after] =
            [0, 1, 2].map(|done| self.context(Pending::Term(id), done, outer));
        self.place_or_value(target, before);
        self.term(value, Position::within(between));
        self.emit(Op::Assign(update), self.terms.span(id), after);
    }

    pub(super) fn repeat(&mut self, id: TermId, condition: TermId, body: TermId) {
        let start = self.address();
        let context = self.operands(id, &[condition], None);
        let branch = self.emit(Op::Halt, self.terms.span(condition), context);
        self.statement(body);
        self.unseen(Op::Jump(start), id);
        self.code.ops[branch] = Op::Branch { otherwise: self.address() };
        self.unseen(Op::Push(Value::Unit), id);
    }
}
