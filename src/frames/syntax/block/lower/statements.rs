//! Blocks, and the statements that choose.

use super::super::tree::{
    Body, Choice, ExpressionId, Statement, StatementId, Storage, Type, TypeId,
};
use super::loops::{Exit, Frame};
use super::{Lowered, Lowerer, Meaning, too_large};
use crate::frames::term::{Binary, Jump, JumpKeyword, LARGEST_TERM, Term, TermId};
use crate::source::{Diagnostic, Span};

impl<'a> Lowerer<'_, 'a> {
    /// `gives_result` if the last one's value is the result of its function.
    pub(super) fn statements(
        &mut self,
        written: &[StatementId],
        gives_result: bool,
    ) -> Lowered<Vec<TermId>> {
        let (tree, all) = (self.tree, self.in_order_of_need(written));
        let (mut lowered, mut routines) = (Vec::new(), Vec::new());
        let mut size = 0;
        for (position, &id) in all.iter().enumerate() {
            let done = lowered.len();
            let (statement, span) = &tree.statements[id.0];
            if let Statement::Routine(routine) = statement {
                routines.push((routine, *span));
            } else if !matches!(statement, Statement::Prototype) {
                lowered.extend(self.nested(*span, |lowerer| {
                    lowerer.function_group(&std::mem::take(&mut routines))
                })?);
                lowered.push(self.nested(*span, |lowerer| {
                    lowerer.statement(id, gives_result && position + 1 == all.len())
                })?);
                if let Statement::Variable(variable) = statement
                    && variable.storage != Storage::Alias
                {
                    lowered.extend(self.second_name(variable.name, *span)?);
                }
            }
            size += lowered[done..].iter().map(|&own| self.terms.size(own)).sum::<u32>();
            if size > LARGEST_TERM {
                return Err(too_large(*span));
            }
        }
        lowered.extend(self.nested(tree.top.last, |lowerer| lowerer.function_group(&routines))?);
        let mut labels = std::collections::HashSet::new();
        match lowered
            .iter()
            .find(|&&id| matches!(self.terms[id], Term::Label(jump) if !labels.insert(jump.label)))
        {
            Some(&repeat) => {
                Err(Diagnostic::error(self.terms.span(repeat), "this block has that label already"))
            }
            None => Ok(lowered),
        }
    }

    /// Statements that have a record of their own if they declare anything.
    pub(super) fn scoped(&mut self, statements: Vec<TermId>, first: Span, last: Span) -> Lowered {
        let body = self.add(Term::Sequence(statements), last)?;
        if self.terms.locals(body).is_empty() {
            Ok(body)
        } else {
            self.add(Term::Block(body), first)
        }
    }

    pub(super) fn body(&mut self, body: &Body, gives_result: bool) -> Lowered {
        let statements =
            self.in_own_scope(|lowerer| lowerer.statements(&body.statements, gives_result))?;
        self.scoped(statements, body.first, body.last)
    }

    fn optional_body(&mut self, body: Option<&Body>, gives_result: bool, span: Span) -> Lowered {
        match body {
            Some(body) => self.body(body, gives_result),
            None => self.scoped(Vec::new(), span, span),
        }
    }

    pub(super) fn statement(&mut self, id: StatementId, gives_result: bool) -> Lowered {
        let (statement, span) = (&self.tree[id], self.tree.statements[id.0].1);
        let goto = |lowerer: &mut Self, label| Jump {
            label: lowerer.terms.name(label),
            keyword: JumpKeyword::Goto,
        };
        let term = match *statement {
            Statement::Expression(own) => {
                return match self.tree[own].as_name() {
                    Some(spelling) => self.bare_name(own, spelling, gives_result),
                    None => Ok(self.expression_for(own, TypeId::VOID)?.term),
                };
            }
            Statement::Variable(ref variable) => return self.declaration(variable),
            Statement::Routine(_) | Statement::Prototype => Term::Sequence(Vec::new()),
            Statement::Outer(ref names) => {
                self.enclosing.last_mut().into_iter().for_each(|own| own.outer.extend(names));
                Term::Sequence(Vec::new())
            }
            Statement::Exception(name) => return self.declare_exception(name, span),
            Statement::Block(ref body) => return self.body(body, gives_result),
            Statement::If { condition, ref then, ref otherwise } => Term::If {
                condition: self.term(condition)?,
                then: self.body(then, gives_result)?,
                otherwise: self.optional_body(otherwise.as_ref(), gives_result, span)?,
            },
            Statement::While { .. }
            | Statement::Repeat { .. }
            | Statement::For { .. }
            | Statement::Count(_) => return self.repetition(id, None),
            Statement::Named(_, inner) if matches!(self.tree[inner], Statement::Block(_)) => {
                return self.statement(inner, gives_result);
            }
            Statement::Named(name, inner) => return self.repetition(inner, Some(name)),
            Statement::Switch { subject, ref body } => {
                return self.in_own_scope(|lowerer| lowerer.switch(subject, body, span));
            }
            Statement::Case(_) => {
                return Err(Diagnostic::error(
                    span,
                    "this must stand directly in the block of a `switch`",
                ));
            }
            Statement::Select { subject, ref arms, ref otherwise } => {
                return self.select(subject, arms, otherwise.as_ref(), span);
            }
            Statement::With { record, ref body } => {
                return self.in_own_scope(|lowerer| lowerer.with(record, body, span));
            }
            Statement::Return(value) => return self.returned(value, span),
            Statement::Break(name) => return self.leave(Exit::Break(name), span),
            Statement::Continue(name) => return self.leave(Exit::Continue(name), span),
            Statement::Goto(label) => Term::Goto(goto(self, label)),
            Statement::Label(label) => Term::Label(goto(self, label)),
            Statement::Throw(value) => Term::Raise(self.thrown(value, span)?),
            Statement::Try { ref body, ref handlers, ref finally } => {
                return self.guarded(body, handlers, finally.as_ref(), span);
            }
        };
        self.add(term, span)
    }

    /// A term that can be evaluated again and again for the subject's value, and any declaration that it needs.
    pub(super) fn held(
        &mut self,
        subject: ExpressionId,
        spelling: &str,
    ) -> Lowered<(TermId, Vec<TermId>)> {
        let (term, span) = (self.term(subject)?, self.tree.span(subject));
        let is_variable = self.tree[subject]
            .as_name()
            .is_some_and(|name| matches!(self.meaning(name), Some(Meaning::Variable { .. })));
        let is_parameter = self.terms[term].as_name().is_some()
            && self
                .enclosing
                .iter()
                .flat_map(|own| own.heading.parameters.iter())
                .all(|own| !own.mode.unwrap_or(self.settings.pass).is_delayed());
        if is_variable || is_parameter || matches!(self.terms[term], Term::Literal(_)) {
            return Ok((term, Vec::new()));
        }
        let (name, declaration) = self.hidden_variable(spelling, term, span)?;
        Ok((self.add(Term::Name(name), span)?, vec![declaration]))
    }

    fn select(
        &mut self,
        subject: ExpressionId,
        arms: &[(Vec<Choice>, Body)],
        otherwise: Option<&Body>,
        span: Span,
    ) -> Lowered {
        let (subject, mut statements) = self.held(subject, "chosen")?;
        let arms = arms
            .iter()
            .map(|(choices, body)| Ok((self.among(subject, choices)?, self.body(body, false)?)))
            .collect::<Lowered<Vec<_>>>()?;
        let otherwise = self.optional_body(otherwise, false, span)?;
        statements.push(
            arms.into_iter().try_rfold(otherwise, |otherwise, (condition, then)| {
                self.add(Term::If { condition, then, otherwise }, span)
            })?,
        );
        self.scoped(statements, span, span)
    }

    /// A test and a jump for each case, before the body with its labels.
    fn switch(&mut self, subject: ExpressionId, body: &Body, span: Span) -> Lowered {
        let (subject, mut statements) = self.held(subject, "chosen")?;
        let end =
            Jump { label: self.terms.fresh_name("after_switch"), keyword: JumpKeyword::Switch };
        let (mut default, mut rest) = (Jump { keyword: JumpKeyword::Switch, ..end }, Vec::new());
        self.frames.push(Frame::Switch(end));
        for run in
            body.statements.chunk_by(|_, next| !matches!(self.tree[*next], Statement::Case(_)))
        {
            let (Statement::Case(value), place) = self.tree.statements[run[0].0] else {
                rest.extend(self.statements(run, false)?);
                continue;
            };
            let jump = Jump { label: self.terms.fresh_name("case"), keyword: JumpKeyword::Case };
            if let Some(value) = value {
                let (test, goto) = (
                    Term::Binary(Binary::Equal, subject, self.term(value)?),
                    self.add(Term::Goto(jump), place)?,
                );
                let test = Term::If {
                    condition: self.add(test, place)?,
                    then: self.scoped(vec![goto], place, place)?,
                    otherwise: self.scoped(Vec::new(), place, place)?,
                };
                statements.push(self.add(test, place)?);
            } else {
                default = jump;
            }
            rest.push(self.add(Term::Label(jump), place)?);
            rest.extend(self.statements(&run[1..], false)?);
        }
        self.frames.pop();
        statements.push(self.add(Term::Goto(default), Span { end: body.first.start, ..span })?);
        statements.extend(rest);
        statements.push(self.add(Term::Label(end), body.last)?);
        self.scoped(statements, body.first, body.last)
    }

    fn with(&mut self, record: ExpressionId, body: &Body, span: Span) -> Lowered {
        let own = self.expression(record)?;
        let Type::Record { fields, .. } = self.kind(own.of) else {
            return Err(Diagnostic::error(self.tree.span(record), "`with` needs a record"));
        };
        let (record, mut statements) = match self.terms[own.term].as_name() {
            Some(name) => (name, Vec::new()),
            None => self
                .hidden_variable("opened", own.term, self.tree.span(record))
                .map(|(name, declaration)| (name, vec![declaration]))?,
        };
        fields
            .iter()
            .for_each(|field| _ = self.bind(field.name, Meaning::Field { record, of: field.of }));
        statements.push(self.body(body, false)?);
        self.scoped(statements, span, body.last)
    }
}
