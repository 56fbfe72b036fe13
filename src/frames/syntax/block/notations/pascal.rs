//! Pascal, as Free Pascal runs it.

use super::super::built_ins::BuiltIn;
use super::super::lexer::{Kind, Lexis, closed_comment, line_comment};
use super::super::parser::{Parsed, Parser};
use super::super::tree::{Heading, Overflow, StatementId, Storage, Type, TypeId, Variable};
use super::{Notation, compound};
use crate::frames::term::{Binary, IntegerType, Standard, Style};
use crate::source::Scanner;

pub const PASCAL: Notation = Notation {
    recognises: |text| compound::with_begin(text, &LEXIS).is_some(),
    lexis: LEXIS,
    prepare: |_, tokens| Ok(tokens),
    program,
    block: compound::block,
    built_ins: &[
        ("write", BuiltIn::Print { style: Style::Pascal, ends_line: false }),
        ("writeln", BuiltIn::Print { style: Style::Pascal, ends_line: true }),
        ("new", BuiltIn::New),
        ("inc", BuiltIn::Step(Binary::Add)),
        ("dec", BuiltIn::Step(Binary::Subtract)),
        ("exit", BuiltIn::Return),
        ("eof", BuiltIn::AtEnd),
        ("round", BuiltIn::Standard(Standard::RoundToEven)),
        ("setlength", BuiltIn::Lacking("arrays that change their length")),
    ],
    style: Style::Pascal,
    is_of_algol: true,
    copies_arrays: true,
    indexes_in_parentheses: false,
    is_algol_60: false,
};

pub const LEXIS: Lexis = Lexis {
    ignores_case: true,
    reserved: "begin end if then else while do for to downto repeat until case of with function procedure var const type div mod xor shl shr true false",
    marks: &[("^", "↑"), ("↑", "↑"), ("@", "&")],
    comment,
};

fn comment(scanner: &mut Scanner, _: &str) -> Option<Kind<'static>> {
    closed_comment(scanner, "{", "}")
        .or_else(|| closed_comment(scanner, "(*", "*)"))
        .or_else(|| line_comment(scanner, "-- "))
}

fn program(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    parser.slash_is_real = true;
    if parser.sees("unit") {
        return Err(parser.lacks("units"));
    }
    if parser.eat("program") {
        parser.name("the program's name")?;
        parser.position = parser.after_brackets(parser.position).unwrap_or(parser.position);
        parser.eat(";");
        parser.tree.overflow = Some(Overflow::WhenStored);
        parser.tree.types[TypeId::INTEGER.0] = Type::Integer(integer_type(parser.tree.text));
    }
    compound::program(parser)
}

/// That of `integer`, which depends on the compiler's mode.
fn integer_type(text: &str) -> IntegerType {
    let text = text.to_lowercase();
    let is_wide =
        ["objfpc", "delphi", "iso"].iter().any(|own| text.contains(&format!("$mode {own}")));
    IntegerType::signed(if is_wide { 32 } else { 16 })
}

/// One of constants, types or variables, if it starts here.
pub fn section(parser: &mut Parser) -> Parsed<Option<Vec<StatementId>>> {
    let mut declared = Vec::new();
    let is_definition = |parser: &Parser| parser.token().name().is_some() && parser.sees_next("=");
    if parser.sees("label uses") && !parser.sees_next(":= (") {
        parser.skip_through(";");
    } else if parser.eat("type") {
        while is_definition(parser) {
            let name = parser.name("a name")?;
            parser.position += 1;
            let own = parser.written_type()?;
            parser.name_type(name, own);
            declared.extend(parser.declare(Vec::new()));
            parser.expect(";")?;
        }
    } else if parser.eat("const") {
        while is_definition(parser) || parser.sees_names_and_type() {
            let constants =
                if is_definition(parser) { constant(parser)? } else { initialised(parser)? };
            declared.extend(parser.declare(constants));
            parser.expect(";")?;
        }
    } else if parser.eat("var") || parser.sees_names_and_type() {
        if !parser.sees_names_and_type() {
            let untyped = parser.typed_variables()?;
            return Ok(Some(parser.declare(untyped)));
        }
        while parser.sees_names_and_type() {
            let variables = parser.names_and_type()?;
            declared.extend(parser.declare(variables));
            parser.eat(";");
        }
    } else {
        return Ok(None);
    }
    Ok(Some(declared))
}

fn constant<'a>(parser: &mut Parser<'a>) -> Parsed<Vec<Variable<'a>>> {
    let (start, name) = (parser.token().span, parser.name("a name")?);
    parser.position += 1;
    let value = parser.expression()?;
    Ok(vec![Variable {
        is_constant: true,
        ..Variable::new(name, start.to(parser.previous()), TypeId::UNKNOWN, Some(value))
    }])
}

/// A constant with a type is a variable that keeps its value between calls.
fn initialised<'a>(parser: &mut Parser<'a>) -> Parsed<Vec<Variable<'a>>> {
    let mut variables = parser.names_and_type()?;
    if !parser.functions.is_empty() {
        variables.iter_mut().for_each(|variable| variable.storage = Storage::Static);
    }
    Ok(variables)
}

/// The second heading of a `forward` function may leave out all but its name.
pub fn complete_forward<'a>(parser: &Parser<'a>, heading: &mut Heading<'a>) {
    if let Some(first) = parser.forward.get(heading.name).filter(|_| heading.parameters.is_empty())
    {
        *heading = Heading { span: heading.span, ..first.clone() };
    }
}
