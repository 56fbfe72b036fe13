//! Blocks and the statements in them.

use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::frames::term::{Literal, Term, TermId, Update};
use crate::source::{Diagnostic, Span, nesting};

impl Parser<'_> {
    pub fn statements_to_end(&mut self) -> Parsed<Vec<TermId>> {
        let statements = self.statements()?;
        match self.token().kind {
            Kind::End => Ok(statements),
            _ => Err(Diagnostic::error(self.token().span, "this `}` closes no block")),
        }
    }

    fn statements(&mut self) -> Parsed<Vec<TermId>> {
        let (mut statements, mut functions) = (Vec::new(), Vec::new());
        while !self.sees("}") && self.token().kind != Kind::End {
            if self.eat(";") || self.type_declaration()? {
                continue;
            }
            if self.name_at(self.position).is_some_and(|name| self.jump_targets.contains(name))
                && let Some(label) = self.label()?
            {
                statements.extend(self.function_group(std::mem::take(&mut functions))?);
                statements.extend(label);
            } else if self.sees_function() && !self.sees_jump() {
                functions.extend(self.nested(Self::function_declaration)?);
            } else {
                statements.extend(self.function_group(std::mem::take(&mut functions))?);
                statements.extend(self.nested(Self::statement)?);
            }
        }
        statements.extend(self.function_group(functions)?);
        self.check_labels(&statements)?;
        Ok(statements)
    }

    pub fn braced_statements(&mut self) -> Parsed<Vec<TermId>> {
        let opening = self.token().span;
        self.expect("{")?;
        let statements = self.statements()?;
        self.close("}", opening)?;
        Ok(statements)
    }

    /// Statements that have a record of their own if they declare anything.
    pub fn scoped(&mut self, statements: Vec<TermId>, first: Span, last: Span) -> Parsed {
        let body = self.terms.add(Term::Sequence(statements), last)?;
        if self.terms.locals(body).is_empty() {
            Ok(body)
        } else {
            self.terms.add(Term::Block(body), first)
        }
    }

    /// The body of a loop, or a branch.
    pub fn part(&mut self) -> Parsed {
        let first = self.token().span;
        let statements = if self.sees("{") {
            self.braced_statements()?
        } else if self.eat(";") {
            Vec::new()
        } else {
            self.nested(Self::statement)?
        };
        self.scoped(statements, first, self.previous())
    }

    /// A declaration of several variables gives a term for each.
    fn statement(&mut self) -> Parsed<Vec<TermId>> {
        let mut statements = Vec::new();
        while let Some(label) = self.label()? {
            statements.extend(label);
        }
        statements.extend(self.unlabelled_statement()?);
        Ok(statements)
    }

    fn unlabelled_statement(&mut self) -> Parsed<Vec<TermId>> {
        let start = self.token().span;
        if let Some(word @ ("static" | "switch" | "struct")) = self.name_at(self.position)
            && !self.declared.contains(word)
        {
            return Err(Diagnostic::error(start, format!("Block has no `{word}`")));
        }
        let statement = if self.sees("{") {
            self.part()?
        } else if self.eat("if") {
            self.conditional(start)?
        } else if self.eat("while") {
            let condition = self.condition("do")?;
            let (body, labels) = self.loop_body()?;
            let whole = self.add(Term::While { condition, body }, start)?;
            self.breakable(whole, labels)?
        } else if self.sees_jump() && self.eat_word("try") {
            self.guarded(start)?
        } else if self.eat("do") {
            let (body, labels) = self.loop_body()?;
            self.expect("while")?;
            let condition = self.condition(";")?;
            let again = self.add(Term::While { condition, body }, start)?;
            let whole = self.terms.add(Term::Sequence(vec![body, again]), self.previous())?;
            self.breakable(whole, labels)?
        } else if self.eat("for") {
            self.for_loop(start)?
        } else {
            let terms = if self.eat("return") {
                vec![self.returned(start)?]
            } else if self.sees_jump() {
                vec![self.jump()?]
            } else {
                self.simple()?
            };
            self.end_statement(&terms)?;
            return Ok(terms);
        };
        Ok(vec![statement])
    }

    fn simple(&mut self) -> Parsed<Vec<TermId>> {
        if self.sees_variables() { self.variables() } else { Ok(vec![self.expression()?]) }
    }

    fn end_statement(&mut self, terms: &[TermId]) -> Parsed<()> {
        if self.eat(";") {
            return Ok(());
        }
        let closes = self.sees("}") || self.token().kind == Kind::End;
        let is_cut_off = self.sees("else") || self.token().starts_line;
        if !closes && !is_cut_off || matches!(self.token().kind, Kind::Invalid(_)) {
            return Err(self.expected("`;`"));
        }
        let is_statement = matches!(
            self.terms[terms[0]],
            Term::Declare { .. }
                | Term::Assign { .. }
                | Term::Return(_)
                | Term::Raise(_)
                | Term::Goto(_)
        );
        let is_result = !is_statement && closes && self.functions.last() != Some(&true);
        if !is_result {
            self.warnings.push(Diagnostic::warning(self.previous(), "a `;` is missing after this"));
        }
        Ok(())
    }

    fn condition(&mut self, optional_word: &str) -> Parsed {
        // Without the word, the bracket ends the condition: `if (a) -b;` subtracts nothing.
        let after = self.after_brackets(self.position).and_then(|after| self.mark_at(after));
        let goes_on = after
            .is_some_and(|mark| ["&&", "||", "==", "!=", "<", "<=", ">", ">="].contains(&mark));
        let condition = if self.sees("(") && !goes_on { self.atom()? } else { self.expression()? };
        if let Term::Assign { update: Update::Replace, .. } = self.terms[condition] {
            self.warnings.push(Diagnostic::warning(
                self.terms.span(condition),
                "this assigns; to compare, write `==`",
            ));
        }
        self.eat(optional_word);
        Ok(condition)
    }

    fn conditional(&mut self, start: Span) -> Parsed {
        let condition = self.condition("then")?;
        let then = self.part()?;
        if self.sees(";") && self.mark_at(self.position + 1) == Some("else") {
            self.position += 1;
        }
        let otherwise =
            if self.eat("else") { self.part()? } else { self.scoped(Vec::new(), start, start)? };
        self.add(Term::If { condition, then, otherwise }, start)
    }

    fn for_loop(&mut self, start: Span) -> Parsed {
        let opening = self.token().span;
        self.expect("(")?;
        let mut statements =
            if self.sees_variables() { self.variables()? } else { self.list(";")? };
        self.expect(";")?;
        let condition =
            if self.sees(";") { self.literal(Literal::Bool(true))? } else { self.expression()? };
        self.expect(";")?;
        let mut round = self.list(")")?;
        self.close(")", opening)?;
        let (body, labels) = self.loop_body()?;
        round.insert(0, body);
        let body = self.terms.add(Term::Sequence(round), self.previous())?;
        statements.push(self.add(Term::While { condition, body }, start)?);
        let whole = self.scoped(statements, start, self.previous())?;
        self.breakable(whole, labels)
    }

    /// A procedure's body, changed so that a final assignment gives no value. A final call stays
    /// in tail position.
    pub fn without_result(&mut self, id: TermId) -> Parsed {
        let (mut term, span) = (self.terms[id].clone(), self.terms.span(id));
        let endings = match &mut term {
            Term::Sequence(statements) => Vec::from_iter(statements.last_mut()),
            Term::Block(body) => vec![body],
            Term::If { then, otherwise, .. } if self.terms.is_braced(*then) => {
                vec![then, otherwise]
            }
            Term::Try { body, handler, .. } => vec![body, handler],
            Term::Literal(_)
            | Term::Name(_)
            | Term::Unary(..)
            | Term::Binary(..)
            | Term::If { .. }
            | Term::Let(..)
            | Term::Function(_)
            | Term::Call { .. }
            | Term::Declare { .. }
            | Term::Functions(_)
            | Term::Assign { .. }
            | Term::Element { .. }
            | Term::While { .. }
            | Term::Return(_)
            | Term::Primitive(..)
            | Term::AddressOf(_)
            | Term::Dereference(_)
            | Term::Raise(_)
            | Term::Label(_)
            | Term::Builtin(..)
            | Term::Match(_)
            | Term::For { .. }
            | Term::Goto(_) => return Ok(id),
        };
        let is_assignment =
            endings.iter().any(|ending| matches!(self.terms[**ending], Term::Assign { .. }));
        for ending in endings {
            *ending = nesting::descend(|| self.without_result(*ending))?;
        }
        if let (Term::Sequence(statements), true) = (&mut term, is_assignment) {
            statements.push(self.terms.add(Term::Literal(Literal::Unit), span)?);
        }
        self.terms.add(term, span)
    }

    fn returned(&mut self, start: Span) -> Parsed {
        let is_bare = self.sees(";") || self.sees("}") || self.sees("else");
        let value = if is_bare { self.literal(Literal::Unit)? } else { self.expression()? };
        if !is_bare && self.functions.last() == Some(&true) {
            let message =
                "this function is declared to give no value, but returns one; the value is kept";
            self.warnings.push(Diagnostic::warning(start.to(self.previous()), message));
        }
        self.add(Term::Return(value), start)
    }
}
