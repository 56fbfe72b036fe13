//! The `begin … end` statements of Algol and Pascal. Textbooks mix the two, so each may have the
//! other's declarations.

use super::super::lexer::{self, Lexis, Token};
use super::super::parser::{MOST_TOKENS, Parsed, Parser};
use super::super::tree::{Body, Expression, Routine, RoutineBody, Statement, StatementId};
use super::{algol, pascal};
use crate::frames::term::Unary;
use crate::source::Diagnostic;

/// The tokens of a text, if it has a `begin` that is no variable.
pub fn with_begin<'a>(text: &'a str, lexis: &'a Lexis) -> Option<Vec<Token<'a>>> {
    text.as_bytes().windows(5).find(|word| word.eq_ignore_ascii_case(b"begin"))?;
    let tokens: Vec<_> = lexer::tokens(text, lexis).take(MOST_TOKENS).collect();
    let starts_block = |pair: &[Token]| pair[0].is("begin") && pair[1].mark().is_none_or(|mark| mark.starts_with(char::is_alphabetic) && mark != "mod" || mark == "...");
    tokens.windows(2).any(starts_block).then_some(tokens)
}

pub fn program(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    let mut all = statements(parser)?;
    parser.eat(".");
    if !parser.is_at_end() {
        return Err(parser.expected("the end of the program"));
    }
    // The main block and the declarations before it share one record.
    if let Some(Statement::Block(main)) = all.last().map(|&last| parser.tree[last].clone()) && all.len() > 1 {
        all.splice(all.len() - 1.., main.statements);
    }
    call_last_procedure(parser, &all);
    Ok(all)
}

/// For a program that has only declarations.
pub fn call_last_procedure(parser: &mut Parser, all: &[StatementId]) {
    if all.iter().all(|&id| parser.tree[id].is_declaration()) {
        parser.tree.top.statements = all.to_vec();
        parser.tree.main = parser.unmentioned(|_| true);
    }
}

fn statements(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    let mut all = Vec::new();
    while !parser.sees("end until else otherwise .") && !parser.is_at_end() {
        all.extend(parser.nested(statement)?);
        let is_over = parser.sees("end until .") || parser.token().starts_line || parser.is_at(parser.position - 1, ";");
        if !parser.eat(";") && !is_over {
            return Err(parser.expected("`;`"));
        }
    }
    Ok(all)
}

pub fn block(parser: &mut Parser) -> Parsed<Body> {
    let opening = parser.token().span;
    parser.expect("begin")?;
    let statements = statements(parser)?;
    if parser.sees("else") {
        return Err(Diagnostic::error(parser.token().span, "this `else` has no `if`; a `;` before it ends the whole statement"));
    }
    parser.close("end", opening)?;
    let body = parser.body(statements, opening);
    // Algol allows a word after `end`.
    if parser.token().name().is_some() && !parser.token().starts_line && parser.sees_next("; . end") {
        parser.position += 1;
    }
    Ok(body)
}

pub fn part(parser: &mut Parser) -> Parsed<Body> {
    let first = parser.token().span;
    if parser.sees("begin") {
        return parser.nested(block);
    }
    let statements = if parser.sees("; else end") { Vec::new() } else { parser.nested(statement)? };
    Ok(parser.body(statements, first))
}

fn declaration(parser: &mut Parser) -> Parsed<Option<Vec<StatementId>>> {
    if parser.sees_keyword_statement() {
        return Ok(None);
    } else if parser.sees_heading() {
        return routine(parser).map(|own| Some(vec![own]));
    }
    pascal::section(parser)?.map_or_else(|| algol::variables(parser), |declared| Ok(Some(declared)))
}

fn routine(parser: &mut Parser) -> Parsed<StatementId> {
    let (start, mut heading) = (parser.token().span, parser.heading()?);
    parser.eat(";");
    if parser.eat("forward") {
        parser.forward.insert(heading.name, heading.clone());
        return Ok(parser.add_statement(Statement::Prototype(heading.name), start));
    }
    pascal::complete_forward(parser, &mut heading);
    algol::specifications(parser, &mut heading)?;
    let body = parser.function_body(&heading, |parser| {
        let mut statements = Vec::new();
        while let Some(declared) = parser.nested(declaration)? {
            statements.extend(declared);
            parser.eat(";");
        }
        let own = part(parser)?;
        statements.extend(own.statements);
        Ok(RoutineBody::Statements(Body { statements, ..own }))
    })?;
    Ok(parser.add_statement(Statement::Routine(Routine { heading, body }), start))
}

fn statement(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    let (mut all, start) = (Vec::from_iter(parser.label()?), parser.token().span);
    let is_titled = parser.sees_next(":") && parser.is_at(parser.position + 2, "begin");
    parser.position += 2 * usize::from(is_titled);
    let own = if parser.sees("; end") {
        return Ok(all);
    } else if parser.sees("begin") {
        Statement::Block(block(parser)?)
    } else if parser.eat("if") {
        let condition = parser.expression()?;
        let then = parser.expect("then").and_then(|()| part(parser))?;
        Statement::If { condition, then, otherwise: if parser.eat("else") { Some(part(parser)?) } else { None } }
    } else if parser.eat("while") {
        Statement::While { condition: parser.expression()?, body: loop_body(parser)? }
    } else if parser.eat("for") {
        parser.counting_loop(loop_body)?
    } else if parser.eat("repeat") {
        let body = statements(parser).map(|statements| parser.body(statements, start))?;
        let until = parser.close("until", start).and_then(|()| parser.expression())?;
        Statement::Repeat { body, condition: parser.add(Expression::Unary(Unary::Not, until), parser.tree.span(until)) }
    } else if parser.eat("case") {
        selection(parser)?
    } else if parser.eat("with") {
        Statement::With { record: parser.expression()?, body: loop_body(parser)? }
    } else if parser.sees("try") {
        return Err(parser.lacks("`try` in Pascal; exceptions are written as in Java or Ada"));
    } else {
        all.extend(declaration(parser)?.map_or_else(|| parser.simple_statement().map(|own| vec![own]), Ok)?);
        return Ok(all);
    };
    all.push(parser.add_statement(own, start));
    Ok(all)
}

fn loop_body(parser: &mut Parser) -> Parsed<Body> {
    parser.expect("do").and_then(|()| part(parser))
}

fn selection<'a>(parser: &mut Parser<'a>) -> Parsed<Statement<'a>> {
    let (opening, subject, mut arms) = (parser.previous(), parser.expression()?, Vec::new());
    parser.expect("of")?;
    while !parser.sees("else otherwise end") {
        let choices = parser.separated(",", Parser::choice)?;
        arms.push((choices, parser.expect(":").and_then(|()| part(parser))?));
        parser.eat(";");
    }
    let first = parser.token().span;
    let otherwise = if parser.eat("else otherwise") { Some(statements(parser).map(|all| parser.body(all, first))?) } else { None };
    parser.close("end", opening).map(|()| Statement::Select { subject, arms, otherwise })
}
