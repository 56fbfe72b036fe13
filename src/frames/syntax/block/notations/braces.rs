//! Blocks in braces: C, C++, Java, JavaScript, and the pseudocode of lecture notes.

use super::super::lexer::{Kind, Lexis, closed_comment, line_comment};
use super::super::parser::{Parsed, Parser};
use super::super::tree::{
    Body, Caught, Expression, Handler, Overflow, Routine, Statement, StatementId, TypeId,
};
use super::{Notation, classes, preprocessor};
use crate::frames::term::program::FILTER;
use crate::frames::term::{Literal, Style, Unary, Update};
use crate::source::{Diagnostic, Scanner, Span};

pub const BRACES: Notation = Notation {
    recognises: |_| true,
    lexis: Lexis {
        ignores_case: false,
        reserved: "if then else while do for return function procedure type new true false mod",
        marks: &[],
        comment,
    },
    prepare: preprocessor::expanded,
    program,
    block,
    built_ins: &[],
    style: Style::Stream,
    is_of_algol: false,
    copies_arrays: false,
    indexes_in_parentheses: false,
    is_algol_60: false,
};

const MISSING_SEMICOLON: &str = "a `;` is missing after this";
/// With more, only the first gets a warning.
const MOST_MISSING: usize = 3;

/// Besides C's, those of pseudocode, where they cannot be read as code.
fn comment(scanner: &mut Scanner, before: &str) -> Option<Kind<'static>> {
    let (rest, is_apart) =
        (scanner.rest(), before.is_empty() || before.ends_with(char::is_whitespace));
    let first = scanner.peek().filter(|first| "#-(".contains(*first))?;
    // Finding the line's end at every bracket and sign would take the square of its length.
    let may_open =
        ["# ", "#include", "#pragma", "-- ", "(* "].iter().any(|own| rest.starts_with(own));
    if !may_open || !(is_apart || first == '#') {
        return None;
    }
    let line = rest.split_terminator('\n').next()?;
    let is_prose = |text: &str| {
        text.starts_with(' ')
            && text.trim_start().starts_with(char::is_alphanumeric)
            && !text.trim_end().ends_with([';', '{', ')'])
    };
    match first {
        '#' if line.starts_with("#include")
            || line.starts_with("#pragma")
            || is_prose(&line[1..]) =>
        {
            line_comment(scanner, "#")
        }
        '-' if line
            .strip_prefix("--")
            .is_some_and(|text| is_prose(text) || text.starts_with(" lucido:")) =>
        {
            line_comment(scanner, "--")
        }
        '(' if line.starts_with("(* ") && line.contains(" *)") => {
            closed_comment(scanner, "(*", "*)")
        }
        _ => None,
    }
}

pub fn program(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    let is_of_c = |at| parser.is_keyword_at(at, "printf scanf cout cin malloc sizeof typedef");
    parser.tree.is_c = parser.tree.text.contains("#include")
        || parser.tree.text.contains("#define")
        || (0..parser.tokens.len()).any(is_of_c);
    let has_compiler = parser.tree.is_c || parser.tree.text.contains("System.out");
    parser.tree.overflow = has_compiler.then_some(Overflow::InArithmetic);
    let statements = statements(parser)?;
    // Where many lack one, that is the text's style.
    let is_missing = |own: &Diagnostic| own.message == MISSING_SEMICOLON;
    if parser.tree.diagnostics.iter().filter(|own| is_missing(own)).count() > MOST_MISSING {
        let mut is_first = true;
        parser.tree.diagnostics.retain(|own| !is_missing(own) || std::mem::take(&mut is_first));
    }
    if parser.is_at_end() {
        Ok(statements)
    } else {
        Err(Diagnostic::error(parser.token().span, "this `}` closes no block"))
    }
}

pub fn statements(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    let mut statements = Vec::new();
    while !parser.sees("}") && !parser.is_at_end() {
        statements.extend(parser.nested(statement)?);
    }
    Ok(statements)
}

fn block(parser: &mut Parser) -> Parsed<Body> {
    let opening = parser.token().span;
    parser.expect("{")?;
    let statements = statements(parser)?;
    // Only the last one may be missing, so this counts as the program's end for no other block.
    if parser.is_at_end() && parser.position < parser.tokens.len() {
        parser.position += 1;
        let warning = Diagnostic::warning(
            opening,
            "this `{` is never closed, so its block runs to the end of the program",
        );
        parser.tree.diagnostics.push(warning);
    } else {
        parser.close("}", opening)?;
    }
    Ok(parser.body(statements, opening))
}

/// The body of a loop, or a branch.
fn part(parser: &mut Parser) -> Parsed<Body> {
    let first = parser.token().span;
    if parser.sees("{") {
        return block(parser);
    }
    let mut statements = Vec::from_iter(parser.label()?);
    statements.extend(parser.nested(statement)?);
    Ok(parser.body(statements, first))
}

/// A declaration gives one for each variable, and some give none.
fn statement(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    let start = parser.token().span;
    if parser.eat(";") {
        return Ok(Vec::new());
    } else if let Some(label) = parser.label()? {
        return Ok(vec![label]);
    } else if let Some(own) = structured(parser, start)? {
        return Ok(vec![parser.add_statement(own, start)]);
    } else if let Some(declared) = classes::declaration(parser)? {
        return Ok(declared);
    }
    let statements = if parser.sees_keyword_statement() {
        vec![parser.simple_statement()?]
    } else if parser.sees("global nonlocal")
        && !parser.functions.is_empty()
        && parser.is_at(parser.position + 2, "; ,")
    {
        parser.position += 1;
        let names = parser.separated(",", |parser| parser.name("a name"))?;
        vec![parser.add_statement(Statement::Outer(names), start)]
    } else if parser.sees_heading() {
        return Ok(Vec::from_iter(function(parser)?));
    } else if parser.sees("delete") && !parser.sees_next("( =") {
        vec![deletion(parser)?]
    } else {
        declaration_or_action(parser)?
    };
    end_statement(parser, &statements).map(|()| statements)
}

fn declaration_or_action(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    let variables = if parser.sees_names_and_type() {
        parser.names_and_type()?
    } else if parser.sees_typed_name() {
        let mut variables = parser.typed_variables()?;
        // In `var a, b : integer`, the type is that of all.
        let last = variables.last().map_or(TypeId::UNKNOWN, |last| last.of);
        variables
            .iter_mut()
            .filter(|own| own.of == TypeId::UNKNOWN && own.value.is_none())
            .for_each(|own| own.of = last);
        variables
    } else {
        return Ok(vec![parser.simple_statement()?]);
    };
    Ok(parser.declare(variables))
}

fn deletion(parser: &mut Parser) -> Parsed<StatementId> {
    let start = parser.token().span;
    parser.position += 1;
    let callee = parser.add(Expression::Name("dispose"), start);
    if parser.eat("[") {
        parser.expect("]")?;
    }
    let call = Expression::Call(callee, vec![parser.expression()?]);
    let call = parser.add(call, start);
    Ok(parser.add_statement(Statement::Expression(call), start))
}

fn end_statement(parser: &mut Parser, statements: &[StatementId]) -> Parsed<()> {
    if parser.eat(";") {
        return Ok(());
    }
    let closes = parser.sees("}") || parser.is_at_end();
    let is_cut_off = parser.sees("else until") || parser.token().starts_line;
    if !closes && !is_cut_off || matches!(parser.token().kind, Kind::Invalid(_)) {
        return Err(parser.expected("`;`"));
    }
    let is_value = |&only: &StatementId| matches!(parser.tree[only], Statement::Expression(own) if !matches!(parser.tree[own], Expression::Assign { .. }));
    let is_result = statements.first().is_some_and(is_value)
        && closes
        && parser.functions.last() != Some(&true);
    // A text that never has one does not lack any.
    if !is_result && !parser.sees("else") && parser.has_mark(";") && !statements.is_empty() {
        parser.warn(parser.previous(), MISSING_SEMICOLON);
    }
    Ok(())
}

/// `None` for a built-in function whose body is left out.
fn function(parser: &mut Parser) -> Parsed<Option<StatementId>> {
    let (start, is_program) = (parser.token().span, parser.sees("program Program PROGRAM"));
    let mut heading = parser.heading()?;
    parser.eat(":");
    // Old C declares the parameters between the heading and the body.
    while parser.is_type_at(parser.position) && parser.sees_typed_name() {
        let (declared, mut parameters) = (parser.typed_variables()?, heading.parameters.to_vec());
        parameters.iter_mut().for_each(|own| {
            own.of = declared
                .iter()
                .find(|variable| variable.name == own.name)
                .map_or(own.of, |variable| variable.of)
        });
        heading.parameters = parameters.into();
        parser.expect(";")?;
    }
    if parser.sees(";") && parser.sees_next("{") && parser.written(start) == "procedure" {
        parser.position += 1;
    } else if parser.eat(";") {
        return Ok(Some(parser.add_statement(Statement::Prototype, start)));
    }
    let is_built_in = heading.name == FILTER
        || ["Size", "Sel", "Rest", "AddE", "Append", "write", "print", "writeln", "println"]
            .contains(&heading.name);
    if is_built_in && parser.sees("{") && parser.sees_next("}") {
        parser.position += 2;
        return Ok(None);
    }
    parser.eat("=");
    parser.tree.main = parser.tree.main.or(is_program.then_some(heading.name));
    let routine = Routine { body: parser.braced_function_body(&heading)?, heading };
    Ok(Some(parser.add_statement(Statement::Routine(routine), start)))
}

/// A statement that has others in it, if one starts here.
fn structured<'a>(parser: &mut Parser<'a>, start: Span) -> Parsed<Option<Statement<'a>>> {
    Ok(Some(if parser.sees("{") {
        Statement::Block(block(parser)?)
    } else if parser.eat("case") {
        let value = parser.expression()?;
        parser.expect(":").map(|()| Statement::Case(Some(value)))?
    } else if parser.sees_next(":") && parser.eat("default") && parser.eat(":") {
        Statement::Case(None)
    } else if let Some(title) = parser.token().name().filter(|_| {
        parser.sees_next(":")
            && parser.is_at(parser.position + 2, "{ while for do")
            && !parser.sees("try repeat")
    }) {
        parser.position += 2;
        let start = parser.token().span;
        let Some(inner) = structured(parser, start)? else { return Ok(None) };
        Statement::Named(title, parser.add_statement(inner, start))
    } else if parser.eat("if") {
        conditional(parser)?
    } else if parser.eat("while") {
        Statement::While { condition: condition(parser, "do :")?, body: part(parser)? }
    } else if parser.eat("do") {
        let body = part(parser)?;
        if parser.eat("until") {
            until(parser, body)?
        } else {
            parser.expect("while")?;
            Statement::Repeat { body, condition: condition(parser, ";")? }
        }
    } else if parser.sees("repeat") && (parser.sees_next("{ :") || parser.ahead(1).name().is_some())
    {
        repetition(parser, start)?
    } else if parser.eat("for") {
        for_loop(parser)?
    } else if parser.sees_next("(") && parser.eat("switch") {
        Statement::Switch { subject: parser.atom()?, body: block(parser)? }
    } else if parser.sees("try") && (parser.sees_next("{ :") || parser.ahead(1).name().is_some()) {
        guarded(parser)?
    } else {
        return Ok(None);
    }))
}

fn repetition<'a>(parser: &mut Parser<'a>, start: Span) -> Parsed<Statement<'a>> {
    parser.position += 1 + usize::from(parser.sees_next(":"));
    let mut statements = Vec::new();
    while !parser.sees("until }") && !parser.is_at_end() {
        statements.extend(parser.nested(statement)?);
    }
    let body = parser.body(statements, start);
    parser.close("until", start).and_then(|()| until(parser, body))
}

fn until<'a>(parser: &mut Parser<'a>, body: Body) -> Parsed<Statement<'a>> {
    let until = condition(parser, ";")?;
    Ok(Statement::Repeat {
        body,
        condition: parser.add(Expression::Unary(Unary::Not, until), parser.tree.span(until)),
    })
}

/// Whether a `=` in the condition that starts here is taken to compare.
fn compares(parser: &Parser) -> bool {
    let name = parser.ahead(1).name();
    let is_truth =
        || parser.tokens.windows(2).any(|pair| pair[0].is("bool") && pair[1].name() == name);
    let assigns_truth = parser.is_at(parser.position + 2, "=") && is_truth();
    !parser.sees("(") || (!parser.tree.is_c && !parser.has_mark("==") && !assigns_truth)
}

fn condition(parser: &mut Parser, optional_words: &str) -> Parsed {
    // Without the word, the bracket ends the condition: `if (a) -b;` subtracts nothing.
    let (first, after) = (parser.position, parser.after_brackets(parser.position));
    let goes_on = after.is_some_and(|after| parser.is_at(after, "&& || == != < <= > >= = / % mod"));
    let (is_bracketed, compares) = (parser.sees("(") && !goes_on, compares(parser));
    let condition = parser.comparing(compares, |parser| {
        if is_bracketed { parser.atom() } else { parser.expression() }
    })?;
    let sign = (first..parser.position).find(|&at| parser.is_at(at, "="));
    if let Expression::Assign { target, update: Update::Replace, .. } = parser.tree[condition]
        && !matches!(parser.tree[target], Expression::Dereference(_))
    {
        parser.warn(parser.tree.span(condition), "this assigns; to compare, write `==`");
    } else if let Some(sign) = sign.filter(|_| compares && is_bracketed && !parser.has_mark(":=")) {
        parser.note(
            parser.token_at(sign).span,
            "this `=` is read as a comparison, since the program has no `==`; in C it would assign",
        );
    }
    parser.eat(optional_words);
    Ok(condition)
}

fn conditional<'a>(parser: &mut Parser<'a>) -> Parsed<Statement<'a>> {
    let (condition, then) = (condition(parser, "then :")?, part(parser)?);
    if parser.sees(";") && parser.sees_next("else") {
        parser.position += 1;
    }
    let start = parser.token().span;
    let otherwise = if parser.eat("elif elsif elseif") {
        let inner = parser.nested(conditional)?;
        let inner = parser.add_statement(inner, start);
        Some(parser.body(vec![inner], start))
    } else if parser.eat("else") {
        parser.eat(":");
        Some(part(parser)?)
    } else {
        None
    };
    Ok(Statement::If { condition, then, otherwise })
}

fn for_loop<'a>(parser: &mut Parser<'a>) -> Parsed<Statement<'a>> {
    let (opening, inside) = (
        parser.token().span,
        parser.position + 1..parser.after_brackets(parser.position).unwrap_or(0),
    );
    let is_bracketed = parser.eat("(");
    let has_parts =
        inside.is_empty() || !parser.outside_brackets(inside.clone(), "; , :").is_empty();
    if !is_bracketed || !has_parts {
        return parser.counting_loop(|parser| {
            if is_bracketed {
                parser.close(")", opening)?;
            }
            parser.eat("do :");
            part(parser)
        });
    }
    if !inside.is_empty() && parser.outside_brackets(inside.clone(), ";").is_empty() {
        let [first, second] = parser.outside_brackets(inside, ",")[..] else {
            return Err(parser.lacks("loops over the elements of a value; count with an index"));
        };
        [first, second].into_iter().for_each(|comma| parser.tokens[comma].kind = Kind::Mark(";"));
    }
    let start =
        if parser.sees_typed_name() { declaration_or_action(parser)? } else { actions(parser)? };
    parser.expect(";")?;
    let condition =
        if parser.sees(";") { parser.literal(Literal::Bool(true)) } else { parser.expression()? };
    parser.expect(";")?;
    let steps = parser.list(")")?;
    parser.close(")", opening)?;
    parser.eat("do");
    Ok(Statement::For { start, condition, steps, body: part(parser)? })
}

fn actions(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    let all = parser.list(";")?.into_iter();
    Ok(all
        .map(|own| parser.add_statement(Statement::Expression(own), parser.tree.span(own)))
        .collect())
}

fn guarded<'a>(parser: &mut Parser<'a>) -> Parsed<Statement<'a>> {
    parser.position += 1 + usize::from(parser.sees_next(":"));
    let (body, mut handlers) = (part(parser)?, Vec::new());
    let eat_clause = |parser: &mut Parser, words| {
        parser.position +=
            usize::from(parser.sees(";") && parser.is_keyword_at(parser.position + 1, words));
        parser.eat(words)
    };
    while eat_clause(parser, "catch except handle") {
        let is_bracketed = parser.eat("(");
        let (opening, names_argument) = (parser.previous(), parser.sees_next("("));
        let (kinds, name) = caught(parser, is_bracketed)?;
        if is_bracketed {
            parser.close(")", opening)?;
        }
        parser.position += 2 * usize::from(parser.sees("=") && parser.sees_next(">"));
        parser.eat(": do ->");
        let body = part(parser)?;
        handlers.extend(kinds.into_iter().map(|catches| Handler {
            catches,
            name,
            names_argument,
            body: body.clone(),
        }));
    }
    let finally =
        if eat_clause(parser, "finally") { Some((parser.eat(":"), part(parser)?).1) } else { None };
    if handlers.is_empty() && finally.is_none() {
        return Err(parser.expected("`catch`"));
    }
    Ok(Statement::Try { body, handlers, finally })
}

/// What a handler catches, and its name for that: `E`, `E e`, `E(e)`, `A | B e`, `int v` or `...`.
fn caught<'a>(
    parser: &mut Parser<'a>,
    is_bracketed: bool,
) -> Parsed<(Vec<Caught<'a>>, Option<&'a str>)> {
    if parser.eat("...") || parser.sees("{ : )") {
        return Ok((vec![Caught::Any], None));
    }
    parser.eat("const final");
    let mut kinds = parser.separated("|", |parser| {
        match parser.is_type_at(parser.position)
            && !parser.token().name().is_some_and(|name| parser.tree.kinds.contains_key(name))
        {
            true => parser
                .specifier()
                .map(|of| Caught::OfType(if parser.eat("*") { TypeId::TEXT } else { of })),
            false => parser.name("the name of an exception").map(Caught::Kind),
        }
    })?;
    let is_argument = parser.eat("(");
    let has_name = parser.eat("& * as") | is_argument | is_bracketed || parser.sees_next("{");
    if is_argument && parser.ahead(1).name().is_some() {
        parser.position += 1;
    }
    let name =
        if has_name && parser.token().name().is_some() { Some(parser.new_name()?) } else { None };
    if is_argument {
        parser.expect(")")?;
    }
    if let (&[Caught::Kind(word)], None) = (&kinds[..], name) {
        kinds[0] = Caught::KindOrName(word);
    }
    Ok((kinds, name))
}
