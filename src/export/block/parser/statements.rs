//! The statements that read alike in all notations.

use super::super::lexer::Kind;
use super::super::tree::{Body, Count, Expression, ExpressionId, Statement, StatementId, Stride, Type};
use super::{Parsed, Parser};
use crate::frames::term::{Binary, Literal};
use crate::source::Diagnostic;

impl<'a> Parser<'a> {
    /// A label's name or number.
    pub fn label_name(&mut self) -> Parsed<&'a str> {
        if !matches!(self.token().kind, Kind::Int(_)) {
            return self.name("a label");
        }
        self.position += 1;
        Ok(self.written(self.previous()))
    }

    /// Reads `name:`, if a `goto` has that name.
    pub fn label(&mut self) -> Parsed<Option<StatementId>> {
        let (start, name) = (self.token().span, self.token().name().unwrap_or(self.written(self.token().span)));
        if !self.sees_next(":") || !self.tree.jump_targets.contains(name) {
            return Ok(None);
        }
        self.position += 2;
        Ok(Some(self.add_statement(Statement::Label(name), start)))
    }

    fn is_statement_over(&self) -> bool {
        self.sees("; } else end until") || self.is_at_end()
    }

    fn optional_expression(&mut self) -> Parsed<Option<ExpressionId>> {
        if self.is_statement_over() { Ok(None) } else { self.expression().map(Some) }
    }

    /// Whether a statement starts with a word that could be taken for a type.
    pub fn sees_keyword_statement(&self) -> bool {
        let is_used_as_a_name = self.ahead(1).mark().is_some_and(|mark| mark.ends_with('=')) || self.sees_next("[ ++ -- .");
        (self.sees("return break continue goto throw raise") && !is_used_as_a_name) || (self.sees("call") && self.ahead(1).name().is_some())
    }

    /// A jump, a call or an assignment, without its `;`.
    pub fn simple_statement(&mut self) -> Parsed<StatementId> {
        let start = self.token().span;
        let loop_name = |parser: &mut Self| parser.token().name().filter(|_| !parser.token().starts_line).inspect(|_| parser.position += 1);
        let statement = if !self.sees_keyword_statement() {
            let mut parts = if self.tree.notation.is_of_algol { vec![self.action()?] } else { self.separated(",", Self::action)? };
            if parts.len() > 1 && matches!(self.tree[parts[0]], Expression::Name(_) | Expression::Element(..)) {
                return Err(Diagnostic::error(start.to(self.previous()), "Block has no tuples, and assigns one variable at a time"));
            }
            Statement::Expression(if parts.len() == 1 { parts.remove(0) } else { self.add(Expression::Commas(parts), start) })
        } else if self.eat("return") {
            let value = self.optional_expression()?;
            if value.is_some() && self.functions.last() == Some(&true) {
                self.warn(start.to(self.previous()), "this function is declared to give no value, but returns one; the value is kept");
            }
            Statement::Return(value)
        } else if self.eat("throw raise") {
            Statement::Throw(self.optional_expression()?)
        } else if self.eat("goto") {
            Statement::Goto(self.label_name()?)
        } else if self.eat("call") {
            let mut call = self.expression()?;
            if self.tree[call].as_name().is_some() {
                call = self.add(Expression::Call(call, Vec::new()), start);
            }
            Statement::Expression(call)
        } else if self.eat("break") {
            Statement::Break(loop_name(self))
        } else {
            self.position += 1;
            Statement::Continue(loop_name(self))
        };
        Ok(self.add_statement(statement, start))
    }

    /// What follows `for`: `i := 1 to n`, `i := 1 step 2 until n`, `i in 1..n` or `i in range(n)`.
    pub fn counting_loop(&mut self, body: impl FnOnce(&mut Self) -> Parsed<Body>) -> Parsed<Statement<'a>> {
        let (start, name) = (self.token().span, self.name("the loop's counter")?);
        let (counter, is_local) = (self.add(Expression::Name(name), start), self.is_at(self.position, "in"));
        if !is_local {
            self.expect(":= = from")?;
        }
        self.position += usize::from(is_local);
        self.tree.declared.extend(is_local.then_some(name));
        let (first, last, stride) = if is_local { self.range_of_loop()? } else { self.bounds_of_loop()? };
        Ok(Statement::Count(Count { counter, is_local, first, last, stride, body: body(self)? }))
    }

    fn bounds_of_loop(&mut self) -> Parsed<(ExpressionId, ExpressionId, Stride)> {
        let first = self.expression()?;
        let step = |parser: &mut Self| if parser.is_at(parser.position, "step by") { parser.position += 1; parser.expression().map(|step| Some(Stride::Step(step))) } else { Ok(None) };
        let mut stride = step(self)?;
        if self.sees(", while") {
            return Err(self.lacks("lists of values in a `for`"));
        } else if self.eat("downto") {
            stride = Some(Stride::Down);
        } else {
            self.expect("to until ..")?;
        }
        let last = self.expression()?;
        Ok((first, last, step(self)?.or(stride).unwrap_or(Stride::Up)))
    }

    fn range_of_loop(&mut self) -> Parsed<(ExpressionId, ExpressionId, Stride)> {
        let (is_reversed, start) = (self.eat("reverse"), self.token().span);
        let (first, last) = if self.is_type_at(self.position) {
            let own = self.written_type()?;
            if let Type::Range(first, last) = self.tree.types[own.0] {
                (first, last)
            } else if let Type::Enumeration(names) = self.tree.types[own.0].clone() && let (Some(&first), Some(&last)) = (names.first(), names.last()) {
                (self.add(Expression::Name(first), start), self.add(Expression::Name(last), start))
            } else {
                return Err(self.expected("a range"));
            }
        } else {
            let (first, last) = self.choice()?;
            match (last, self.tree[first].clone()) {
                (Some(last), _) => (first, last),
                (None, Expression::Among(_, choices)) if let [(first, Some(last))] = choices[..] => (first, last),
                (None, Expression::Call(callee, bounds)) if self.tree[callee].as_name() == Some("range") && (1..=2).contains(&bounds.len()) => {
                    let (zero, one) = (self.literal(Literal::Int(0)), self.literal(Literal::Int(1)));
                    (if bounds.len() == 2 { bounds[0] } else { zero }, self.add(Expression::Binary(Binary::Subtract, bounds[bounds.len() - 1], one), start))
                }
                (None, _) => return Err(Diagnostic::error(self.tree.span(first), "Block has no loops over the elements of a value; count with an index")),
            }
        };
        Ok(if is_reversed { (last, first, Stride::Down) } else { (first, last, Stride::Up) })
    }
}
