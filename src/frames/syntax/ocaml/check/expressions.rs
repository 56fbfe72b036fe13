//! Expressions in general, and those that steer a run.

use super::{Checked, Checker};
use crate::frames::syntax::ocaml::scope::MODULES;
use crate::frames::syntax::ocaml::tree::{Expression, ExpressionId};
use crate::frames::syntax::ocaml::types::{DeclarationId, TypeId};
use crate::frames::term::{Builtin, Function, LayoutId, Literal, Term, TermId};
use crate::source::{Diagnostic, Span, nesting};

impl Checker {
    pub(super) fn expression(&mut self, id: ExpressionId, expected: TypeId) -> Checked {
        let span = self.file.tree.span(id);
        if self.depth >= nesting::DEEPEST {
            return Err(nesting::too_deep(span));
        } else if self.types.is_overgrown() {
            return Err(Diagnostic::error(
                span,
                "the types of this program have grown too large to work out",
            ));
        }
        self.depth += 1;
        let term = nesting::descend(|| self.expression_here(id, expected, span));
        self.depth -= 1;
        term
    }

    pub(super) fn inferred(&mut self, id: ExpressionId) -> Checked<(TermId, TypeId)> {
        let own = self.types.variable();
        Ok((self.expression(id, own)?, own))
    }

    pub(super) fn of_type(&mut self, id: ExpressionId, declaration: DeclarationId) -> Checked {
        let expected = self.simple_type(declaration);
        self.expression(id, expected)
    }

    fn expect_unit(&mut self, expected: TypeId, span: Span) -> Checked<()> {
        let unit = self.simple_type(DeclarationId::UNIT);
        self.expect(unit, expected, span)
    }

    pub(super) fn type_of_literal(&mut self, literal: &Literal) -> TypeId {
        self.simple_type(match literal {
            Literal::Int(_) => DeclarationId::INT,
            Literal::Bool(_) => DeclarationId::BOOL,
            Literal::Text(_) => DeclarationId::STRING,
            Literal::Character(_) => DeclarationId::CHAR,
            Literal::Float(_) => DeclarationId::FLOAT,
            _ => DeclarationId::UNIT,
        })
    }

    pub(super) fn literal(&mut self, literal: &Literal, expected: TypeId, span: Span) -> Checked {
        if let Literal::Text(text) = literal
            && self.types.head(expected) == Some(DeclarationId::FORMAT)
        {
            return self.format(text, expected, span);
        }
        let found = self.type_of_literal(literal);
        self.expect(found, expected, span)?;
        self.constant(literal.clone(), span)
    }

    fn expression_here(&mut self, id: ExpressionId, expected: TypeId, span: Span) -> Checked {
        let tree = self.file.tree.clone();
        match tree[id] {
            Expression::Literal(ref literal) => self.literal(literal, expected, span),
            Expression::Name(_) => self.application(id, &[], expected, span),
            Expression::Apply(callee, ref arguments) => {
                self.application(callee, arguments, expected, span)
            }
            Expression::Constructor(ref path, argument) => {
                self.construction(path, argument, expected, span)
            }
            Expression::Cons(first, rest) => self.cons(first, rest, expected, span),
            Expression::Tuple(ref parts) => self.tuple(parts, expected, span),
            Expression::List(ref all) => self.collection(DeclarationId::LIST, all, expected, span),
            Expression::Array(ref all) => {
                self.collection(DeclarationId::ARRAY, all, expected, span)
            }
            Expression::Record(ref fields, model) => self.record(fields, model, expected, span),
            Expression::Field(record, ref label) => self.field(record, label, None, expected, span),
            Expression::SetField(record, ref label, value) => {
                self.field(record, label, Some(value), expected, span)
            }
            Expression::Let(ref bindings, body) => {
                self.scoped(|own| own.local_definitions(bindings, body, expected, span))
            }
            Expression::Function(_) => self.function(id, expected),
            Expression::Match(subject, ref cases) => self.matching(subject, cases, expected, span),
            Expression::Try(body, ref cases) => self.guarded(body, cases, expected, span),
            Expression::If(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise, expected, span)
            }
            Expression::Assert(condition) => self.assertion(condition, expected, span),
            Expression::Lazy(delayed) => self.suspension(delayed, expected, span),
            Expression::Sequence(ref all) => {
                let (first, last) = all.split_at(all.len() - 1);
                let mut terms = first
                    .iter()
                    .map(|&own| Ok(self.inferred(own)?.0))
                    .collect::<Checked<Vec<_>>>()?;
                terms.push(self.expression(last[0], expected)?);
                self.add(Term::Sequence(terms), span)
            }
            Expression::While(condition, body) => {
                let (condition, (body, _)) =
                    (self.of_type(condition, DeclarationId::BOOL)?, self.inferred(body)?);
                self.expect_unit(expected, span)?;
                self.add(Term::While { condition, body }, span)
            }
            Expression::For { ref counter, first, last, is_downwards, body } => {
                self.scoped(|own| {
                    let (first, last, integer) = (
                        own.of_type(first, DeclarationId::INT)?,
                        own.of_type(last, DeclarationId::INT)?,
                        own.simple_type(DeclarationId::INT),
                    );
                    let (counter, (body, _)) =
                        (own.bind_local(counter, integer, true), own.inferred(body)?);
                    own.expect_unit(expected, span)?;
                    own.add(Term::For { counter, first, last, is_downwards, body }, span)
                })
            }
            Expression::Typed(inner, ref written) => {
                let [inside, outside] = [self.annotation(written)?, self.annotation(written)?];
                let term = self.expression(inner, inside)?;
                // Each `_` in it must mean the same in both.
                let outside = if written.has_wildcard() { inside } else { outside };
                self.expect(outside, expected, span).map(|()| term)
            }
            Expression::Open(ref path, body) => self.scoped(|own| {
                own.scope.open(own.scope.find(&MODULES, path)?.clone());
                own.expression(body, expected)
            }),
        }
    }

    fn conditional(
        &mut self,
        condition: ExpressionId,
        then: ExpressionId,
        otherwise: Option<ExpressionId>,
        expected: TypeId,
        span: Span,
    ) -> Checked {
        let condition = self.of_type(condition, DeclarationId::BOOL)?;
        let (then, otherwise) = match otherwise {
            Some(otherwise) => {
                (self.expression(then, expected)?, self.expression(otherwise, expected)?)
            }
            None => {
                let (term, found) = self.inferred(then)?;
                let explain = |error: Diagnostic| Diagnostic {
                    message: error.message + "; an `if` without `else` gives `()`",
                    ..error
                };
                let unit = self.simple_type(DeclarationId::UNIT);
                self.expect(found, unit, self.file.tree.span(then))
                    .and_then(|()| self.expect_unit(expected, span))
                    .map_err(explain)?;
                (term, self.constant(Literal::Unit, Span { start: span.end, ..span })?)
            }
        };
        self.add(Term::If { condition, then, otherwise }, span)
    }

    fn assertion(&mut self, condition: ExpressionId, expected: TypeId, span: Span) -> Checked {
        let (condition, otherwise) = (
            self.of_type(condition, DeclarationId::BOOL)?,
            self.failure_at("Assert_failure", span)?,
        );
        if self.program.terms[condition] == Term::Literal(Literal::Bool(false)) {
            return Ok(otherwise);
        }
        self.expect_unit(expected, span)?;
        let then = self.constant(Literal::Unit, Span { start: span.end, ..span })?;
        self.add(Term::If { condition, then, otherwise }, span)
    }

    /// A reference to `Delayed` and a function, which the library's `Lazy.force` replaces.
    fn suspension(&mut self, delayed: ExpressionId, expected: TypeId, span: Span) -> Checked {
        let content = self.element_type(DeclarationId::LAZY, expected, span)?;
        let body = self.expression(delayed, content)?;
        let (state, argument) = match self.program.terms[body] {
            Term::Literal(_) | Term::Name(_) | Term::Function(_) => ("Forced", body),
            _ => {
                let function = Function::new(vec![self.hidden_name("()")], body);
                ("Delayed", self.add(Term::Function(function.into()), span)?)
            }
        };
        let state = self.construct(self.library_layout(state), &[argument], span)?;
        self.builtin(
            Builtin::Construct { layout: LayoutId::REFERENCE, is_mutable: true, is_literal: false },
            &[state],
            span,
        )
    }
}
