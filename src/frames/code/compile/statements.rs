//! Declarations, assignments and loops. Each leaves a value, unless that would be discarded.

use super::{Compiler, Position};
use crate::frames::code::{
    Address, Constant, ContextId, Op, Pending, ShapeKind, Surroundings, Variable,
};
use crate::frames::term::{Group, Name, Term, TermId, Update};
use crate::source::Span;

impl Compiler<'_> {
    /// The value of a statement that has none to give.
    pub(super) fn unit(&mut self, of: TermId, position: Position) {
        if !position.is_discarded {
            self.finish(Op::Push(Constant::Unit), self.terms.span(of));
        }
    }

    fn statement(&mut self, id: TermId, outer: Option<ContextId>) {
        self.term(id, Position { outer, is_discarded: true, ..Position::default() });
    }

    pub(super) fn sequence(&mut self, id: TermId, statements: &[TermId], position: Position) {
        let Some((&last, others)) = statements.split_last() else {
            return self.unit(id, position);
        };
        self.with_labels(statements, position, |compiler, position| {
            others.iter().for_each(|&statement| compiler.statement(statement, position.outer));
            compiler.term(last, position);
        });
    }

    pub(super) fn braces(&mut self, body: TermId, span: Span, position: Position) {
        let (names, fixed) = self.terms.locals(body).into_iter().unzip();
        let shape =
            self.block_shape(ShapeKind::Braces, names, span.to(self.terms.span(body)), position);
        self.shape_mut(shape).fixed = fixed;
        let context = self.context(Pending::Block(shape), 0, position.outer);
        self.emit(Op::Enter(shape), span, context);
        let around = std::mem::replace(&mut self.here, Surroundings { shape, visible: 0 });
        self.block_body(body, position, around, self.terms.span(body));
    }

    pub(super) fn declare(&mut self, id: TermId, name: Name, value: TermId, position: Position) {
        let context = self.context(Pending::Term(id), 0, position.outer);
        self.term(value, Position { bound_to: Some(name), ..Position::within(context) });
        let context = self.context(Pending::Term(id), 1, position.outer);
        self.emit(Op::Declare, self.terms.span(id), context);
        self.here.visible += 1;
        self.unit(id, position);
    }

    pub(super) fn declare_functions(&mut self, id: TermId, group: &Group, position: Position) {
        self.here.visible += group.bindings.len() as u32;
        let functions = self.routines(group);
        let op = Op::DeclareFunctions(self.code.groups.len() as u32);
        self.code.groups.push(functions);
        let context = self.context(Pending::Term(id), 0, position.outer);
        self.emit(op, self.terms.span(id), context);
        self.unit(id, position);
    }

    /// Leaves a reference for a term that stands for a cell.
    pub(super) fn place_or_value(&mut self, id: TermId, outer: ContextId) {
        let term = &self.terms[id];
        let op = match term.as_name() {
            Some(name) => Op::Locate(Variable::unresolved(name)),
            None if !term.is_place() => return self.term(id, Position::within(outer)),
            None if matches!(term, Term::Dereference(_)) => Op::Dereference { as_place: true },
            None if let Term::Member { field, .. } = *term => Op::Member { field, as_place: true },
            None => Op::Element { as_place: true },
        };
        self.judged(id, |compiler| compiler.operation(id, op, Some(outer)));
    }

    pub(super) fn address_of(&mut self, id: TermId, target: TermId, outer: Option<ContextId>) {
        let [before, after] = [0, 1].map(|done| self.context(Pending::Term(id), done, outer));
        self.place_or_value(target, before);
        self.emit(Op::AddressOf, self.terms.span(id), after);
    }

    pub(super) fn assign(
        &mut self,
        id: TermId,
        target: TermId,
        update: Update,
        value: TermId,
        outer: Option<ContextId>,
    ) {
        let context =
            self.each_operand(id, (2, 0), outer, |compiler, index, context| match index {
                0 => compiler.place_or_value(target, context),
                _ => compiler.term(value, Position::within(context)),
            });
        let may_be_fixed = self.survey.may_be_fixed(&self.terms[target]);
        self.emit(Op::Assign { update, may_be_fixed }, self.terms.span(id), context);
    }

    /// Its counter and its last value stay among the temporaries.
    pub(super) fn count(
        &mut self,
        id: TermId,
        counter: Name,
        [first, last, body]: [TermId; 3],
        is_downwards: bool,
        position: Position,
    ) {
        let context = self.each_operand(id, (2, 2), position.outer, |compiler, index, context| {
            compiler.term([first, last][index], Position::within(context))
        });
        let span = self.terms.span(id);
        let heading = Span { end: self.terms.span(last).end, ..span };
        let shape =
            self.block_shape(ShapeKind::Round, vec![counter], heading, Position::within(context));
        let round = self.emit(Op::Halt, heading, context);
        let around = std::mem::replace(&mut self.here, Surroundings { shape, visible: 1 });
        self.block_body(body, Position::within(context), around, heading);
        self.finish(Op::Drop, span);
        self.finish(
            Op::Count { step: if is_downwards { -1 } else { 1 }, round: round as Address },
            span,
        );
        self.code.ops[round] = Op::Round { shape, end: self.address(), is_downwards };
        self.unit(id, position);
    }

    pub(super) fn repeat(
        &mut self,
        id: TermId,
        condition: TermId,
        body: TermId,
        position: Position,
    ) {
        let start = self.address();
        let context = self.operands(id, &[condition], position.outer);
        let branch = self.emit(Op::Halt, self.terms.span(condition), context);
        self.statement(body, position.outer);
        self.finish(Op::Jump(start), self.terms.span(id));
        self.code.ops[branch] = Op::Branch { otherwise: self.address() };
        self.unit(id, position);
    }
}
