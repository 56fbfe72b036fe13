//! The cases of a `match`.

use std::sync::Arc;

use super::{Compiler, Position};
use crate::frames::code::{
    CaseRecord, CompiledCase, ContextId, FlatPattern, Head, MOST_PARTS, Op, Pending, Shape,
    ShapeId, ShapeKind, Surroundings,
};
use crate::frames::term::{Builtin, Case, LayoutId, Match, Matcher, Pattern, Term, TermId};
use crate::source::Span;

/// A record with more names is not extended, since each case has a copy of them.
const MOST_NAMES: usize = 32;

impl Compiler<'_> {
    pub(super) fn matching(&mut self, id: TermId, own: &Match, position: Position) {
        let position = Position { bound_to: None, ..position };
        let parts = self.parts_of_subject(own);
        let context = match &parts {
            Some(parts) => {
                let waiting = self.context(Pending::Term(id), 0, position.outer);
                self.operands(own.subject, parts, Some(waiting))
            }
            None => self.operands(id, &[own.subject], position.outer),
        };
        let first = self.code.cases.len();
        self.code.cases.extend(own.cases.iter().enumerate().map(|(position, case)| CompiledCase {
            pattern: Arc::clone(&case.pattern),
            flat: FlatPattern::of(&case.pattern, 0),
            flat_pair: FlatPattern::of_pair(&case.pattern),
            flat_tails: FlatPattern::of_tails(&case.pattern),
            pair_heads: Head::of_pairs(&case.pattern),
            names: case.names.len() as u32,
            record: CaseRecord::None,
            start: 0,
            term: id,
            position,
        }));
        let (end, span, subject) =
            (self.code.cases.len() as u32, self.terms.span(id), self.terms.span(own.subject));
        let heading = if own.matcher == Matcher::Binding {
            own.cases[0].span.to(subject)
        } else {
            Span { end: subject.end.clamp(span.start, span.end), ..span }
        };
        let op = parts.map_or(Op::Match { first: first as u32, end }, |parts| Op::MatchParts {
            first: first as u32,
            end,
            parts: parts.len() as u32,
        });
        self.emit(op, heading, context);
        let mut jumps = Vec::new();
        for (index, case) in (first..).zip(&own.cases) {
            self.code.cases[index].start = self.address();
            let guard = self.case(id, (index, case), own, position);
            jumps.push(self.emit(Op::Halt, span, context));
            if let Some(guard) = guard {
                self.code.ops[guard] = Op::Guard { otherwise: self.address() };
                self.emit(Op::Match { first: index as u32 + 1, end }, heading, context);
            }
        }
        jumps.into_iter().for_each(|jump| self.code.ops[jump] = Op::Jump(self.address()));
    }

    /// Where it is a tuple that need not be made.
    fn parts_of_subject(&self, own: &Match) -> Option<Vec<TermId>> {
        fn takes_apart(pattern: &Pattern) -> bool {
            if let Pattern::Or(sides) = pattern {
                sides.iter().all(takes_apart)
            } else {
                matches!(pattern, Pattern::Any | Pattern::Data(..))
            }
        }
        let Term::Builtin(Builtin::Construct { layout: LayoutId::TUPLE, .. }, parts) =
            &self.terms[own.subject]
        else {
            return None;
        };
        (parts.len() <= MOST_PARTS
            && own.cases.iter().all(|case| case.guard.is_none() && takes_apart(&case.pattern)))
        .then(|| parts.clone())
    }

    /// Gives the instruction that is to test its guard.
    fn case(
        &mut self,
        id: TermId,
        (index, case): (usize, &Case),
        own: &Match,
        position: Position,
    ) -> Option<usize> {
        let around = self.here;
        if case.guard.is_none() && case.names.is_empty() {
            self.term(case.body, position);
        } else if case.guard.is_none()
            && position.ends_record
            && self.code.shape(around.shape).names.len() < MOST_NAMES
        {
            let shape = self.extended_shape(case);
            self.code.cases[index].record = CaseRecord::Extended(shape);
            self.here = Surroundings { shape, visible: around.visible + case.names.len() as u32 };
            self.term(case.body, position);
            self.here = around;
        } else {
            let names: Vec<_> = case
                .guard
                .map(|_| own.subject_name)
                .into_iter()
                .chain(case.names.iter().copied())
                .collect();
            let visible = names.len() as u32;
            let shape = self.block_shape(ShapeKind::Case, names, case.span, position);
            self.code.cases[index].record = if case.guard.is_some() {
                CaseRecord::Guarded(shape)
            } else {
                CaseRecord::Own(shape)
            };
            self.here = Surroundings { shape, visible };
            let guard = case.guard.map(|guard| self.guard(id, guard));
            self.block_body(case.body, position, around, case.span);
            return guard;
        }
        None
    }

    fn guard(&mut self, id: TermId, guard: TermId) -> usize {
        let handler = self.handler.take();
        let [before, after]: [ContextId; 2] =
            [0, 1].map(|done| self.context(Pending::Guard(id), done, None));
        self.term(guard, Position::within(before));
        let test = self.emit(Op::Halt, self.terms.span(guard), after);
        self.handler = handler;
        test
    }

    fn extended_shape(&mut self, case: &Case) -> ShapeId {
        let old = self.code.shape(self.here.shape);
        let new = Shape::new(
            old.kind.clone(),
            [&old.names[..], &case.names].concat(),
            old.parent,
            old.span,
        );
        self.code.shapes.push(Shape {
            modes: old.modes.clone(),
            offset: old.offset,
            extends: old.extends.or(Some(self.here.shape)),
            ..new
        });
        ShapeId(self.code.shapes.len() as u32 - 1)
    }
}
