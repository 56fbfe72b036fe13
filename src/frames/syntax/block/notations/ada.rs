//! Ada, without packages, tasks or generics.

use super::super::built_ins::BuiltIn;
use super::super::lexer::{Kind, Lexis, Token, line_comment};
use super::super::parser::{Parsed, Parser};
use super::super::tree::{
    Body, Caught, Expression, Handler, Overflow, Routine, RoutineBody, Statement, StatementId,
};
use super::{Notation, algol, classes, compound, pascal};
use crate::frames::term::{Literal, Standard, Style};

pub const ADA: Notation = Notation {
    recognises,
    lexis: LEXIS,
    prepare,
    program,
    block,
    built_ins: &[
        (
            "put ada.text_io.put ada.integer_text_io.put text_io.put",
            BuiltIn::Print { style: Style::Ada, ends_line: false },
        ),
        (
            "put_line new_line ada.text_io.put_line ada.text_io.new_line text_io.put_line",
            BuiltIn::Print { style: Style::Ada, ends_line: true },
        ),
        ("get ada.integer_text_io.get", BuiltIn::Read { skips_line: false }),
        ("integer", BuiltIn::Standard(Standard::Round)),
    ],
    style: Style::Ada,
    indexes_in_parentheses: true,
    ..pascal::PASCAL
};

const LEXIS: Lexis = Lexis {
    ignores_case: true,
    reserved: "begin end if then elsif else while loop for case when is declare function procedure return new type mod rem abs xor true false",
    marks: &[("/=", "!="), ("=>", "=>"), ("**", "**"), ("&", "join")],
    comment: |scanner, _| line_comment(scanner, "--"),
};

fn recognises(text: &str) -> bool {
    let is_adas = |pair: &[Token]| {
        let heads_body = pair[1].is("is") && (pair[0].is(")") || pair[0].name().is_some());
        (pair[0].is("end") && pair[1].is("if loop while for") && !pair[1].starts_line)
            || heads_body
            || pair[0].is("declare")
    };
    // In Pascal's comments, anything may stand.
    let as_pascal = Lexis { comment: pascal::LEXIS.comment, ..LEXIS };
    compound::with_begin(text, &as_pascal).is_some_and(|tokens| tokens.windows(2).any(is_adas))
}

/// `and then` and `or else` are what `and` and `or` are elsewhere, and `mod` takes the sign of its divisor.
fn prepare<'a>(_: &'a str, mut tokens: Vec<Token<'a>>) -> Parsed<Vec<Token<'a>>> {
    tokens.dedup_by(|word, operator| operator.is("&& ||") && word.is("then else"));
    tokens
        .iter_mut()
        .filter(|token| token.is("mod"))
        .for_each(|token| token.kind = Kind::Mark("floored mod"));
    Ok(tokens)
}

fn program(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    parser.tree.overflow = Some(Overflow::InArithmetic);
    let all = statements(parser)?;
    if !parser.is_at_end() {
        return Err(parser.expected("the end of the program"));
    }

    Ok(all)
}

fn statements(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    let mut all = Vec::new();
    let sees_handlers =
        |parser: &Parser| parser.sees("exception") && parser.ahead(1).name().is_none();
    while !parser.sees("end elsif else when") && !sees_handlers(parser) && !parser.is_at_end() {
        all.extend(parser.nested(statement)?);
    }
    Ok(all)
}

fn part(parser: &mut Parser) -> Parsed<Body> {
    let first = parser.token().span;
    statements(parser).map(|all| parser.body(all, first))
}

/// Declarations, then statements between `begin` and `end`, and their handlers.
fn block(parser: &mut Parser) -> Parsed<Body> {
    let (first, mut all) = (parser.token().span, Vec::new());
    parser.eat("declare");
    while !parser.eat("begin") {
        all.extend(
            parser
                .nested(declaration)?
                .ok_or_else(|| parser.expected("a declaration or `begin`"))?,
        );
        end_statement(parser)?;
    }
    let (opening, body) = (parser.previous(), part(parser)?);
    if parser.eat("exception") {
        let handlers = handlers(parser)?;
        all.push(parser.add_statement(Statement::Try { body, handlers, finally: None }, opening));
    } else {
        all.extend(body.statements);
    }
    parser.close("end", opening)?;
    let whole = parser.body(all, first);
    skip_name(parser);
    Ok(whole)
}

/// The one that may be repeated after `end`.
fn skip_name(parser: &mut Parser) {
    parser.position += usize::from(parser.token().name().is_some() && !parser.token().starts_line);
}

fn end_statement(parser: &mut Parser) -> Parsed<()> {
    if parser.eat("; .") || parser.sees("end") || parser.token().starts_line {
        Ok(())
    } else {
        Err(parser.expected("`;`"))
    }
}

fn handlers<'a>(parser: &mut Parser<'a>) -> Parsed<Vec<Handler<'a>>> {
    let mut handlers = Vec::new();
    while parser.eat("when") {
        let name = if parser.sees_next(":") {
            Some((parser.new_name()?, parser.eat(":")).0)
        } else {
            None
        };
        let kinds = parser.separated("|", |parser| {
            if parser.eat("others") {
                Ok(Caught::Any)
            } else {
                parser.name("the name of an exception").map(Caught::Kind)
            }
        })?;
        let body = parser.expect("=>").and_then(|()| part(parser))?;
        handlers.extend(kinds.into_iter().map(|catches| Handler {
            catches,
            name,
            names_argument: false,
            body: body.clone(),
        }));
    }
    Ok(handlers)
}

fn declaration(parser: &mut Parser) -> Parsed<Option<Vec<StatementId>>> {
    let start = parser.token().span;
    if parser.sees("package task generic protected") && !parser.sees_next(": :=") {
        return Err(parser.lacks("packages, tasks or generics"));
    } else if parser.sees("with use pragma") && parser.ahead(1).name().is_some() {
        parser.skip_through(";");
        parser.position -= 1;
    } else if parser.sees("exception") {
        return classes::exceptions(parser).map(Some);
    } else if parser.eat("type subtype") {
        let name = parser.name("the name of a type")?;
        if parser.eat("is =") {
            let own = parser.written_type()?;
            parser.name_type(name, own);
        }
    } else if parser.sees("procedure function") {
        let heading = parser.heading()?;
        let own = if parser.eat("is") || !parser.sees(";") {
            Statement::Routine(Routine {
                body: parser.function_body(&heading, block).map(RoutineBody::Statements)?,
                heading,
            })
        } else {
            Statement::Prototype
        };
        return Ok(Some(vec![parser.add_statement(own, start)]));
    } else if parser.eat("var") || parser.sees_names_and_type() {
        let colon =
            (parser.position..parser.tokens.len()).find(|&at| parser.is_at(at, ":")).unwrap_or(0);
        if parser.is_at(colon + 1, "exception") {
            return classes::exceptions(parser).map(Some);
        }
        let variables = parser.names_and_type()?;
        return Ok(Some(parser.declare(variables)));
    } else {
        return algol::variables(parser);
    }
    Ok(Some(parser.declare(Vec::new())))
}

fn statement(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    let start = parser.token().span;
    if parser.eat("<<") {
        let label = Statement::Label(parser.label_name()?);
        return parser.close(">>", start).map(|()| vec![parser.add_statement(label, start)]);
    }
    let all = if parser.sees(";") || (parser.sees_next(";") && parser.eat("null")) {
        Vec::new()
    } else if let Some(own) = structured(parser)? {
        vec![parser.add_statement(own, start)]
    } else if parser.sees_keyword_statement() {
        vec![parser.simple_statement()?]
    } else {
        declaration(parser)?.map_or_else(|| parser.simple_statement().map(|own| vec![own]), Ok)?
    };
    end_statement(parser).map(|()| all)
}

fn structured<'a>(parser: &mut Parser<'a>) -> Parsed<Option<Statement<'a>>> {
    let start = parser.token().span;
    Ok(Some(
        if parser.sees_next(":")
            && parser.is_at(parser.position + 2, "loop while for declare begin")
        {
            let name = parser.name("a name")?;
            parser.position += 1;
            let Some(inner) = structured(parser)? else { return Ok(None) };
            Statement::Named(name, parser.add_statement(inner, start))
        } else if parser.sees("declare begin") {
            Statement::Block(block(parser)?)
        } else if parser.eat("if") {
            let whole = conditional(parser)?;
            parser.close("end", start).and_then(|()| parser.expect("if")).map(|()| whole)?
        } else if parser.eat("while") {
            Statement::While { condition: parser.expression()?, body: loop_body(parser)? }
        } else if parser.sees("loop") {
            Statement::While {
                condition: parser.add(Expression::Literal(Literal::Bool(true)), start),
                body: loop_body(parser)?,
            }
        } else if parser.eat("for") {
            parser.counting_loop(loop_body)?
        } else if parser.eat("case") {
            selection(parser)?
        } else if parser.eat("exit") {
            let jump = Statement::Break(parser.token().name().inspect(|_| parser.position += 1));
            if !parser.eat("when") {
                return Ok(Some(jump));
            }
            let (condition, jump) = (parser.expression()?, parser.add_statement(jump, start));
            Statement::If { condition, then: parser.body(vec![jump], start), otherwise: None }
        } else {
            return Ok(None);
        },
    ))
}

fn conditional<'a>(parser: &mut Parser<'a>) -> Parsed<Statement<'a>> {
    let condition = parser.expression()?;
    let (then, start) = (parser.expect("then").and_then(|()| part(parser))?, parser.token().span);
    let otherwise = if parser.eat("elsif") {
        let inner = parser.nested(conditional)?;
        let inner = parser.add_statement(inner, start);
        Some(parser.body(vec![inner], start))
    } else if parser.eat("else") {
        Some(part(parser)?)
    } else {
        None
    };
    Ok(Statement::If { condition, then, otherwise })
}

fn loop_body(parser: &mut Parser) -> Parsed<Body> {
    let opening = parser.token().span;
    let body = parser.expect("loop do").and_then(|()| part(parser))?;
    parser.close("end", opening).and_then(|()| parser.expect("loop while for"))?;
    skip_name(parser);
    Ok(body)
}

fn selection<'a>(parser: &mut Parser<'a>) -> Parsed<Statement<'a>> {
    let (opening, subject, mut arms, mut otherwise) =
        (parser.previous(), parser.expression()?, Vec::new(), None);
    parser.expect("is")?;
    while parser.eat("when") {
        let choices =
            if parser.eat("others") { None } else { Some(parser.separated("|", Parser::choice)?) };
        let body = parser.expect("=>").and_then(|()| part(parser))?;
        match choices {
            Some(choices) => arms.push((choices, body)),
            None => otherwise = Some(body),
        }
    }
    parser.close("end", opening).and_then(|()| parser.expect("case"))?;
    Ok(Statement::Select { subject, arms, otherwise })
}
