//! Loops, and the statements that leave a loop, a `switch` or a function.

use super::super::tree::{Body, Count, ExpressionId, Statement, StatementId, Stride, Type, TypeId};
use super::{Lowered, Lowerer, Meaning, Typed, too_large};
use crate::frames::term::{
    Binary, Jump, JumpKeyword, LARGEST_TERM, Literal, Name, Term, TermId, Update,
};
use crate::source::{Diagnostic, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit<'a> {
    /// Each of these two may name its loop.
    Break(Option<&'a str>),
    Continue(Option<&'a str>),
    /// With the value that this term has.
    Return(TermId),
}

/// The labels that are made up for a loop, once its body asks for them.
#[derive(Clone, Copy, Default)]
pub struct LoopLabels {
    after: Option<Name>,
    next_round: Option<Name>,
}

/// Something that a jump may leave.
pub enum Frame<'a> {
    Function,
    Loop(Option<&'a str>, LoopLabels),
    /// With its end.
    Switch(Jump),
    /// Each way out goes to a label of its own, where the `finally` runs before it goes on.
    Finally {
        detours: Vec<(Jump, Exit<'a>, Span)>,
        result: Name,
    },
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn returned(&mut self, value: Option<ExpressionId>, span: Span) -> Lowered {
        let own = self
            .enclosing
            .last()
            .map(|own| (own.heading.result, own.heading.returns_reference, own.result));
        let (of, is_reference, result) = own.unwrap_or((TypeId::UNKNOWN, false, None));
        let name = value.and_then(|value| self.tree[value].as_name());
        if let Some(&Meaning::Variable { of: array, is_local: true, .. }) =
            name.and_then(|name| self.visible(name))
            && self.is_array(array)
            && matches!(self.kind(of), Type::Pointer(_))
        {
            self.warn(span, "in C this array ends with its function, so the pointer would dangle; here the array is kept");
        }
        let term = match value {
            Some(value) if is_reference => self.address(value, self.tree.span(value))?.term,
            Some(value) => self.value_for(value, of)?,
            None => self.add(result.map_or(Term::Literal(Literal::Unit), Term::Name), span)?,
        };
        self.leave(Exit::Return(term), span)
    }

    pub(super) fn leave(&mut self, exit: Exit<'a>, span: Span) -> Lowered {
        for frame in self.frames.iter_mut().rev() {
            let jump = match (frame, exit) {
                (Frame::Function, _) => break,
                (&mut Frame::Switch(end), Exit::Break(None)) => end,
                (Frame::Loop(own, labels), Exit::Break(name))
                    if name.is_none_or(|name| *own == Some(name)) =>
                {
                    Jump {
                        label: *labels
                            .after
                            .get_or_insert_with(|| self.terms.fresh_name("after_loop")),
                        keyword: JumpKeyword::Break,
                    }
                }
                (Frame::Loop(own, labels), Exit::Continue(name))
                    if name.is_none_or(|name| *own == Some(name)) =>
                {
                    Jump {
                        label: *labels
                            .next_round
                            .get_or_insert_with(|| self.terms.fresh_name("next_round")),
                        keyword: JumpKeyword::Continue,
                    }
                }
                (&mut Frame::Finally { ref mut detours, result }, _) => {
                    let jump = Jump {
                        label: self.terms.fresh_name("finally"),
                        keyword: JumpKeyword::Finally,
                    };
                    let Exit::Return(value) = exit else {
                        detours.push((jump, exit, span));
                        return self.add(Term::Goto(jump), span);
                    };
                    let target = self.terms.add(Term::Name(result), span)?;
                    detours.push((jump, Exit::Return(target), span));
                    let steps = vec![
                        self.add(Term::Assign { target, update: Update::Replace, value }, span)?,
                        self.add(Term::Goto(jump), span)?,
                    ];
                    return self.add(Term::Sequence(steps), span);
                }
                (Frame::Loop(..) | Frame::Switch(_), _) => continue,
            };
            return self.add(Term::Goto(jump), span);
        }
        match exit {
            Exit::Return(value) => self.add(Term::Return(value), span),
            Exit::Break(Some(name)) | Exit::Continue(Some(name)) => {
                Err(Diagnostic::error(span, format!("this is in no loop named `{name}`")))
            }
            Exit::Break(None) | Exit::Continue(None) => {
                Err(Diagnostic::error(span, "this is in no loop of its own function"))
            }
        }
    }

    /// With the label that its `continue` goes to.
    fn loop_body(
        &mut self,
        body: &Body,
        name: Option<&'a str>,
        labels: &mut LoopLabels,
    ) -> Lowered {
        self.frames.push(Frame::Loop(name, LoopLabels::default()));
        let term = self.body(body, false)?;
        if let Some(Frame::Loop(_, made)) = self.frames.pop() {
            *labels = made;
        }
        self.labelled(term, labels.next_round, JumpKeyword::Continue, body.last)
    }

    fn labelled(
        &mut self,
        term: TermId,
        label: Option<Name>,
        keyword: JumpKeyword,
        span: Span,
    ) -> Lowered {
        let Some(label) = label else { return Ok(term) };
        let label = self.add(Term::Label(Jump { label, keyword }), span)?;
        self.add(Term::Sequence(vec![term, label]), span)
    }

    pub(super) fn repetition(&mut self, id: StatementId, name: Option<&'a str>) -> Lowered {
        let (statement, span, mut labels) =
            (&self.tree[id], self.tree.statements[id.0].1, LoopLabels::default());
        let whole = self.in_own_scope(|lowerer| {
            if let Statement::While { condition, body } = statement {
                let whole = Term::While {
                    condition: lowerer.term(*condition)?,
                    body: lowerer.loop_body(body, name, &mut labels)?,
                };
                lowerer.add(whole, span)
            } else if let Statement::Repeat { body, condition } = statement {
                let (last, body, condition) = (
                    body.last,
                    lowerer.loop_body(body, name, &mut labels)?,
                    lowerer.term(*condition)?,
                );
                lowerer.check_doubling(body, span)?;
                let again = lowerer.add(Term::While { condition, body }, span)?;
                lowerer.add(Term::Sequence(vec![body, again]), last)
            } else if let Statement::For { start, condition, steps, body } = statement {
                let (mut statements, condition, steps) = (
                    lowerer.statements(start, false)?,
                    lowerer.term(*condition)?,
                    lowerer.terms_of(steps)?,
                );
                let round = [vec![lowerer.loop_body(body, name, &mut labels)?], steps].concat();
                let round = lowerer.add(Term::Sequence(round), body.last)?;
                statements.push(lowerer.add(Term::While { condition, body: round }, span)?);
                lowerer.scoped(statements, lowerer.first_word(span), body.last)
            } else if let Statement::Count(count) = statement {
                lowerer.count(count, name, &mut labels, span)
            } else {
                lowerer.statement(id, false)
            }
        })?;
        self.labelled(whole, labels.after, JumpKeyword::Break, span)
    }

    /// For a loop whose first round stands before the others, so that its body is there twice.
    fn check_doubling(&self, body: TermId, span: Span) -> Lowered<()> {
        if 2 * self.terms.size(body) <= LARGEST_TERM {
            return Ok(());
        }
        let mut error = too_large(self.first_word(span));
        error.message += ": the body of each loop of this kind counts twice";
        Err(error)
    }

    fn first_word(&self, span: Span) -> Span {
        let length =
            self.tree.text[span.range()].bytes().take_while(u8::is_ascii_alphabetic).count();
        Span { end: span.start + length as u32, ..span }
    }

    /// As in Pascal, the limit is evaluated once, and the counter stops at it. As in Algol, a `step` goes past it.
    fn count(
        &mut self,
        count: &Count,
        name: Option<&'a str>,
        labels: &mut LoopLabels,
        span: Span,
    ) -> Lowered {
        let (place, first) = (self.tree.span(count.counter), self.expression(count.first)?);
        let (spelling, heading) = (
            self.tree[count.counter].as_name().unwrap_or_default(),
            place.to(self.tree.span(count.last)),
        );
        let (mut last, mut statements) = (self.term(count.last)?, Vec::new());
        let is_fixed =
            self.constant(count.last).is_some() || matches!(self.terms[last], Term::Literal(_));
        if !is_fixed && !matches!(count.stride, Stride::Step(_)) {
            let (limit, declaration) =
                self.hidden_variable("limit", last, self.tree.span(count.last))?;
            (last, statements) =
                (self.add(Term::Name(limit), self.tree.span(count.last))?, vec![declaration]);
        }
        let start = place.to(self.tree.span(count.first));
        let counter = if count.is_local
            || (self.visible(spelling).is_none() && !self.tree.declared.contains(spelling))
        {
            let name = self.bind(
                spelling,
                Meaning::Variable { of: first.of, constant: None, is_local: false },
            );
            statements.push(
                self.add(Term::Declare { name, value: first.term, is_constant: false }, start)?,
            );
            self.variable(spelling, place)?
        } else {
            let counter = self.target(count.counter)?;
            statements.push(self.store(counter, first, start)?.term);
            counter
        };
        let body = self.loop_body(&count.body, name, labels)?;
        statements.push(self.rounds(counter, last, count.stride, body, [heading, span])?);
        self.scoped(statements, self.first_word(span), count.body.last)
    }

    fn rounds(
        &mut self,
        Typed { term: target, .. }: Typed,
        last: TermId,
        stride: Stride,
        body: TermId,
        [heading, span]: [Span; 2],
    ) -> Lowered {
        let (operator, within, short_of) = match stride {
            Stride::Up => (Binary::Add, Binary::LessOrEqual, Binary::Less),
            Stride::Down => (Binary::Subtract, Binary::GreaterOrEqual, Binary::Greater),
            Stride::Step(step) => {
                let (sign, value, zero) = (
                    self.constant(step),
                    self.term(step)?,
                    self.literal(Literal::Int(0), heading)?,
                );
                let [up, down] = [Binary::LessOrEqual, Binary::GreaterOrEqual]
                    .map(|operator| Term::Binary(operator, target, last));
                let condition = match sign {
                    Some(sign) => {
                        if sign < 0 {
                            down
                        } else {
                            up
                        }
                    }
                    None => Term::If {
                        condition: self.add(Term::Binary(Binary::Less, value, zero), heading)?,
                        then: self.add(down, heading)?,
                        otherwise: self.add(up, heading)?,
                    },
                };
                let round = vec![
                    body,
                    self.add(
                        Term::Assign { target, update: Update::with(Binary::Add), value },
                        heading,
                    )?,
                ];
                let whole = Term::While {
                    condition: self.add(condition, heading)?,
                    body: self.add(Term::Sequence(round), heading)?,
                };
                return self.add(whole, span);
            }
        };
        self.check_doubling(body, span)?;
        let value = self.literal(Literal::Int(1), heading)?;
        let round = vec![
            self.add(Term::Assign { target, update: Update::with(operator), value }, heading)?,
            body,
        ];
        let again = Term::While {
            condition: self.add(Term::Binary(short_of, target, last), heading)?,
            body: self.add(Term::Sequence(round), heading)?,
        };
        let all = vec![body, self.add(again, span)?];
        let whole = Term::If {
            condition: self.add(Term::Binary(within, target, last), heading)?,
            then: self.add(Term::Sequence(all), self.terms.span(body))?,
            otherwise: self.add(Term::Sequence(Vec::new()), heading)?,
        };
        self.add(whole, span)
    }
}
