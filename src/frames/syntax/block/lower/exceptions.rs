//! Kinds of exception, `throw`, handlers and `finally`.

use super::super::tree::{Body, Caught, Expression, ExpressionId, Handler, Type, TypeId};
use super::loops::{Exit, Frame};
use super::{Lowered, Lowerer, Meaning, Typed, lacks};
use crate::frames::term::{
    Catches, Jump, JumpKeyword, Layout, LayoutId, LayoutKind, Literal, Memory, Owner, Style, Term,
    TermId,
};
use crate::source::{Diagnostic, Span};

/// A handler for one of these takes every exception.
const ROOTS: [&str; 4] = ["Exception", "Throwable", "exception", "Error"];
const DIVISION: &str = "ArithmeticException";
const INDEX: &str = "ArrayIndexOutOfBoundsException";
const NULL: &str = "NullPointerException";
const CONSTRAINT: &str = "Constraint_Error";
/// Those that Java and C++ declare, each with its parent.
const STANDARD_KINDS: [(&str, &str); 8] = [
    (DIVISION, "RuntimeException"),
    (NULL, "RuntimeException"),
    (INDEX, "IndexOutOfBoundsException"),
    ("IndexOutOfBoundsException", "RuntimeException"),
    ("IllegalArgumentException", "RuntimeException"),
    ("IllegalStateException", "RuntimeException"),
    ("invalid_argument", "logic_error"),
    ("out_of_range", "logic_error"),
];

impl<'a> Lowerer<'_, 'a> {
    fn new_kind(&mut self, name: &str) -> LayoutId {
        self.terms.layouts.push(Layout::new(
            LayoutKind::Exception { name: name.to_owned() },
            "",
            false,
        ));
        LayoutId(self.terms.layouts.len() as u32 - 1)
    }

    /// One that no `exception` declares, and so is the same everywhere.
    fn global_kind(&mut self, name: &'a str) -> LayoutId {
        let name = if name.eq_ignore_ascii_case(CONSTRAINT) { CONSTRAINT } else { name };
        let (mut child, mut next) = (None::<LayoutId>, Some(name));
        while let Some(own) = next {
            let known = self.kinds.get(own).copied();
            let id = known.unwrap_or_else(|| self.new_kind(own));
            self.kinds.insert(own, id);
            // A class that extends itself has a parent that was made just now.
            if let Some(child) = child.filter(|_| known.is_none() || id < self.kinds[name]) {
                self.terms.layouts[child.0 as usize].parent = Some(id);
            }
            let standard = || STANDARD_KINDS.iter().find(|kind| kind.0 == own).map(|kind| kind.1);
            (child, next) = (
                Some(id),
                self.tree.kinds.get(own).copied().or_else(standard).filter(|_| known.is_none()),
            );
        }
        self.kinds[name]
    }

    pub(super) fn declare_exception(&mut self, spelling: &'a str, span: Span) -> Lowered {
        let kind = self.new_kind(spelling);
        let (name, value) = (
            self.bind(spelling, Meaning::Exception(kind)),
            self.literal(Literal::Constructor(kind), span)?,
        );
        self.add(Term::Declare { name, value, is_constant: true }, span)
    }

    pub(super) fn exception(
        &mut self,
        spelling: &'a str,
        arguments: &[ExpressionId],
        span: Span,
    ) -> Lowered<Typed> {
        self.found.thrown.insert(spelling);
        let declared = if let Some(Meaning::Exception(kind)) = self.meaning(spelling) {
            Some(kind)
        } else {
            None
        };
        if declared.is_some() && arguments.is_empty() {
            return self.variable(spelling, span);
        }
        let kind = declared.unwrap_or_else(|| self.global_kind(spelling));
        let term = if arguments.is_empty() {
            Term::Literal(Literal::Constructor(kind))
        } else {
            Term::Primitive(
                Memory::Structure(kind, Owner::Variable).into(),
                self.terms_of(arguments)?,
            )
        };
        Ok(Typed { term: self.add(term, span)?, of: TypeId::UNKNOWN })
    }

    pub(super) fn thrown(&mut self, value: Option<ExpressionId>, span: Span) -> Lowered {
        let Some(value) = value else {
            let &caught = self.caught.last().ok_or_else(|| {
                Diagnostic::error(span, "outside a handler, this needs an exception to throw")
            })?;
            return self.add(Term::Name(caught), span);
        };
        let (head, arguments) = if let Expression::Call(head, arguments) = &self.tree[value] {
            (*head, &arguments[..])
        } else {
            (value, &[][..])
        };
        match self.tree[head]
            .as_name()
            .filter(|name| matches!(self.meaning(name), None | Some(Meaning::Exception(_))))
        {
            Some(kind) => Ok(self.exception(kind, arguments, self.tree.span(value))?.term),
            None => self.term(value),
        }
    }

    fn catches_kind(&mut self, spelling: &'a str) -> Catches {
        let is_ada = self.tree.notation.style == Style::Ada;
        let takes_faults = ROOTS.contains(&spelling)
            || spelling == "RuntimeException"
            || STANDARD_KINDS[..4].iter().any(|kind| kind.0 == spelling);
        if takes_faults && !self.tree.is_c || spelling.eq_ignore_ascii_case(CONSTRAINT) {
            self.terms.fault_kinds = Some(
                [DIVISION, INDEX, NULL]
                    .map(|name| self.global_kind(if is_ada { CONSTRAINT } else { name })),
            );
        }
        match (self.visible(spelling), self.meaning(spelling)) {
            (_, Some(Meaning::Exception(_))) if !self.settings.is_lexical() => {
                Catches::Named(self.terms.name(spelling))
            }
            (Some(&Meaning::Exception(kind)), _) => Catches::Kind(kind),
            _ if ROOTS.contains(&spelling)
                && !self.tree.kinds.contains_key(spelling)
                && (spelling != "Error" || !self.known.thrown.contains(spelling)) =>
            {
                Catches::Any
            }
            _ => Catches::Kind(self.global_kind(spelling)),
        }
    }

    /// With the name that it gives to what it catches, and that name's type.
    fn filter(&mut self, handler: &Handler<'a>) -> (Catches, Option<&'a str>, TypeId) {
        let catches = match handler.catches {
            Caught::Any if self.tree.notation.style == Style::Ada => {
                (self.catches_kind(CONSTRAINT), Catches::Any).1
            }
            Caught::Any => Catches::Any,
            Caught::KindOrName(word)
                if !word.starts_with(char::is_uppercase)
                    && !self.known.thrown.contains(word)
                    && !matches!(self.meaning(word), Some(Meaning::Exception(_))) =>
            {
                return (Catches::Any, Some(word), TypeId::UNKNOWN);
            }
            Caught::Kind(kind) | Caught::KindOrName(kind) => self.catches_kind(kind),
            Caught::OfType(of) if let Type::Record { name, .. } = self.kind(of) => {
                if self.known.thrown.contains(name) {
                    self.catches_kind(name)
                } else {
                    Catches::Kind(self.layout_of(of))
                }
            }
            Caught::OfType(of) => {
                let kinds = [
                    (self.is_integer(of), Catches::Integer),
                    (self.is_real(of), Catches::Real),
                    (of == TypeId::TEXT, Catches::Text),
                    (self.is_character(of), Catches::Character),
                    (of == TypeId::BOOLEAN, Catches::Truth),
                ];
                return (
                    kinds.into_iter().find(|own| own.0).map_or(Catches::Any, |own| own.1),
                    handler.name,
                    of,
                );
            }
        };
        (catches, handler.name, TypeId::UNKNOWN)
    }

    fn handled(&mut self, body: &Body, handlers: &[Handler<'a>], span: Span) -> Lowered {
        let mut whole = self.body(body, false)?;
        for (position, own) in handlers.iter().enumerate() {
            let (catches, name, of) = self.filter(own);
            whole = self.in_own_scope(|lowerer| {
                let named = name.map(|name| {
                    lowerer.bind(name, Meaning::Variable { of, constant: None, is_local: false })
                });
                let caught = named
                    .filter(|_| !own.names_argument)
                    .unwrap_or_else(|| lowerer.terms.name("caught"));
                lowerer.caught.push(caught);
                let mut handler = lowerer.body(&own.body, false)?;
                lowerer.caught.pop();
                if let Some(name) = named.filter(|_| own.names_argument) {
                    let exception =
                        Typed { term: lowerer.add(Term::Name(caught), own.body.first)?, of };
                    let value = lowerer.member(exception, "argument", false, own.body.first)?.term;
                    let declaration = lowerer
                        .add(Term::Declare { name, value, is_constant: false }, own.body.first)?;
                    handler = lowerer.scoped(
                        vec![declaration, handler],
                        own.body.first,
                        own.body.last,
                    )?;
                }
                lowerer.add(
                    Term::Try {
                        body: whole,
                        catches,
                        caught,
                        handler,
                        later_handlers: (handlers.len() - 1 - position) as u32,
                    },
                    span,
                )
            })?;
        }
        Ok(whole)
    }

    /// The `finally` stands once for each way out.
    pub(super) fn guarded(
        &mut self,
        body: &Body,
        handlers: &[Handler<'a>],
        finally: Option<&Body>,
        span: Span,
    ) -> Lowered {
        let Some(finally) = finally else { return self.handled(body, handlers, span) };
        let (result, caught, place) =
            (self.terms.fresh_name("returned"), self.terms.fresh_name("pending"), finally.first);
        self.frames.push(Frame::Finally { detours: Vec::new(), result });
        let body = self.handled(body, handlers, span)?;
        let Some(Frame::Finally { detours, .. }) = self.frames.pop() else { return Ok(body) };
        let is_written =
            |(label, _): &(_, Span)| self.tree.jump_targets.contains(self.terms.spelling(*label));
        if let Some((_, goto)) = (!self.tree.jump_targets.is_empty())
            .then(|| self.terms.outward_jumps(body))
            .into_iter()
            .flatten()
            .find(is_written)
        {
            return Err(lacks(goto, "`goto` out of a `try` that has a `finally`"));
        }
        let (last, finally, pending) =
            (finally.last, self.body(finally, false)?, self.add(Term::Name(caught), finally.last)?);
        let steps = vec![finally, self.add(Term::Raise(pending), last)?];
        let handler = self.add(Term::Sequence(steps), last)?;
        let mut statements = vec![
            self.add(
                Term::Try { body, catches: Catches::Finally, caught, handler, later_handlers: 0 },
                span,
            )?,
            finally,
        ];
        if detours.iter().any(|(_, exit, _)| matches!(exit, Exit::Return(_))) {
            let value = self.literal(Literal::Unset, place)?;
            statements.insert(
                0,
                self.add(Term::Declare { name: result, value, is_constant: false }, place)?,
            );
        }
        statements.extend(self.detours(detours, finally, last)?);
        self.scoped(statements, span, last)
    }

    fn detours(
        &mut self,
        detours: Vec<(Jump, Exit<'a>, Span)>,
        finally: TermId,
        last: Span,
    ) -> Lowered<Vec<TermId>> {
        if detours.is_empty() {
            return Ok(Vec::new());
        }
        let end = Jump { label: self.terms.fresh_name("after_try"), keyword: JumpKeyword::Try };
        let mut statements = vec![self.add(Term::Goto(end), last)?];
        for (jump, exit, span) in detours {
            statements.extend([
                self.add(Term::Label(jump), span)?,
                finally,
                self.leave(exit, span)?,
            ]);
        }
        statements.push(self.add(Term::Label(end), last)?);
        Ok(statements)
    }
}
