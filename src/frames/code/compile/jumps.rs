//! Handlers and labels: the places at which unwinding ends. Neither costs a run anything until then.

use crate::frames::code::Handler;
use crate::frames::term::Catches;
use std::collections::HashMap;

use super::{Compiler, Position};
use crate::frames::code::{
    ContextId, Label, LabelId, Landing, Op, Pending, ShapeKind, Surroundings,
};
use crate::frames::term::{Name, Term, TermId};

/// The labels of one sequence of statements.
pub struct LabelScope {
    labels: HashMap<Name, LabelId>,
    outer: Option<usize>,
}

impl Compiler<'_> {
    pub(super) fn guarded(
        &mut self,
        id: TermId,
        body: TermId,
        (catches, caught, handler): (Catches, Name, TermId),
        later_handlers: u32,
        position: Position,
    ) {
        let (own, temporaries) = (self.code.handlers.len(), self.temporaries(position.outer));
        self.code.handlers.push(Handler {
            landing: Landing { address: 0, temporaries },
            catches,
            outer: self.handler,
        });
        let (outer_handler, was_guarded) =
            (self.handler.replace(own as u32), std::mem::replace(&mut self.is_guarded, true));
        self.term(body, Position { outer: position.outer, ..Position::default() });
        let beyond_clauses = (0..later_handlers)
            .fold(outer_handler, |own, _| self.code.handlers[own? as usize].outer);
        (self.handler, self.is_guarded) = (beyond_clauses, was_guarded);
        let span = self.terms.extent(handler);
        let shape = self.block_shape(ShapeKind::Handler, vec![caught], span, position);
        let context = self.context(Pending::Block(shape), 1, position.outer);
        let jump = self.emit(Op::Halt, self.terms.span(id), context);
        self.code.handlers[own].landing.address = self.address();
        self.emit(Op::Enter(shape), span, context);
        let around = std::mem::replace(&mut self.here, Surroundings { shape, visible: 1 });
        self.block_body(handler, position, around, self.terms.span(handler));
        self.handler = outer_handler;
        self.code.ops[jump] = Op::Jump(self.address());
    }

    /// Compiles some statements with their labels in scope.
    pub(super) fn with_labels(
        &mut self,
        statements: &[TermId],
        position: Position,
        compile: impl FnOnce(&mut Self, Position),
    ) {
        let (terms, mut labels) = (self.terms, HashMap::new());
        for &term in statements {
            if let Term::Label(jump) = terms[term] {
                labels.insert(jump.label, LabelId(self.code.labels.len() as u32));
                let landing = Landing { address: 0, temporaries: self.temporaries(position.outer) };
                self.code.labels.push(Label { landing, surroundings: self.here, term });
            }
        }
        if labels.is_empty() {
            return compile(self, position);
        }
        let outer = self.label_scope.replace(self.label_scopes.len());
        self.label_scopes.push(LabelScope { labels, outer });
        // A callee may yet jump back here, so no statement is the last.
        let was_guarded = std::mem::replace(&mut self.is_guarded, true);
        compile(self, Position { is_tail: false, is_last: false, ..position });
        (self.label_scope, self.is_guarded) = (outer, was_guarded);
    }

    fn label_named(&self, name: Name) -> LabelId {
        let scopes =
            std::iter::successors(self.label_scope, |&inner| self.label_scopes[inner].outer);
        let mut found = scopes.filter_map(|scope| self.label_scopes[scope].labels.get(&name));
        *found.next().expect("a reader refuses a jump to no label")
    }

    pub(super) fn label(&mut self, id: TermId, name: Name, position: Position) {
        let (own, address) = (self.label_named(name), self.address());
        let label = &mut self.code.labels[own.0 as usize];
        (label.landing.address, label.surroundings) = (address, self.here);
        self.unit(id, position);
    }

    pub(super) fn go_to(&mut self, id: TermId, name: Name, outer: Option<ContextId>) {
        self.operation(id, Op::Goto(self.label_named(name)), outer);
    }
}
